"""The gradient of the data's energy by SuperLU or MUMPS, for antennas that both send and receive.

Each has its fastest settings, and one solve for each antenna, whose fields it keeps. The matrix,
its ordering or analysis, and the incident fields are made before the clock starts.
"""
import json
import sys
import time

import numpy as np
from scipy.special import j0, y0

from superlu import GIVEN_ORDER, contrast_of, discretize, splu


def by_mumps(matrix):
    import mumps

    context = mumps.Context()
    context.set_matrix(matrix, symmetric=True)
    context.analyze(ordering="metis")

    def factor():
        # Without any pivoting, its gradient is over 1% off.
        context.factor(reuse_analysis=True, pivot_tol=1e-3)
        context.mumps_instance.icntl[27] = SOLVERS["MUMPS"][1]
        return lambda right: context.solve(right, overwrite_b=True)

    return factor


# name: (from the matrix to a function that factors it and gives the solve, sources solved at a time)
SOLVERS = {"SuperLU": (lambda matrix: lambda: splu(matrix, **GIVEN_ORDER).solve, 16), "MUMPS": (by_mumps, 64)}

with open(sys.argv[1]) as file:
    problem = json.load(file)
size, layers, (band,) = problem["size"], problem["layers"], problem["bands"]
order, matrix, diagonal, x, y = discretize(problem, band, np.complex64, True)
incident = np.empty((len(order), len(problem["positions"])), np.complex64, order="F")
for column, (from_x, from_y) in enumerate(problem["positions"]):
    phase = band["omega"] * np.hypot(x - from_x, y - from_y)
    incident[:, column] = j0(phase) + 1j * y0(phase)
eta = np.pad(np.reshape(problem["media"][0], (size, size)), layers).ravel()[order]
contrast = contrast_of(band, eta, np.complex64)
matrix.data[diagonal] += band["coupling"] * contrast
analyse, batch = SOLVERS[problem["solver"]]
factor = analyse(matrix)

start = time.process_time()
solve = factor()
total = np.empty_like(incident)
for first in range(0, incident.shape[1], batch):
    waves = incident[:, first:first + batch]
    total[:, first:first + batch] = waves + solve(-band["coupling"] * contrast[:, None] * waves)
data = (contrast[:, None] * total).T @ incident
slope = (1 - band["quadratic"] * eta**2) / (1 + band["linear"] * eta + band["quadratic"] * eta**2) ** 2
gradient = slope * np.einsum("sn,sn->n", data.conj().T @ total.T, total.T).real
seconds = time.process_time() - start

image = gradient[np.argsort(order)].reshape(size + 2 * layers, -1)[layers:-layers, layers:-layers]
print(json.dumps({"seconds": seconds, "gradient": image.ravel().tolist()}))
