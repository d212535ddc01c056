// The uncompressed equivariant network: back-projection, polar to Cartesian, convolutional filter.
import { type Architecture, DEFAULT_RECIPE, PAPER_RECIPE } from '../architecture.js';
import {
  configureFilter,
  createFilter,
  filterParameters,
  type FilterSettings,
} from '../filter/index.js';
import { createPolarToCartesian } from '../ops/polar-to-cartesian.js';
import type { ModelConfig } from '../types.js';
import type { Front } from './front.js';
import { configureModalFront, modalFront, type ModalSettings } from './modal-front.js';
import { paperFront } from './paper-front.js';

interface Settings {
  /** Absent in the paper's preset, whose sizes follow from the data's. */
  projection?: ModalSettings;
  filter: FilterSettings;
}

function frontOf(config: ModelConfig<Settings>): Front {
  const { projection } = config.settings;
  return projection ? modalFront(config, projection) : paperFront(config);
}

export const uncompressed: Architecture<Settings> = {
  options: ['width'],

  configure: (problem, options) => ({
    ...(options.preset === 'paper' ? {} : { projection: configureModalFront(problem) }),
    filter: configureFilter(options),
  }),

  parameters(config) {
    const front = frontOf(config);
    return [
      ...front.parameters,
      ...filterParameters(config.settings.filter, config.size, front.channels),
    ];
  },

  async build(config) {
    const front = frontOf(config);
    const [project, toCartesian, filter] = await Promise.all([
      front.build(),
      createPolarToCartesian(front.grid, config.size, front.channels),
      createFilter(config.settings.filter, config.size, front.channels),
    ]);
    return (data, weights) => filter(toCartesian(project(data, weights)), weights);
  },

  recipe: ({ preset }) => (preset === 'paper' ? PAPER_RECIPE : DEFAULT_RECIPE),
};
