"""ringSamples(2) and rigSample() of ../support.js, as the arrays of a file."""
import numpy as np


def ramp(*shape, start=0):
    return (start + np.arange(np.prod(shape)).reshape(shape) + 1) / 64


def complex_ramp(*shape):
    parts = ramp(*shape, 2)
    return parts[..., 0] + 1j * parts[..., 1]


RING = dict(data=complex_ramp(2, 3, 5, 5), eta=ramp(2, 6, 6), frequencies=np.array([1.0, 2.0, 4.0]), radius=0.75)
RIG = dict(
    data=complex_ramp(1, 2, 3, 4),
    eta=ramp(1, 4, 4),
    eta_imag=ramp(1, 4, 4, start=100),
    frequencies=np.array([2e4, 3e4]),
    source_positions=np.array([[1, 0], [0, 1], [-1, 0.5]]),
    receiver_angles=np.array([0, 0.5, 1, 3]),
    measured=(np.arange(12).reshape(3, 4) % 5 != 1).astype("u1"),
    speed=1500.0,
    domain_side=0.15,
    domain_centre=np.array([0.01, -0.02]),
    length_unit="m",
    x=0.01 + np.linspace(-0.075, 0.075, 4),
    y=-0.02 + np.linspace(-0.075, 0.075, 4),
)
