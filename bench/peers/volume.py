"""A volume from the frames of a turning object, in NumPy and SciPy, in float32.

It takes our steps, except that it spreads each sample over 8 cells where we take 64, and looks for no faults.
Arguments: the frames, the rig and the file to write.
"""
import json
import sys
import time

import numpy as np
from scipy import fft, sparse
from skimage.restoration import unwrap_phase

PASSES, PENALTY, RELAXATION = (5, 5, 5), 0.1, 1.6


def samples(frames, pitch, k):
    """Each frame's Rytov phase as values of the spectrum, and their places in radians a node."""
    views, n, _ = frames.shape
    v, u = np.meshgrid(*[2 * np.pi * fft.fftfreq(n, pitch)] * 2, indexing="ij")
    seen = u**2 + v**2 < 0.99 * k**2
    w = np.sqrt(np.maximum(k**2 - u**2 - v**2, 0)) - k
    carry = (seen * np.exp(1j * w * np.sqrt(0.1 * n * pitch * 2 * np.pi / k))).astype("c8")
    gain = (2 * (w + k) / (1j * k**2 * pitch) * np.exp(0.5j * (n - 1) * pitch * (u + v)) * carry.conj())[seen]
    u, v, w = (pitch * part[seen].astype("f4") for part in (u, v, w))
    for view, frame in enumerate(frames):
        field = fft.ifft2(fft.fft2(frame) * carry)
        phase = unwrap_phase(np.angle(field))
        phase -= 2 * np.pi * np.round(phase[0, 0] / (2 * np.pi))
        rytov = fft.fft2((np.log(np.abs(field)) + 1j * phase).astype("c8"))
        cosine, sine = np.float32([np.cos(2 * np.pi * view / views), np.sin(2 * np.pi * view / views)])
        places = np.stack([v, w * sine - u * cosine, w * cosine + u * sine])
        yield places, (rytov[seen] * gain * np.exp(0.5j * places.sum(0))).astype("c8")


def interpolation(places, m):
    """The sparse matrix from a periodic spectrum of m³ cells to the samples, which is linear along each axis."""
    cells = places * np.float32(m / (2 * np.pi))
    first = np.floor(cells)
    z, y, x = (first.astype("i4")[:, None] + np.int32([[0], [1]])) % m
    a, b, c = np.stack([1 - (cells - first), cells - first], 1)
    index = ((z[:, None, None] * m + y[:, None]) * m + x).reshape(8, -1).T.ravel()
    weights = (a[:, None, None] * b[:, None] * c).reshape(8, -1).T.ravel()
    return sparse.csr_matrix((weights, index, np.arange(0, index.size + 1, 8, "i4")), (cells.shape[1], m**3))


class Model:
    def __init__(self, places, n):
        self.n, self.m = n, 3 * n // 2
        self.fine, plain = interpolation(places, self.m), interpolation(places, n)
        nodes = np.arange(n) - n // 2
        taper = np.sinc(nodes / self.m).astype("f4") ** -2
        self.taper, self.nodes = taper[:, None, None] * taper[:, None] * taper, np.ix_(*[nodes % self.m] * 3)
        self.weights = 1 / (1 + plain @ (plain.T @ np.ones(places.shape[1], "f4")))
        density = (plain.T @ self.weights).reshape(n, n, n)
        self.density = (density + np.roll(density[::-1, ::-1, ::-1], 1, (0, 1, 2)))[..., : n // 2 + 1] / 2

    def forward(self, volume):
        padded = np.zeros((self.m,) * 3, "f4")
        padded[self.nodes] = volume * self.taper
        return (self.fine @ fft.fftn(padded).reshape(-1, 1).view("f4")).view("c8").ravel()

    def back(self, values):
        spectrum = (self.fine.T @ (self.weights * values).reshape(-1, 1).view("f4")).view("c8")
        volume = fft.ifftn(spectrum.reshape((self.m,) * 3), norm="forward", overwrite_x=True).real
        return volume[self.nodes] * self.taper / float(self.n**3)


def fitted(model, values):
    n, density = model.n, model.density
    curvature = (4 * np.sin(np.pi * np.arange(n) / n) ** 2).astype("f4")
    gain = 1 / (density + PENALTY * (1 + curvature[:, None, None] + curvature[:, None] + curvature[: n // 2 + 1]))
    slopes, free = np.zeros((3, n, n, n), "f4"), np.zeros((n, n, n), "f4")
    shrinkage, threshold, target, rest = free.copy(), None, 0, values
    for steps in PASSES:
        target = target + np.minimum(3 * density, 1) * fft.rfftn(model.back(rest))
        for _ in range(steps):
            pull, reflection = np.abs(free), 2 * shrinkage - 1
            for axis in range(3):
                reflected = reflection * slopes[axis]
                pull += np.roll(reflected, 1, axis)
                pull -= reflected
            volume = fft.irfftn((target + PENALTY * fft.rfftn(pull)) * gain)
            threshold = threshold or 0.015 / PENALTY * float(np.sum(np.abs(volume) * volume**2) / np.sum(volume**2))
            for axis in range(3):
                slopes[axis] += RELAXATION * (np.roll(volume, -1, axis) - volume - shrinkage * slopes[axis])
            length = np.sqrt(np.einsum("a...,a...->...", slopes, slopes))
            shrinkage = 1 - threshold / np.maximum(length, threshold)
            free += RELAXATION * (volume - np.maximum(free, 0))
        rest = values - model.forward(volume)
    return np.maximum(volume, 0), float(np.linalg.norm(rest) / np.linalg.norm(values))


frames, rig = np.load(sys.argv[1]), json.load(open(sys.argv[2]))
wavenumber = 2 * np.pi * rig["background"]["index"] / rig["wavelength"]
places, values = zip(*samples(frames, rig["receivers"]["pitch"], wavenumber))
linear, misfit = fitted(Model(np.concatenate(places, 1), frames.shape[1]), np.concatenate(values))
np.savez(sys.argv[3], eta=linear + linear**2 / 4)
print(json.dumps({"coreSeconds": time.process_time(), "misfit": misfit}))
