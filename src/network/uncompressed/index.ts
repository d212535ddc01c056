// The uncompressed equivariant network: back-projection, polar to Cartesian, convolutional filter.
import type { Architecture } from '../architecture.js';
import { equivariantNetwork } from '../equivariant.js';
import { configureFilter, type FilterSettings } from '../filter/index.js';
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

  ...equivariantNetwork(frontOf),
};
