// The uncompressed equivariant network: back-projection, polar to Cartesian, convolutional filter.
import type { OnePassNetwork } from '../architecture.js';
import { equivariantNetwork } from '../equivariant/index.js';
import type { Projection } from '../equivariant/projection.js';
import { configureFilter, type FilterSettings, formerFilter } from '../filter/index.js';
import type { ModelConfig } from '../types.js';
import { modalProjection } from './modal-projection.js';
import { paperProjection } from './paper-projection.js';
import { configureProjection, type ProjectionSettings } from './settings.js';

interface Settings extends ProjectionSettings {
  filter: FilterSettings;
}

export function projectionOf(config: ModelConfig<Settings>): Projection {
  const { projection } = config.settings;
  return projection
    ? modalProjection(config, projection)
    : paperProjection(config, config.settings);
}

export const uncompressed: OnePassNetwork<Settings> = {
  options: ['width'],

  configure: (problem, options) => ({
    ...configureProjection(problem, options),
    filter: configureFilter(options),
  }),

  formerSettings: ({ filter, projection }) => ({ projection, filter: formerFilter(filter) }),

  ...equivariantNetwork(projectionOf),
};
