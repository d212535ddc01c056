// What fixtures/answers-4 holds. fixtures/journal-3 has the first two.
import { ramp } from './support.js';

export const STORED_ANSWERS = [
  { medium: { size: 2, eta: ramp(4) }, extra: { misfit: ramp(1) }, constants: {} },
  {
    medium: { size: 3, eta: ramp(9, 4), etaImag: ramp(9, 13) },
    extra: { misfit: ramp(2, 1), error_bar: ramp(9, 22) },
    constants: { slice_pitch: 0.5 },
  },
  { medium: { size: 3, eta: ramp(9, 31) }, extra: {}, constants: {} },
];
