// The uncompressed equivariant network: back-projection, polar to Cartesian, convolutional filter.
import type { OnePassNetwork } from '../architecture.js';
import { equivariantNetwork } from '../equivariant/index.js';
import type { Projection } from '../equivariant/projection.js';
import { configureFilter, type FilterSettings, formerFilter } from '../filter/index.js';
import type { ModelConfig } from '../types.js';
import {
  configureModalProjection,
  modalProjection,
  type ModalSettings,
} from './modal-projection.js';
import {
  configurePaperProjection,
  paperProjection,
  type PaperProjectionSettings,
} from './paper-projection.js';

interface Settings extends PaperProjectionSettings {
  /** Absent in the paper's preset, whose sizes follow from the data's. */
  projection?: ModalSettings;
  filter: FilterSettings;
}

function projectionOf(config: ModelConfig<Settings>): Projection {
  const { projection } = config.settings;
  return projection
    ? modalProjection(config, projection)
    : paperProjection(config, config.settings);
}

export const uncompressed: OnePassNetwork<Settings> = {
  options: ['width'],

  configure: (problem, options) => ({
    ...(options.preset === 'paper'
      ? configurePaperProjection(problem)
      : { projection: configureModalProjection(problem) }),
    filter: configureFilter(options),
  }),

  formerSettings: ({ filter, projection }) => ({ projection, filter: formerFilter(filter) }),

  ...equivariantNetwork(projectionOf),
};
