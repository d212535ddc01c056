"""Writes real pictures from Debian's packages as PNGs, each within the disc that the ring's networks see.

Usage: pictures.py KIND SIDE FOLDER. It needs python3-skimage, python3-matplotlib, python3-nibabel and mricron-data.
"""

import gzip
import sys
from pathlib import Path

import nibabel
import numpy as np
from matplotlib import get_data_path
from skimage import color, data, io, transform

RADIUS = 0.48


def head(slice_):
    """Pads a scan to a square whose disc holds the head."""
    rows, columns = np.nonzero(slice_ > 0.1 * slice_.max())
    centre = [(axis.min() + axis.max()) // 2 for axis in (rows, columns)]
    reach = int(np.hypot(rows - centre[0], columns - centre[1]).max() / (2 * RADIUS)) + 2
    return np.pad(slice_, reach)[centre[0] :, centre[1] :][: 2 * reach, : 2 * reach]


def mri():
    """One person's head with and without the skull, and one slice of another's."""
    whole, brain = (nibabel.load(f"/usr/share/mricron/templates/{name}.nii.gz").get_fdata() for name in ("ch2", "ch2bet"))
    with gzip.open(Path(get_data_path(), "sample_data/s1045.ima.gz")) as file:
        other = np.frombuffer(file.read(), np.uint16).reshape(256, 256)
    slices = [whole[:, :, 50], whole[:, :, 80], whole[:, :, 110], whole[:, 110], brain[:, :, 70], brain[:, 90], brain[80]]
    return [head(np.rot90(one)) for one in slices] + [head(other.astype(float))]


def middle(picture):
    grey = color.rgb2gray(picture) if picture.ndim == 3 else picture.astype(float)
    side = min(grey.shape)
    top, left = ((extent - side) // 2 for extent in grey.shape)
    return grey[top : top + side, left : left + side]


def shipped(*names):
    return [middle(io.imread(Path(data.__file__).with_name(name))) for name in names]


KINDS = {
    "mri": mri,
    "micrographs": lambda: shipped("cell.png", "ihc.png", "microaneurysms.png", "retina.jpg"),
    "photographs": lambda: shipped("brick.png", "camera.png", "chelsea.png", "coins.png", "gravel.png", "moon.png"),
}

kind, side, folder = sys.argv[1], int(sys.argv[2]), Path(sys.argv[3])
nodes = np.linspace(-0.5, 0.5, side)
disc = np.hypot(nodes, nodes[:, None]) < RADIUS
folder.mkdir(exist_ok=True)
for index, picture in enumerate(KINDS[kind]()):
    shades = disc * transform.resize(picture, (side, side), order=1)
    io.imsave(folder / f"{index}.png", np.round(65535 * shades / shades.max()).astype(np.uint16), check_contrast=False)
