// One cascade for every rig, set of frequencies and size. It starts from a short waveform inversion.
import { checkInteger } from '../../core/checks.js';
import { badOption } from '../../core/errors.js';
import { type Architecture, DEFAULT_RECIPE } from '../architecture.js';
import { STAGE_PREFIX } from '../cascade/features.js';
import { MAX_STAGES } from '../cascade/settings.js';
import { configureFilter, filterParameters } from '../filter/index.js';
import { featureCount } from './features.js';
import { createUniversalRunner } from './run.js';
import { FORMAT_3, OUTPUTS, type UniversalSettings } from './settings.js';

/** Of the U-Net's levels. Those at the coarser ones cost little, and see far. */
const BLOCKS = [{}, { before: 2, after: 2 }, { before: 4 }];
/** Most of the error lies at edges, so only the finest level is wider than this. */
const MOST_COARSE_WIDTH = 48;
/** Of the kernels. Without it they wander for hours, and most units of the coarser levels fall silent for good. */
const DECAY = 0.1;

export const universal: Architecture<UniversalSettings> = {
  options: ['width', 'stages'],

  configure(_, { preset, stages = 6, width = 64 }) {
    if (preset) throw badOption('preset', 'The paper has no cascade, so it has no preset.');
    checkInteger('stages', stages, 1, MAX_STAGES);
    const filter = configureFilter({ width }) as UniversalSettings['filter'];
    const levels = filter.levels.map((level, i) => ({
      ...level,
      ...BLOCKS[i],
      channels: i === 0 ? width : Math.min(width, MOST_COARSE_WIDTH),
    }));
    return { stages, turns: true, filter: { ...filter, levels, outputs: OUTPUTS } };
  },

  formerSettings: (settings) => ({
    ...settings,
    filter: {
      ...(configureFilter({ width: settings.filter.levels[0].channels }) as typeof settings.filter),
      outputs: FORMAT_3.outputs,
    },
  }),

  parameters({ settings, size }) {
    checkInteger('stages', settings.stages, 1, MAX_STAGES);
    return filterParameters(settings.filter, size, featureCount(settings), STAGE_PREFIX).map(
      (parameter) => (parameter.axes ? { ...parameter, decay: DECAY } : parameter),
    );
  },

  createRunner: createUniversalRunner,
  anyProblem: true,

  recipe: () => ({ ...DEFAULT_RECIPE, learningRate: 2.5e-3, epochs: 1, noise: 0.15 }),
};
