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

export const universal: Architecture<UniversalSettings> = {
  options: ['width', 'stages'],

  configure(_, { preset, stages = 6, width = 48 }) {
    if (preset) throw badOption('preset', 'The paper has no cascade, so it has no preset.');
    checkInteger('stages', stages, 1, MAX_STAGES);
    const filter = configureFilter({ width }) as UniversalSettings['filter'];
    const levels = filter.levels.map((level, i) => ({ ...level, ...BLOCKS[i] }));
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
    return filterParameters(settings.filter, size, featureCount(settings), STAGE_PREFIX);
  },

  createRunner: createUniversalRunner,
  anyProblem: true,

  recipe: () => ({ ...DEFAULT_RECIPE, learningRate: 2.5e-3, epochs: 1, noise: 0.15 }),
};
