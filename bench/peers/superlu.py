"""Far-field data by SciPy's SuperLU, on the library's own stencil and absorbing layers.

Reads the problem that bench/sparse-peers.js wrote, tries SuperLU's settings, and prints the time
and the data of each. What many media could share (the matrix without the medium, the ordering and
the plane waves) is built before the clock starts, as it is for the library.
"""
import json
import sys
import time

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import splu

LEAF_NODES = 8
NO_PIVOTING = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
MINIMUM_DEGREE = {"permc_spec": "MMD_AT_PLUS_A", "panel_size": 8, "relax": 4, **NO_PIVOTING}
GIVEN_ORDER = {**MINIMUM_DEGREE, "permc_spec": "NATURAL"}
# name: (type, nested dissection, arguments of splu, sources solved at a time)
SETTINGS = {
    "SciPy's defaults": (np.complex128, False, {}, None),
    "complex128, minimum degree": (np.complex128, False, MINIMUM_DEGREE, 16),
    "complex64, minimum degree": (np.complex64, False, MINIMUM_DEGREE, 16),
    "complex64, nested dissection": (np.complex64, True, GIVEN_ORDER, 16),
}


def as_complex(values):
    return np.array(values, dtype=np.float64).view(np.complex128)


def background_matrix(stencil, size, layers):
    side, count = size + 2 * layers, 2 * layers + 3
    index = np.arange(side)
    classes = np.maximum(np.minimum(index, layers + 1), index - side + count)
    weights = as_complex(stencil).reshape(count, count, 3, 3)[np.ix_(classes, classes)]
    y, x, dy, dx = np.indices(weights.shape)
    to_y, to_x = y + dy - 1, x + dx - 1
    inside = (np.minimum(to_y, to_x) >= 0) & (np.maximum(to_y, to_x) < side)
    rows, columns = (y * side + x)[inside], (to_y * side + to_x)[inside]
    return sparse.csc_matrix((weights[inside], (rows, columns)))


def dissection_order(box):
    if box.size <= LEAF_NODES:
        return box.ravel()
    if box.shape[0] < box.shape[1]:
        box = box.T
    cut = len(box) // 2
    return np.concatenate([dissection_order(box[:cut]), dissection_order(box[cut + 1:]), box[cut]])


def discretize(problem, band, dtype, dissect):
    """The order of the nodes, the matrix without the medium, where its diagonal is, and the nodes' x and y."""
    size, layers = problem["size"], problem["layers"]
    side = size + 2 * layers
    order = np.arange(side**2)
    if dissect:
        order = dissection_order(order.reshape(side, side))
    background = background_matrix(band["stencil"], size, layers)[order][:, order]
    background = background.astype(dtype).tocsc()
    background.sort_indices()
    diagonal = np.flatnonzero(background.indices == background.tocoo().col)
    y, x = (np.array(np.divmod(order, side)) - layers) / (size - 1) - 0.5
    return order, background, diagonal, x, y


def plane_waves(problem, band, x, y, dtype):
    turn = 2 * np.pi * np.arange(problem["angles"]) / problem["angles"]
    return np.exp(1j * band["omega"] * (np.outer(x, np.cos(turn)) + np.outer(y, np.sin(turn)))).astype(dtype)


def contrast_of(band, eta, dtype):
    return (eta / (1 + band["linear"] * eta + band["quadratic"] * eta**2)).astype(dtype)


def prepare(problem, band, dtype, dissect, arguments, batch):
    """Returns a function from the medium to the data [source, receiver] of one frequency."""
    size, layers, angles = problem["size"], problem["layers"], problem["angles"]
    order, background, diagonal, x, y = discretize(problem, band, dtype, dissect)
    waves = plane_waves(problem, band, x, y, dtype)
    batch = batch or angles

    def simulate(eta):
        eta = np.pad(eta, layers).ravel()[order]
        support = np.flatnonzero(eta)
        contrast = contrast_of(band, eta[support], dtype)
        matrix = background.copy()
        matrix.data[diagonal[support]] += band["coupling"] * contrast
        factors = splu(matrix, **arguments)
        incident = waves[support]
        right = np.zeros(waves.shape, dtype, order="F")
        right[support] = (-band["coupling"] * contrast)[:, None] * incident
        scattered = np.hstack(
            [factors.solve(right[:, j:j + batch])[support] for j in range(0, angles, batch)])
        induced = contrast[:, None] * (incident + scattered)
        return induced.T @ incident.conj() / (size - 1) ** 2

    return simulate


def measure(problem, name):
    bands = [prepare(problem, band, *SETTINGS[name]) for band in problem["bands"]]
    times, data = [], []
    for eta in np.array(problem["media"]).reshape(-1, problem["size"], problem["size"]):
        best = np.inf
        for _ in range(problem["repeats"]):
            start = time.process_time()
            sample = [simulate(eta) for simulate in bands]
            best = min(best, time.process_time() - start)
        times.append(1000 * best)
        data.append(sample)
    values = np.array(data, dtype=np.complex128).view(np.float64).ravel()
    return {"settings": name, "ms": np.mean(times), "data": values.tolist()}


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        given = json.load(file)
    print(json.dumps([measure(given, name) for name in SETTINGS]))
