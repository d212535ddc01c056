// Small problems on which a cascade trains within a test.
import { generate } from '../../src/jobs/generate.js';
import { collect } from './command.js';

export const CASCADE = { model: 'cascade', width: 8, stages: 3 };

/** Open on one side, with a pair missing, in physical units. */
export const OPEN_RIG = {
  sources: {
    kind: 'line',
    positions: [
      [0.2, 0],
      [0.1, 0.17],
      [-0.1, 0.17],
      [-0.2, 0],
    ],
  },
  receivers: { kind: 'point', count: 12, radius: 0.25, startDegrees: 15 },
  missing: [[1, 2]],
  speed: 1500,
  domain: { side: 0.1, unit: 'm' },
};

export const discSamples = (count, options) =>
  collect(
    generate({
      media: 'discs',
      size: 16,
      count,
      contrastRange: [0.1, 0.5],
      onWarning() {},
      ...options,
    }),
  );

export const ringSamples = (count, seed = 1) => discSamples(count, { seed, frequencies: [1, 2] });

export const rigSamples = (count, seed = 1, options = {}) =>
  discSamples(count, { seed, rig: OPEN_RIG, frequencies: [15e3, 30e3], ...options });
