import { sinogramOf } from '../../core/geometry.js';
import { GRID_OPTIONS, type Method } from '../method.js';

export const das: Method = {
  name: 'das',
  summary: 'delay-and-sum of echoes',
  qualitative: true,
  options: { size: GRID_OPTIONS.size },
  refuses({ recorded }) {
    if (sinogramOf(recorded)) return 'A sinogram holds no echoes.';
    if (recorded.phaseless) return 'Data without phase hold no times of flight.';
    return !!recorded.known && 'It can use no known medium.';
  },
  run: async (...given) => (await import('./index.js')).runDelayAndSum(...given),
};
