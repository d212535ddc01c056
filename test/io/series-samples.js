// What test/fixtures/datasets-4 holds.
import { MATERIAL_SAMPLES } from './material-samples.js';

const ramp = (length, first) => Float32Array.from({ length }, (_, i) => first + i / 64);
const { rig } = MATERIAL_SAMPLES.acoustic.measurement;
const sample = (first, bath, more) => ({
  measurement: {
    frequencies: [1e4, 2e4],
    rig: { ...rig, ...bath },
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
