"""Writes one measurement in the ways that people cut it up. Its value at [f, s, r] is known to the test."""
import sys
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import tifffile

folder = Path(sys.argv[1])
f, s, r = np.ogrid[:2, :4, :4]
data = (1 + f + 0.1 * s + 0.01 * r) + 1j * (0.5 - s * r)
frequencies = [1e9, 2.5e9]

with h5py.File(folder / "groups.h5", "w") as file:
    file["frequencies"] = frequencies
    for source in range(4):
        file[f"shot_{8 + source}/field"] = data[:, source]
        file[f"polar/{source}/amplitude"] = abs(data[:, source]).T
        file[f"polar/{source}/phase"] = np.degrees(np.angle(data[:, source])).T
        file[f"polar/{source}/phase"].attrs["units"] = "deg"

cells = np.empty((1, 4), object)
pairs = np.empty((4, 4), object)
for source in range(4):
    cells[0, source] = data[:, source]
    for receiver in range(4):
        pairs[source, receiver] = data[:, source, receiver] if source != receiver else np.zeros((0, 0))
scipy.io.savemat(folder / "cells.mat", {"data": cells, "frequencies": frequencies}, do_compression=True)
scipy.io.savemat(folder / "pair-cells.mat", {"S": pairs, "frequencies": frequencies})

# As MATLAB's v7.3 stores a cell array: references into a hidden group, with all axes reversed.
with h5py.File(folder / "cells-7.3.mat", "w", userblock_size=512) as file:
    record = np.dtype([("real", "f8"), ("imag", "f8")])
    references = []
    for source in range(4):
        file[f"#refs#/{source}"] = np.ascontiguousarray(data[:, source].T).view(record)
        references.append([file[f"#refs#/{source}"].ref])
    file.create_dataset("data", data=references, dtype=h5py.ref_dtype).attrs["MATLAB_class"] = np.bytes_("cell")
    file["frequencies"] = np.array([frequencies]).T
with open(folder / "cells-7.3.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")

# A stack for a sinogram, [angle, slice, pixel], and its background.
a, z, p = np.ogrid[:6, :5, :8]
ratio = (1 + 0.01 * a) * np.exp(0.1j * (z - p))
light = (100 + 10 * z + p)[0] * np.exp(0.2j * p[0])
for name, field in [("cell", ratio * light), ("light", light)]:
    tifffile.imwrite(folder / f"{name}_amplitude.tif", abs(field).astype("f4"), compression="zlib")
    tifffile.imwrite(folder / f"{name}_phase.tif", np.angle(field).astype(">f8"), byteorder=">")
for angle in range(6):
    tifffile.imwrite(folder / f"view{60 * angle}_real.tif", ratio[angle].real.astype("f4"), imagej=True)
    tifffile.imwrite(folder / f"view{60 * angle}_imag.tif", ratio[angle].imag.astype("f4"), imagej=True)
