// What the work on a series needs, judged from samples all along it.
import { sinogramOf } from '../core/geometry.js';
import type { Dataset, Sample } from '../core/types.js';
import { chooseSize, nodesAcross, wavelengthsAcross } from '../inverse/grid.js';
import { toProblem } from '../inverse/problem.js';
import { survey as surveyOf } from '../jobs/instrument.js';
import { createPlanner } from '../jobs/planning.js';
import type { ReconstructOptions } from '../jobs/reconstruct.js';
import type { Model } from '../network/index.js';
import { isUniversal } from './inputs.js';
import type { MethodFlags } from './options.js';
import { threadsFor, threadsToInvert } from './threads.js';

export const survey = (dataset: Dataset): Sample[] => [...surveyOf(dataset).values()];

/** The side of the largest grid that work on such samples is likely to need. */
export function gridSide(samples: Sample[], size?: number): number {
  const sides = samples.map(({ measurement, medium }) =>
    Math.max(size ?? medium?.size ?? 0, nodesAcross(wavelengthsAcross(measurement))),
  );
  return Math.max(0, ...sides);
}

/** The finest of the grids that samples in different baths would each get, so that their answers can be compared. */
export function commonSize(samples: Sample[], options: ReconstructOptions): number | undefined {
  const { size, initial, model } = options;
  if (size || initial || (model && !isUniversal(model))) return size;
  const free = samples.filter(({ measurement, medium }) => !medium && !sinogramOf(measurement));
  if (new Set(free.map(({ measurement }) => wavelengthsAcross(measurement))).size < 2) return;
  return Math.max(...free.map(({ measurement }) => chooseSize(toProblem(measurement, {}))));
}

/** For `count` samples like these: whether any is inverted, how many threads they keep busy, and the networks that run. */
export function planWork(
  samples: Sample[],
  count: number,
  flags: MethodFlags & { workers?: number },
  options: ReconstructOptions,
): { costly: boolean; threads: number; models: ReconstructOptions['model'][] } {
  const planner = createPlanner(options, options.model as Model | undefined);
  const choices = samples.map(({ measurement, medium }) => {
    const { fitsData, model = options.model } = planner.first(measurement, medium?.size).method;
    const costly = !!(flags.refine || fitsData);
    return { model, costly, threads: costly ? threadsToInvert(measurement, flags) * count : 0 };
  });
  return {
    costly: choices.some(({ costly }) => costly),
    threads: Math.max(threadsFor(count), ...choices.map(({ threads }) => threads)),
    models: [...new Set(choices.map(({ model }) => model))].filter(Boolean),
  };
}
