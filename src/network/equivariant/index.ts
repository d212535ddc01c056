// What the equivariant networks share: a projection, then polar to Cartesian, then the filter.
import { type OnePassNetwork, DEFAULT_RECIPE, PAPER_RECIPE } from '../architecture.js';
import { createFilter, filterParameters, type FilterSettings } from '../filter/index.js';
import type { ModelConfig } from '../types.js';
import { createPolarToCartesian } from './polar-to-cartesian.js';
import type { Projection } from './projection.js';

export function equivariantNetwork<Settings extends { filter: FilterSettings }>(
  projectionOf: (config: ModelConfig<Settings>) => Projection,
): Pick<OnePassNetwork<Settings>, 'parameters' | 'build' | 'recipe'> {
  return {
    parameters(config) {
      const projection = projectionOf(config);
      return [
        ...projection.parameters,
        ...filterParameters(config.settings.filter, config.size, projection.channels),
      ];
    },

    async build(config) {
      const projection = projectionOf(config);
      const [project, toCartesian, filter] = await Promise.all([
        projection.build(),
        createPolarToCartesian(projection.grid, config.size, projection.channels),
        createFilter(config.settings.filter, config.size, projection.channels),
      ]);
      return (data, weights) => filter(toCartesian(project(data, weights)), weights);
    },

    recipe: ({ preset }) => (preset === 'paper' ? PAPER_RECIPE : DEFAULT_RECIPE),
  };
}
