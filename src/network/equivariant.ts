// What the equivariant networks share: a front, then polar to Cartesian, then the filter.
import { type Architecture, DEFAULT_RECIPE, PAPER_RECIPE } from './architecture.js';
import { createFilter, filterParameters, type FilterSettings } from './filter/index.js';
import { createPolarToCartesian } from './ops/polar-to-cartesian.js';
import type { ModelConfig } from './types.js';
import type { Front } from './uncompressed/front.js';

export function equivariantNetwork<Settings extends { filter: FilterSettings }>(
  frontOf: (config: ModelConfig<Settings>) => Front,
): Pick<Architecture<Settings>, 'parameters' | 'build' | 'recipe'> {
  return {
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
}
