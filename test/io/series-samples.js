// What test/fixtures/datasets-4 holds.
const ramp = (length, first) => Float32Array.from({ length }, (_, i) => first + i / 64);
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
  domain: { side: 0.125, unit: 'm' },
};
const sample = (first, bath, more) => ({
  measurement: {
    frequencies: [1e4, 2e4],
    rig: { ...antennas, ...bath },
    data: ramp(24, first),
    ...more,
  },
});

export const SERIES_SAMPLES = [
  sample(1, { speed: 1480.1 }),
  sample(
    2,
    { speed: 1500.2, background: { attenuation: 0.3 } },
    { measured: Uint8Array.of(1, 0, 1, 1, 1, 0), tolerance: 0.2 },
  ),
  sample(
    3,
    { speed: 1520.3 },
    { calibrate: 'source', fromTotal: true, incident: ramp(24, 4), prepared: { empty: true } },
  ),
];
