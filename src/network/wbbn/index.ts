// The wide-band butterfly network of Li, Demanet and Zepeda-Núñez: a baseline that is not equivariant.
import { checkRankAtMost, chooseLevels } from '../../butterfly/tree.js';
import { checkInteger } from '../../core/checks.js';
import { type OnePassNetwork, DEFAULT_RECIPE, PAPER_RECIPE, type Recipe } from '../architecture.js';
import {
  configureFilter,
  createFilter,
  filterParameters,
  type FilterSettings,
  formerFilter,
} from '../filter/index.js';
import { createWideBandButterfly, wideBandParameters, type WideBandSettings } from './butterfly.js';

const PUBLISHED_RECIPE: Recipe = {
  ...PAPER_RECIPE,
  learningRate: 5e-3,
  schedule: { factor: 0.95, everySteps: 2000 },
  epochs: 150,
};

export const wbbn: OnePassNetwork<WideBandSettings & { filter: FilterSettings }> = {
  options: ['width', 'levels', 'leafSize', 'rank', 'resnetDepth'],

  configure({ angles, size }, options) {
    const levels = chooseLevels({ angles, 'nodes a side': size }, options);
    const leafEntries = (angles / 2 ** levels) ** 2;
    const { rank = Math.min(3, leafEntries), resnetDepth = 3 } = options;
    checkRankAtMost(leafEntries, rank);
    checkInteger('resnetDepth', resnetDepth, 0, 16);
    return { levels, rank, resnetDepth, filter: configureFilter(options) };
  },

  formerSettings: (settings) => ({ ...settings, filter: formerFilter(settings.filter) }),

  parameters: (config) => [
    ...wideBandParameters(config),
    ...filterParameters(config.settings.filter, config.size, 1),
  ],

  async build(config) {
    const [project, filter] = await Promise.all([
      createWideBandButterfly(config),
      createFilter(config.settings.filter, config.size, 1),
    ]);
    return (data, weights) => filter(project(data, weights), weights);
  },

  recipe: ({ preset }) => (preset === 'paper' ? PUBLISHED_RECIPE : DEFAULT_RECIPE),
};
