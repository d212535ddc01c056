"""Writes variables with netCDF4, and prints what it reads back, with null where it masks."""
import json
import sys
import warnings

import h5py
import netCDF4
import numpy as np

warnings.simplefilter("ignore")
path = sys.argv[1]
with netCDF4.Dataset(path, "w") as file:
    file.createDimension("n", 8)
    for kind in "i1 u1 i2 u2 i4 u4 i8 u8 f4 f8".split():
        typed = lambda *values: np.array(values).astype(kind)
        cases = dict(
            plain={},
            fill=dict(_FillValue=typed(3)[0]),
            missing=dict(missing_value=typed(1, 5)),
            range=dict(valid_range=typed(1, 5), valid_max=typed(3), scale_factor=0.25, add_offset=7.0),
            least=dict(valid_min=typed(3)),
            most=dict(valid_max=typed(3)),
        )
        if kind[0] != "f":
            cases.update(unpacked_range=dict(valid_range=[0.1, 0.6], scale_factor=0.125))
        if kind in ("i1", "i2", "i4"):
            cases.update(
                unsigned=dict(_Unsigned="True", scale_factor=0.5),
                unsigned_fill=dict(_Unsigned="true", _FillValue=typed(-2)[0]),
                unsigned_range=dict(_Unsigned="true", _FillValue=typed(0)[0], valid_range=typed(3, -3)),
            )
        for name, attributes in cases.items():
            variable = file.createVariable(f"{kind}_{name}", kind, "n", fill_value=attributes.pop("_FillValue", None))
            variable[:7] = typed(0, 1, 3, 5, 100, *((6, 7) if kind[0] == "u" else (-2, -100)))
            variable.setncatts(attributes)

with netCDF4.Dataset(path) as file:
    expected = {name: variable[:].tolist() for name, variable in file.variables.items()}

# netCDF4 never masks complex values. Only a value that equals the whole fill was never written.
values = np.array([0, 1, 2j, -999 + 1j, -999], "c8")
with h5py.File(path, "a") as file:
    for name, fill in dict(complex_fill=values[4], real_fill=-999.0, zero_fill=values[0]).items():
        file.create_dataset(name, data=values).attrs["_FillValue"] = fill
        expected[name] = values.view("f4").tolist()[:8] + ([None, None] if fill else [-999, 0])
print(json.dumps(expected))
