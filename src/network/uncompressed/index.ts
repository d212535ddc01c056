// The uncompressed equivariant network: back-projection, polar to Cartesian, convolutional filter.
import type { Architecture } from '../architecture.js';
import { equivariantNetwork } from '../equivariant.js';
import { configureFilter, type FilterSettings, formerFilter } from '../filter/index.js';
import type { ModelConfig } from '../types.js';
import type { Front } from './front.js';
import { configureModalFront, modalFront, type ModalSettings } from './modal-front.js';
import { PAPER_FRONT, paperFront, type PaperFrontSettings } from './paper-front.js';

interface Settings extends PaperFrontSettings {
  /** Absent in the paper's preset, whose sizes follow from the data's. */
  projection?: ModalSettings;
  filter: FilterSettings;
}

function frontOf(config: ModelConfig<Settings>): Front {
  const { projection } = config.settings;
  return projection ? modalFront(config, projection) : paperFront(config, config.settings);
}

export const uncompressed: Architecture<Settings> = {
  options: ['width'],

  configure: (problem, options) => ({
    ...(options.preset === 'paper' ? PAPER_FRONT : { projection: configureModalFront(problem) }),
    filter: configureFilter(options),
  }),

  formerSettings: ({ filter, projection }) => ({ projection, filter: formerFilter(filter) }),

  ...equivariantNetwork(frontOf),
};
