// The convolutional filter that the uncompressed and compressed models share.
import { elementCount } from '../../core/arrays.js';
import { checkInteger } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import type { Parameter, Weights } from '../architecture.js';
import { glorot, uniform, zeros } from '../initializers.js';
import type * as tf from '../tf.js';
import type { ModelOptions } from '../types.js';
import { createConvolutions } from './convolution.js';
import { filterPlan, type FilterSettings } from './designs.js';
import { type FilterPlan, weightShapes } from './plan.js';

export type { FilterSettings };

/** The one depth that gives the paper's counts of weights at all four of its sizes. */
const PAPER_LAYERS = 17;

/** The filter that the same options gave in checkpoints of model format 1. */
export function formerFilter(filter: FilterSettings): FilterSettings {
  return filter.kind === 'dense' ? { ...filter, layers: 9 } : filter;
}

export function configureFilter({ preset, width }: ModelOptions): FilterSettings {
  if (width !== undefined) checkInteger('width', width, 1, 256);
  if (preset === 'paper') return { kind: 'dense', layers: PAPER_LAYERS, growth: width ?? 6 };
  const channels = width ?? 32;
  if (channels % 4) {
    throw new InputError(
      'bad-option',
      `width must be a multiple of 4, such as ${4 * Math.ceil(channels / 4)}.`,
    );
  }
  const levels = [
    { channels, before: 1, after: 2 },
    { channels, before: 1, after: 1 },
    { channels, before: 2, after: 0 },
  ];
  return { kind: 'unet', levels };
}

function planParameters(
  { steps, images }: FilterPlan,
  kind: FilterSettings['kind'],
  prefix: string,
): Parameter[] {
  const lastWeighted = steps.findLastIndex((step) => step.kind === 'convolve');
  return steps.flatMap((step, index) =>
    weightShapes(step, images).map((shape): Parameter => {
      if (shape.length === 1) return zeros(`${prefix}/${index}/bias`, shape);
      const name = `${prefix}/${index}/kernel`;
      if (kind === 'dense') return glorot(name, shape);
      // Steps that feed a sum, and the output, start small, so that the net starts near linear.
      const feedsSum =
        step.kind === 'convolve' ? step.plus !== undefined : steps[index + 1].kind === 'unfold';
      const gain = index === lastWeighted ? 0.01 : feedsSum ? 0.1 : 1;
      const [inputs, outputs] = shape.slice(-2);
      const axes =
        step.kind === 'convolve'
          ? [9, inputs, outputs]
          : feedsSum
            ? [inputs, 4, outputs / 4]
            : [4, inputs / 4, outputs];
      return { ...uniform(name, shape, gain / elementCount(shape.slice(0, -1))), axes };
    }),
  );
}

export function filterParameters(
  settings: FilterSettings,
  size: number,
  inputChannels: number,
  prefix = 'filter',
): Parameter[] {
  return planParameters(filterPlan(settings, size, inputChannels), settings.kind, prefix);
}

/** The op [batch, y, x, inputChannels] → [batch, y, x, outputs]. */
export async function createFilter(
  settings: FilterSettings,
  size: number,
  inputChannels: number,
  prefix = 'filter',
): Promise<(image: tf.Tensor, weights: Weights) => tf.Tensor> {
  const plan = filterPlan(settings, size, inputChannels);
  const names = planParameters(plan, settings.kind, prefix).map(({ name }) => name);
  const convolve = await createConvolutions(plan);
  return (image, weights) =>
    convolve(
      image,
      names.map((name) => weights[name]),
    );
}
