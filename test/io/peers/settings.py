"""Stores each setting in each awkward way, as OUTCOME/SAMPLES-SETTING-WAY.EXTENSION.

Files under read/ hold the ring's or the rig's samples. Those under refused/ must name the setting.
"""
import os
import sys

import h5py
import numpy as np
import scipy.io
import scipy.sparse
from common import RIG, RING

os.chdir(sys.argv[1])
for folder in "read", "refused", "warned":
    os.mkdir(folder)


def hdf5(path, arrays, attrs={}):
    with h5py.File(f"{path}.h5", "w") as file:
        file.update(arrays)
        file.attrs.update(attrs)


def matlab_73(path, arrays):
    with h5py.File(f"{path}.v73", "w", userblock_size=512) as file:
        for name, value in arrays.items():
            kind = "double"
            if scipy.sparse.issparse(value):
                file.update({f"{name}/data": value.data, f"{name}/ir": value.indices, f"{name}/jc": value.indptr})
                file[name].attrs["MATLAB_sparse"] = value.shape[0]
            elif isinstance(value, str):
                file[name], kind = np.array([[ord(letter)] for letter in value], "u2"), "char"
            elif np.asarray(value).dtype == object:
                file[f"#refs#/{name}"] = np.atleast_2d(value[0]).T if name == "data" else 1.0
                file[name], kind = np.array([[file[f"#refs#/{name}"].ref]], h5py.ref_dtype), "cell"
            else:
                file[name] = np.atleast_2d(value).T
            file[name].attrs["MATLAB_class"] = np.bytes_(kind)
    with open(f"{path}.v73", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def npz(path, arrays):
    np.savez(path, **arrays)


def mat(path, arrays):
    scipy.io.savemat(f"{path}.mat", arrays, do_compression=True)


def boxed(value):
    box = np.empty(1, object)
    box[0] = value
    return box


def record(name, value, order):
    value = np.asarray(value)
    kind = "S4" if value.dtype.kind == "U" else value.dtype.newbyteorder(order)
    return np.array((7, (value,)), [("n", "<i2"), ("inner", [(name, kind, value.shape)])])


for samples, arrays in ("ring", RING), ("rig", RIG):
    for name, value in arrays.items():
        if name in ("x", "y"):
            continue
        rest = {key: array for key, array in arrays.items() if key != name}
        read, refused = (f"{folder}/{samples}-{name}" for folder in ("read", "refused"))
        hdf5(f"{refused}-linked", {**rest, name: h5py.ExternalLink("other.h5", "/it")})
        hdf5(f"{refused}-dangling", {**rest, name: h5py.SoftLink("/gone/it")})
        npz(f"{refused}-boxed", {**rest, name: boxed(value)})
        for save in mat, matlab_73:
            save(f"{read if name == 'data' else refused}-boxed", {**rest, name: boxed(value)})
        if np.ndim(value) > 2:
            continue
        hdf5(f"{read}-alias", {**rest, "store/it": value, name: h5py.SoftLink("/store/it")})
        hdf5(f"{refused}-group", {**rest, f"{name}/value": value})
        mat(f"{refused}-struct", {**rest, name: dict(value=value)})
        hdf5(f"{read}-record-attribute", rest, dict(params=record(name, value, "<")))
        for save in hdf5, npz:
            save(f"{read}-record", dict(rest, params=record(name, value, "<")))
            save(f"{read}-record-big", dict(rest, params=record(name, value, ">")))
        if name != "frequencies":
            npz(f"{refused}-pickled", dict(rest, params={name: value}))
        for save in hdf5, npz, mat, matlab_73:
            save(f"{refused}-words", {**rest, name: "see the notes"})
        if isinstance(value, str):
            continue
        for save in mat, matlab_73:
            save(f"{read}-sparse", {**rest, name: scipy.sparse.csc_matrix(np.atleast_2d(value).astype(float))})
        if np.ndim(value) < 2:
            text = str(np.asarray(value).tolist())
            hdf5(f"{read}-text-attribute", rest, {name: text})
            for save in hdf5, npz, mat, matlab_73:
                save(f"{read}-text", {**rest, name: text})

mat("read/rig-measured-logical", dict(RIG, measured=scipy.sparse.csc_matrix(RIG["measured"] > 0)))
hdf5("read/ring-old-dangling", dict(RING, old=h5py.SoftLink("/gone/x"), far=h5py.ExternalLink("gone.h5", "/x")))
hdf5("read/ring-loop-dangling", dict(RING, loop=h5py.SoftLink("/loop")))
npz("read/ring-x_vals-usual", dict(RING, x_vals=np.linspace(-0.5, 0.5, 6), theta=np.arange(5) * 72))
npz("refused/ring-length_unit-inches", dict(RING, length_unit="in"))
npz("refused/rig-length_unit-codes", dict(RIG, length_unit=[109, 109]))
npz("refused/rig-domain_centre-alone", {key: value for key, value in RIG.items() if key != "domain_side"})
hdf5("refused/ring-radius-comma", dict(RING, radius="0,75"))

nodes = np.linspace(-2, 2, 6)
far = {key: value for key, value in RING.items() if key != "radius"}
npz("warned/x_vals", dict(RING, x_vals=nodes))
npz("warned/x", dict(RING, x=nodes))
npz("warned/Y", dict(RING, **dict(zip("XY", np.meshgrid(nodes, nodes)))))
npz("warned/theta", dict(RING, theta=np.linspace(0, 1, 5)))
npz("warned/speed", dict(RING, speed=1500))
hdf5("warned/y", dict(RING, x=nodes, y=h5py.ExternalLink("other.h5", "/y")))
hdf5("warned/measured", RING, dict(measured="on Monday"))
hdf5("warned/settings", dict(far, settings=h5py.ExternalLink("other.h5", "/settings")))
mat("warned/options", dict(far, options=boxed(dict(radius=0.75))))
