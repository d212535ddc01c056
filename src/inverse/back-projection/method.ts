import { checkPositive } from '../../core/checks.js';
import { optionName } from '../../core/wording.js';
import { GRID_OPTIONS, type GridOptions, type Method } from '../method.js';

export interface BackProjectOptions extends GridOptions {
  /** ε, as a fraction of the mean of F*F over what the highest frequency resolves. */
  regularization?: number;
}

export const fbp: Method<BackProjectOptions> = {
  name: 'fbp',
  summary: 'back-projection',
  options: {
    ...GRID_OPTIONS,
    regularization: {
      kind: 'number',
      value: 'WEIGHT',
      help: 'Tikhonov weight',
      check: checkPositive,
    },
  },
  refuses({ measurement: { phaseless, calibrate, fromTotal } }) {
    if (phaseless) return 'It needs the phase of the data.';
    return (
      calibrate &&
      (calibrate !== 'source' || !fromTotal) &&
      `It is linear, so it cannot find unknown factors, which ${optionName('empty')} would settle.`
    );
  },
  run: async (...given) => (await import('./index.js')).runBackProjection(...given),
};
