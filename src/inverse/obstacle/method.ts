import { sinogramOf } from '../../core/geometry.js';
import { GRID_OPTIONS, type Method } from '../method.js';

export const obstacle: Method<{ size?: number }> = {
  name: 'obstacle',
  summary: 'the outline of one metal object',
  options: { size: GRID_OPTIONS.size },
  refuses({ recorded }) {
    const subject =
      (sinogramOf(recorded) && 'sinogram') ||
      (recorded.known && 'known medium') ||
      (recorded.phaseless && 'data without phase') ||
      (recorded.rig.wall && 'wall');
    return subject && `It takes no ${subject}.`;
  },
  run: async (...given) => (await import('./index.js')).runObstacle(...given),
};
