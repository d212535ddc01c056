"""Prints every numeric array of the given files as NumPy, h5py and SciPy read it.

The JSON is {path: {name: {shape, values}}}, with values in row-major order and re/im last.
"""
import json
import sys

import h5py
import numpy as np
import scipy.io


def numeric(name, array):
    if array.dtype.names == ("real", "imag"):
        array = array["real"] + 1j * array["imag"]
    if array.dtype.kind not in "biufc":
        return
    parts = np.stack([array.real, array.imag], -1) if array.dtype.kind == "c" else array
    # As text, since JSON has no infinity.
    values = [repr(value).replace("inf", "Infinity") for value in parts.astype(float).ravel().tolist()]
    yield name, {"shape": array.shape, "type": array.dtype.name, "values": values}


def from_hdf5(path):
    matlab = path.endswith(".mat")
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        for name in names:
            entry = file[name]
            if not isinstance(entry, h5py.Dataset) or name.startswith("#"):
                continue
            if "MATLAB_empty" in entry.attrs or entry.attrs.get("MATLAB_class") == b"char":
                continue
            array = np.asarray(entry[()])
            yield from numeric(name, array.T if matlab else array)
        for name, value in file.attrs.items():
            yield from numeric(name, np.asarray(value))


def from_matlab(name, array):
    if not array.dtype.names:
        yield from numeric(name, array)
        return
    for index, record in enumerate(array.ravel(order="F")):
        owner = name if array.size == 1 else f"{name}({index + 1})"
        for field in array.dtype.names:
            yield from from_matlab(f"{owner}/{field}", record[field])


def arrays_of(path):
    if h5py.is_hdf5(path):
        yield from from_hdf5(path)
    elif path.endswith(".npz"):
        for name, array in np.load(path).items():
            yield from numeric(name, array)
    else:
        for name, array in scipy.io.loadmat(path).items():
            if not name.startswith("__"):
                yield from from_matlab(name, array)


json.dump({path: dict(arrays_of(path)) for path in sys.argv[1:]}, sys.stdout)
