"""Writes ringSamples(2) of ../support.js into a folder, in the many ways that people store it.

The tests read everything under same/ with no options, and everything under types/ as the media 0, 1, ... 35.
"""
import os
import sys

import h5py
import numpy as np
import scipy.io
from common import RING, ramp

os.chdir(sys.argv[1])
for folder in "same", "types":
    os.mkdir(folder)

clean = RING
data, eta, frequencies = clean["data"], clean["eta"], clean["frequencies"]
parts = np.stack([data.real, data.imag], -1)
settings = dict(frequencies=frequencies, radius=0.75)


def hdf5(path, arrays, attrs={}, file_options={}, **options):
    with h5py.File(path, "w", **file_options) as file:
        for name, array in arrays.items():
            file.create_dataset(name, data=array, **(options if np.ndim(array) > 1 else {}))
        file.attrs.update(attrs)


def compound(array, real, imaginary, order=slice(None)):
    result = np.empty(array.shape, [(real, "<f8"), (imaginary, "<f8")][order])
    result[real], result[imaginary] = array.real, array.imag
    return result


def matlab_73(path, arrays):
    stored = {name: np.atleast_2d(array).T for name, array in arrays.items()}
    stored["data"] = compound(stored["data"], "real", "imag")
    hdf5(path, stored, file_options=dict(userblock_size=512), compression="gzip")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


for kind in "f2 f4 f8 f16 i1 i2 i4 i8 u1 u2 u4 u8 c8 c16 c32".split():
    for order, endian in ("<", "little"), (">", "big"):
        grid = np.arange(36).reshape(6, 6).astype(order + kind)
        np.save(f"types/{kind}-{endian}-c.npy", grid)
        np.save(f"types/{kind}-{endian}-fortran.npy", np.asfortranarray(grid))
        # No machine has a big-endian x86 long double, and h5py does not convert one.
        if order == "<" or grid.real.itemsize < 16:
            hdf5(f"types/{kind}-{endian}.h5", dict(eta=grid))
for version in (2, 0), (3, 0):
    with open(f"types/version-{version[0]}.npy", "wb") as file:
        np.lib.format.write_array(file, np.arange(36.0).reshape(6, 6), version)
for kind in "f4 i1 i2 i4 i8 u1 u2 u4 u8 c8".split():
    scipy.io.savemat(f"types/{kind}.mat", dict(eta=np.arange(36).reshape(6, 6).astype(kind)))

np.savez("same/plain.npz", **clean)
np.savez_compressed("same/compressed.npz", **clean)
np.savez("same/fortran.npz", data=np.asfortranarray(data.astype(">c8")), eta=np.asfortranarray(eta), **settings)
np.savez("same/capitals.npz", DATA=data, Eta=eta, Frequencies=frequencies[None], RADIUS=[[0.75]])
np.savez("same/shuffled.npz", data=data[:, [2, 0, 1]], eta=eta, freqs=frequencies[[2, 0, 1], None], radius=0.75)
np.savez("same/parts.npz", data_real=data.real, data_imag=np.asfortranarray(data.imag), eta=eta, **settings)
np.savez("same/part-axis.npz", data=parts, eta=eta, **settings)
np.savez("same/other-name.npz", Lambda=data, eta=eta, notes=np.array([{}]), **settings)
hdf5("same/plain.h5", clean)
hdf5("same/latest.h5", clean, file_options=dict(libver="latest"))
hdf5("same/gzip.h5", clean, chunks=True, compression="gzip", shuffle=True, fletcher32=True)
hdf5("same/big-endian.h5", dict(clean, data=data.astype(">c16"), eta=eta.astype(">f4")))
hdf5("same/attributes.h5", dict(data=data, eta=eta), settings)
hdf5("same/group.h5", {f"run/{name}": array for name, array in clean.items()})
hdf5("same/parts.h5", {"data/re": data.real, "data/im": data.imag, "eta": eta, **settings})
hdf5("same/imaginary-first.h5", dict(clean, data=compound(data, "real", "imag", slice(None, None, -1))))
hdf5("same/named-wrongly.npz", clean)
scipy.io.savemat("same/v6.mat", clean)
scipy.io.savemat("same/v7.mat", clean, do_compression=True, oned_as="column")
scipy.io.savemat("same/struct.mat", dict(run=dict(result=dict(data=data, eta=eta), **settings)))
matlab_73("same/v73.mat", clean)

scipy.io.savemat("reversed.mat", dict(clean, data=data.T, eta=eta.T))
matlab_73("reversed-v73.mat", dict(clean, data=data.T, eta=eta.T))
np.savez("single.npz", data=data[0], eta=eta[0], **settings)
np.savez("foreign.npz", field=data.conj().transpose(2, 3, 1, 0), incident=data, truth=eta.transpose(1, 2, 0))
np.savez("radius-r.npz", data=data, frequencies=frequencies, R=0.75)
np.savez("nan.npz", **dict(clean, data=np.where(data == data[1, 2, 3, 4], np.nan, data)))
np.savez("counts.npz", **dict(clean, eta=ramp(3, 6, 6)))
np.save("data.npy", data)
np.save("truth.npy", eta)
hdf5("note.h5", clean, dict(note="measured twice"))
hdf5("same/lzf.h5", clean, compression="lzf", shuffle=True)
hdf5("newer.h5", clean, dict(equiscatter_format_version=99))
with h5py.File("hollow.h5", "w") as file:
    file.create_dataset("data", (10**6, 3, 80, 80), "c8", chunks=(1, 3, 80, 80))
    file["frequencies"] = frequencies
with h5py.File(sys.argv[2], "r+") as file:
    file["note"] = "added later"
    file["radius"][()] = 2
