"""TIFFs of every kind that we read. Each holds 0, 1, 2, … in row-major order, unless its name is listed in the test."""
import sys
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

folder = Path(sys.argv[1])


def ramp(shape, dtype):
    return np.arange(np.prod(shape)).reshape(shape).astype(dtype)


def write(name, shape, dtype, **options):
    tifffile.imwrite(folder / name, ramp(shape, dtype), photometric="minisblack", **options)


write("float16.tif", (5, 7), "f2")
write("big.tif", (2, 5, 7), "f8", bigtiff=True)
write("strips.tif", (400, 3), ">u2", byteorder=">", rowsperstrip=1, compression="zlib")
write("tiles.tif", (40, 24), "u2", tile=(16, 16), compression="zlib", predictor=True)
write("predictor.tif", (40, 24), ">i2", byteorder=">", compression="zlib", predictor=True)
write("truncated.tif", (5, 4, 6), "f4", truncate=True)
write("hyper.ome.tif", (6, 3, 2, 10), "f4", metadata={"axes": "TZYX"})
write("hyper.tif", (2, 3, 4, 5), "u2", imagej=True, metadata={"axes": "TZYX"})
for name in ["tiff_lzw", "packbits"]:
    Image.fromarray(ramp((90, 80), "f4")).save(folder / f"{name}.tif", compression=name)
Image.fromarray(ramp((9, 8), "f4")).save(folder / "floats.tif", compression="tiff_lzw", tiffinfo={317: 3})

planes = "".join(f'<TiffData IFD="{2 * z + t}" FirstZ="{z}" FirstT="{t}"/>' for z in range(3) for t in range(2))
pixels = '<Pixels DimensionOrder="XYZCT" SizeX="5" SizeY="4" SizeZ="3" SizeC="1" SizeT="2">'
shuffled = ramp((2, 3, 4, 5), "u2").swapaxes(0, 1).reshape(6, 4, 5)
tifffile.imwrite(folder / "planes.tif", shuffled, description=f"<OME>{pixels}{planes}</Pixels></OME>", metadata=None)


def calibrated(name, levels, fields):
    tifffile.imwrite(folder / name, levels, description=f"ImageJ=1.53t\n{fields}\n", metadata=None)


calibrated("line.tif", 4 * ramp((4, 4), "u2") + 12, "cf=0\nc0=-3.0\nc1=2.5E-1")
calibrated("signed.tif", ramp((4, 4), "u2") + 32768, "cf=0\nc0=-32768.0\nc1=1.0")
calibrated("rodbard.tif", ramp((4, 4), "u2"), "cf=7\nc0=1\nc1=1\nc2=1\nc3=1")
calibrated("phase.tif", np.full((2, 2), 900, "u2"), "cf=0\nc0=0\nc1=0.1\nvunit=degrees")
for name, value in [("amplitude", 1), ("phase_deg", 90)]:
    tifffile.imwrite(folder / f"{name}.ome.tif", np.full((2, 2), value, "f4"))

picture = Image.fromarray(ramp((4, 4), "u1"))
for name in ["picture.tif", "picture.png"]:
    picture.save(folder / name)
picture.convert("RGB").save(folder / "colour.tif")
picture.save(folder / "jpeg.tif", compression="jpeg")
