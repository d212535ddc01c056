"""Writes HDF5 files that are large inside, unfinished, or have strings that can be damaged."""
import os
import sys
import zlib

import h5py
import numpy as np
from common import RING

os.chdir(sys.argv[1])

# Noise, runs and far repeats, so that every kind of LZF instruction occurs.
eta = np.tile(np.random.default_rng(1).integers(0, 4, (3, 8, 64)), (1, 8, 1)).astype("f4")
eta[:, 20:40] = 1
np.save("eta.npy", eta)
for name, options in dict(plain={}, checked=dict(shuffle=True, fletcher32=True, chunks=(2, 30, 30))).items():
    with h5py.File(f"lzf-{name}.h5", "w") as file:
        file.create_dataset("eta", data=eta, compression="lzf", **options)

with h5py.File("large-chunk.h5", "w") as file:
    file.create_dataset("eta", (1, 64, 64), "f4", maxshape=(None, 64, 64), chunks=(2**16, 64, 64), compression="gzip")

with h5py.File("swollen-chunk.h5", "w") as file:
    packer = zlib.compressobj()
    piece = packer.compress(bytes(2**20)) + packer.flush(zlib.Z_FULL_FLUSH)
    array = file.create_dataset("eta", (64, 64), "f4", chunks=(64, 64), compression="gzip")
    array.id.write_direct_chunk((0, 0), piece + piece[2:] * 1000)

with h5py.File("plugin.h5", "w") as file:
    file.create_dataset("eta", (64, 64), "f4", compression=32001, allow_unknown_filter=True)

with h5py.File("unfinished.h5", "w") as file:
    file.create_dataset("data", (1000, 3, 5, 5), "c8", chunks=(1, 3, 5, 5))[:2] = RING["data"]
    file["frequencies"] = RING["frequencies"]

with h5py.File("unit.h5", "w") as file:
    file.update(dict(RING, length_unit="m"))

with h5py.File("tiny-chunks.h5", "w") as file:
    file.create_dataset("eta", data=eta, chunks=(1, 1, 1))
