import { sinogramOf } from '../../core/geometry.js';
import { fbp } from '../back-projection/method.js';
import { GRID_OPTIONS, type GridOptions, type Method } from '../method.js';

export const rytov: Method<GridOptions> = {
  name: 'rytov',
  summary: 'back-propagation of the phase',
  options: GRID_OPTIONS,
  refuses(problem) {
    const { rig, known } = problem.recorded;
    if (rig.receivers.kind === 'far')
      return 'It needs the total field, which far-field data do not hold. It takes a sinogram, or receivers at points.';
    return known ? 'It can use no known medium.' : fbp.refuses!(problem);
  },
  declines: ({ measurement }) => !sinogramOf(measurement) && 'These data are no sinogram.',
  run: async (...given) => (await import('./index.js')).runRytov(...given),
};
