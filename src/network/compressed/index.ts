// The compressed equivariant network: a butterfly back-projection, then the shared filter.
import type { OnePassNetwork } from '../architecture.js';
import { equivariantNetwork } from '../equivariant/index.js';
import type { Projection } from '../equivariant/projection.js';
import { configureFilter, formerFilter } from '../filter/index.js';
import type { ModelConfig } from '../types.js';
import { configureButterfly, DEFAULT_RESNET_DEPTH } from './configure.js';
import { foldedProjection } from './folded-projection.js';
import { paperButterflyProjection } from './paper-projection.js';
import type { CompressedSettings } from './settings.js';

export function projectionOf(config: ModelConfig<CompressedSettings>): Projection {
  return (config.preset === 'paper' ? paperButterflyProjection : foldedProjection)(
    config,
    config.settings.butterfly,
  );
}

export const compressed: OnePassNetwork<CompressedSettings> = {
  options: ['width', 'levels', 'leafSize', 'rank', 'resnetDepth'],

  configure: (problem, options) => ({
    butterfly: configureButterfly(problem, options),
    filter: configureFilter(options),
  }),

  formerSettings: ({ butterfly, filter }, { resnetDepth = DEFAULT_RESNET_DEPTH }) => ({
    butterfly: { ...butterfly, resnetDepth, fixedGate: undefined, gain: undefined },
    filter: formerFilter(filter),
  }),

  ...equivariantNetwork(projectionOf),
};
