// One cascade for every rig, set of frequencies and size. It starts from a short waveform inversion.
import { checkInteger } from '../../core/checks.js';
import { badOption } from '../../core/errors.js';
import { type Architecture, DEFAULT_RECIPE } from '../architecture.js';
import { STAGE_PREFIX } from '../cascade/features.js';
import { MAX_STAGES } from '../cascade/settings.js';
import { configureFilter, filterParameters } from '../filter/index.js';
import { FEATURE_COUNT } from './features.js';
import { createUniversalRunner } from './run.js';
import { OUTPUTS, type UniversalSettings } from './settings.js';

export const universal: Architecture<UniversalSettings> = {
  options: ['width', 'stages'],

  configure(_, { preset, stages = 6, width = 48 }) {
    if (preset) throw badOption('preset', 'The paper has no cascade, so it has no preset.');
    checkInteger('stages', stages, 1, MAX_STAGES);
    return {
      stages,
      turns: true,
      filter: { ...configureFilter({ width }), outputs: OUTPUTS } as UniversalSettings['filter'],
    };
  },

  parameters({ settings, size }) {
    checkInteger('stages', settings.stages, 1, MAX_STAGES);
    return filterParameters(settings.filter, size, FEATURE_COUNT, STAGE_PREFIX);
  },

  createRunner: createUniversalRunner,
  anyProblem: true,

  recipe: () => ({ ...DEFAULT_RECIPE, learningRate: 2.5e-3, epochs: 1, noise: 0.15 }),
};
