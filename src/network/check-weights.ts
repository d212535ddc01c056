import { checkArray } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import type { Parameter } from './architecture.js';
import type { Model } from './types.js';

export function checkWeights(parameters: Parameter[], weights: Model['weights']): void {
  for (const { name, shape } of parameters) {
    if (String(weights[name]?.shape) !== String(shape)) {
      const found = weights[name] ? `has shape [${weights[name].shape}]` : 'is missing';
      throw new InputError(
        'bad-shape',
        `The model's weight "${name}" ${found}; its settings need [${shape}].`,
      );
    }
    checkArray(`The model's weight "${name}"`, weights[name].values, shape);
  }
}
