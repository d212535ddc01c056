"""Writes netCDF files with xarray and netCDF4. Those under same/ hold ringSamples(2)."""
import os
import sys

import netCDF4
import numpy as np
import xarray
from common import RIG, RING

os.chdir(sys.argv[1])
os.mkdir("same")
DATA_AXES = ("sample", "frequency", "source", "receiver")
PACKING = dict(dtype="i2", scale_factor=1 / 64, add_offset=0.5, _FillValue=-999)


def dataset(arrays, **variables):
    data = arrays["data"]
    parts = dict(data_real=(DATA_AXES, data.real), data_imag=(DATA_AXES, data.imag))
    return xarray.Dataset(dict(parts, eta=(("sample", "y", "x"), arrays["eta"]), **variables))


ring = dataset(RING, radius=0.75)
named = ring.assign_coords(frequency=RING["frequencies"])
named.to_netcdf("same/coordinate.nc")
named.to_netcdf("same/group.nc", group="run")
named.to_netcdf("same/classic-model.nc", format="NETCDF4_CLASSIC", unlimited_dims=["sample"])
named.to_netcdf("same/packed.nc", encoding=dict(eta=PACKING, data_real=dict(PACKING, zlib=True)))
named.to_netcdf("same/packed-settings.nc", encoding=dict(radius=PACKING, frequency=PACKING))
named.transpose("receiver", "x", "sample", "source", "y", "frequency").to_netcdf("same/transposed.nc")
named.transpose(..., "source", "x", "y").rename(sample="run", frequency="f", source="tx").to_netcdf("same/renamed.nc")
ring.assign(freq=("frequency", RING["frequencies"])).to_netcdf("same/placeholders.nc")
ring.drop_vars("radius").assign_attrs(radius="0.75", frequencies=RING["frequencies"]).to_netcdf("same/attributes.nc")
named.to_netcdf("classic.nc", format="NETCDF3_CLASSIC")
named.frequency.attrs["units"] = "GHz"
named.to_netcdf("units.nc")

rig = dataset(
    dict(RIG, data=np.where(RIG["measured"], RIG["data"], np.nan + 1j * np.nan)),
    eta_imag=(("sample", "y", "x"), RIG["eta_imag"]),
    source_positions=(("source", "xy"), RIG["source_positions"]),
    receiver_angles=("receiver", RIG["receiver_angles"]),
    measured=(("receiver", "source"), RIG["measured"].T > 0),
    domain_centre=("xy", RIG["domain_centre"]),
    **{name: RIG[name] for name in ("speed", "domain_side", "length_unit", "x", "y")},
).assign_coords(frequency=RIG["frequencies"])
for kind in "NETCDF4", "NETCDF4_CLASSIC":
    rig.to_netcdf(f"rig-{kind}.nc", format=kind, encoding=dict(data_real=PACKING))

with netCDF4.Dataset("unfinished.nc", "w") as file:
    for name, length in zip((*DATA_AXES, "ri"), (4, 3, 5, 5, 2)):
        file.createDimension(name, length)
    data = RING["data"]
    file.createVariable("data", "f4", (*DATA_AXES, "ri"))[:2] = np.stack([data.real, data.imag], -1)
    file.frequencies = RING["frequencies"]

with netCDF4.Dataset("unsigned.nc", "w") as file:
    file.createDimension("n", 2)
    eta = file.createVariable("eta", "i1", ("n", "n"))
    eta[:] = [[0, 1], [-128, -1]]
    eta.setncatts(dict(_Unsigned="true", scale_factor=0.25))

with netCDF4.Dataset("masked.nc", "w") as file:
    for name, length in zip(DATA_AXES, (2, 3, 5, 5)):
        file.createDimension(name, length)
    for name, part in dict(data_real=RING["data"].real, data_imag=RING["data"].imag).items():
        variable = file.createVariable(name, "i2", DATA_AXES)
        variable.scale_factor = 1 / 64
        variable[:] = part
        variable[:, :, 3, 1] = np.ma.masked
    file.setncatts(dict(frequencies=RING["frequencies"], radius=0.75))
