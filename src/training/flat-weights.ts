// All of a model's weights in one array, which is quick to send to a worker and to optimize.
import { elementCount } from '../core/arrays.js';
import type { Parameter } from '../network/architecture.js';
import type { Model } from '../network/types.js';
import { padToLanes } from '../wasm/kernel.js';

export interface FlatLayout {
  slots: (Parameter & { offset: number; length: number })[];
  length: number;
}

export function flatLayout(parameters: Parameter[]): FlatLayout {
  let end = 0;
  const slots = parameters.map((parameter) => {
    const slot = { ...parameter, offset: end, length: elementCount(parameter.shape) };
    end += padToLanes(slot.length);
    return slot;
  });
  return { slots, length: end };
}

export function namedWeights({ slots }: FlatLayout, flat: Float32Array): Model['weights'] {
  return Object.fromEntries(
    slots.map(({ name, shape, offset, length }) => [
      name,
      { shape, values: flat.slice(offset, offset + length) },
    ]),
  );
}
