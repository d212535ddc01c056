"""Writes Touchstone files with scikit-rf. S[f, i, j] is as `scattering` in touchstone.test.js."""

import sys

import numpy as np
import skrf

for ports, form, unit in [(2, "ri", "GHz"), (3, "ma", "MHz"), (5, "db", "kHz"), (16, "ri", "Hz"), (2, "db", "Hz")]:
    f, i, j = np.ogrid[:3, :ports, :ports]
    frequency = skrf.Frequency(1, 2, 3, "GHz")
    frequency.unit = unit
    network = skrf.Network(frequency=frequency, s=(0.1 + f + 0.01 * i) + 1j * (0.2 * j - 0.3), z0=50)
    network.write_touchstone(f"{form}-{unit}", dir=sys.argv[1], form=form)
