// What test/fixtures/datasets-3 holds.
const ramp = (length, first) => Float32Array.from({ length }, (_, i) => first + i / 64);
const SIZE = 5;
const domain = { side: 0.125, unit: 'm' };
const antennas = {
  sources: {
    kind: 'line',
    positions: [
      [0.25, 0],
      [0, 0.25],
    ],
  },
  receivers: {
    kind: 'point',
    positions: [
      [-0.25, 0],
      [0, -0.25],
      [0.5, 0.5],
    ],
  },
};
const measurement = (rig, more) => ({
  frequencies: [1e9, 2e9],
  rig: { ...antennas, domain, ...rig },
  data: ramp(24, -0.1),
  ...more,
});
const medium = (more) => ({ size: SIZE, eta: ramp(SIZE ** 2, 0.1), domain, ...more });

export const MATERIAL_SAMPLES = {
  dielectric: {
    measurement: measurement({
      background: {
        table: { frequencies: [1e9, 3e9], permittivity: [24, 18], conductivity: [0.5, 1.5] },
      },
    }),
    medium: medium({
      etaImag: ramp(SIZE ** 2, -0.2),
      displaced: ramp(SIZE ** 2, 0),
      relaxation: ramp(SIZE ** 2, 4),
      referenceFrequency: 1.5e9,
    }),
  },
  acoustic: {
    measurement: measurement({ speed: 1500 }, { frequencies: [1e4, 2e4] }),
    medium: medium({ density: ramp(SIZE ** 2, 0.9) }),
  },
  magnitudes: {
    measurement: measurement(
      { speed: 299792458, polarization: 'TE', domain: { ...domain, radius: 0.0625 } },
      { phaseless: true, incident: ramp(24, 1) },
    ),
  },
};
