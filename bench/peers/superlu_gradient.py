"""The gradient of the data's energy by SciPy's SuperLU, for antennas that both send and receive.

It uses the settings that are fastest in superlu.py, and one solve for each antenna. The matrix without
the medium, the ordering and the incident fields are built before the clock starts.
"""
import json
import sys
import time

import numpy as np
from scipy.sparse.linalg import splu
from scipy.special import j0, y0

from superlu import GIVEN_ORDER, discretize

BATCH = 16

with open(sys.argv[1]) as file:
    problem = json.load(file)
size, layers, (band,) = problem["size"], problem["layers"], problem["bands"]
order, matrix, diagonal, x, y = discretize(problem, band, np.complex64, True)
incident = np.empty((len(order), len(problem["positions"])), np.complex64, order="F")
for column, (from_x, from_y) in enumerate(problem["positions"]):
    phase = band["omega"] * np.hypot(x - from_x, y - from_y)
    incident[:, column] = j0(phase) + 1j * y0(phase)
eta = np.pad(np.reshape(problem["media"][0], (size, size)), layers).ravel()[order]

start = time.process_time()
denominator = 1 + band["linear"] * eta + band["quadratic"] * eta**2
contrast = (eta / denominator).astype(np.complex64)
matrix.data[diagonal] += band["coupling"] * contrast
factors = splu(matrix, **GIVEN_ORDER)
total = np.empty_like(incident)
for first in range(0, incident.shape[1], BATCH):
    waves = incident[:, first:first + BATCH]
    total[:, first:first + BATCH] = waves + factors.solve(-band["coupling"] * contrast[:, None] * waves)
data = (contrast[:, None] * total).T @ incident
slope = (1 - band["quadratic"] * eta**2) / denominator**2
gradient = slope * np.einsum("ns,ns->n", total @ data.conj(), total).real
seconds = time.process_time() - start

image = gradient[np.argsort(order)].reshape(size + 2 * layers, -1)[layers:-layers, layers:-layers]
print(json.dumps({"seconds": seconds, "gradient": image.ravel().tolist()}))
