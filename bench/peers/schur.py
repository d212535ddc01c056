"""Far-field data by MUMPS, as the Schur complement of [[A, B], [B^T, 0]], where B is the potential times the waves.

Like the library, it computes no field. Only the numerical factorization and the one product that
completes the data are on the clock: the matrix and its analysis, which depends on the medium, are not.
"""
import json
import sys
import time

import mumps
import numpy as np
import scipy.sparse as sparse

from superlu import contrast_of, discretize, plane_waves

ORDERINGS = ["metis", "amd"]


def simulate(problem, band, eta, ordering):
    """Returns the least seconds, and the data [source, receiver]."""
    size, angles = problem["size"], problem["angles"]
    _, matrix, diagonal, x, y = discretize(problem, band, np.complex64, False)
    contrast = contrast_of(band, np.pad(eta, problem["layers"]).ravel(), np.complex64)
    matrix.data[diagonal] += band["coupling"] * contrast
    waves = plane_waves(problem, band, x, y, np.complex64)
    border = band["coupling"] * contrast[:, None] * waves
    support = np.flatnonzero(contrast)
    within = border[support], waves[support]
    bordered = sparse.bmat([[matrix, sparse.csc_matrix(border)], [None, sparse.csc_matrix((angles, angles))]])

    context = mumps.Context()
    context.set_matrix(bordered.astype(np.complex64), symmetric=True)
    # With this option MUMPS does not gather the factors, which the data do not need.
    context.schur(len(x) + np.arange(angles), ordering=ordering, pivot_tol=0, discard_factors=True)
    best = np.inf
    for _ in range(problem["repeats"]):
        start = time.process_time()
        context.factor(reuse_analysis=True, pivot_tol=0)
        lower = np.tril(context.schur_complement)
        data = within[0].T @ within[1] + lower + np.tril(lower, -1).T
        best = min(best, time.process_time() - start)
    # A receiver's kernel is the wave that travels the other way.
    return best, np.roll(data, angles // 2, axis=1) / (band["coupling"] * (size - 1) ** 2)


def measure(problem, ordering):
    media = np.array(problem["media"]).reshape(-1, problem["size"], problem["size"])
    times, data = zip(*[simulate(problem, band, eta, ordering) for eta in media for band in problem["bands"]])
    values = np.array(data, dtype=np.complex128).view(np.float64).ravel()
    settings = f"Schur complement, complex64, {ordering}"
    return {"settings": settings, "ms": 1000 * sum(times) / len(media), "data": values.tolist()}


with open(sys.argv[1]) as file:
    given = json.load(file)
print(json.dumps([measure(given, ordering) for ordering in ORDERINGS]))
