// From a measurement to its picture: describe it, let the driver solve it, and validate the answer.
import { checkMeasurement } from '../core/checks.js';
import { warn } from '../core/task.js';
import type { Measurement, TaskOptions } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { Attempts, type Candidate, type DriverTask } from '../driver/attempt.js';
import { solve } from '../driver/index.js';
import { type Outcome, outcomeOf } from '../driver/outcome.js';
import { unvalidated, validate } from '../driver/validation.js';
import { checkMethodOptions } from '../inverse/methods.js';
import {
  checkQuantity,
  type Properties,
  propertiesOf,
  surroundingsOf,
} from '../inverse/quantity.js';
import type { Backend } from '../network/index.js';
import { describedMeasurement } from './description.js';
import { type CheckpointOptions, identify, withCheckpoints } from './inversion-checkpoint.js';
import { createPlanner, type Planner, readModel } from './planning.js';
import { type Values, valuesOf } from './quantities.js';
import {
  checkReconstructOptions,
  reconstructOptionNames,
  type ReconstructOptions,
} from './reconstruct-options.js';

export type { ReconstructOptions };

export interface Reconstruction extends Outcome, Values, Properties {
  /** Where the network ran, if one did. */
  backend?: Backend;
  /** Those of the measurement that were used. */
  frequencies: number[];
  /** ‖simulated − measured‖ / ‖measured‖ at each of them. Absent with `trust: false`, or after the warning that it was not checked. */
  misfit?: number[];
  /** False when the answer does not explain the data, or is in doubt all the same. Absent when `misfit` is. */
  trusted?: boolean;
}

/** What may change from one measurement to the next. */
export type SampleOptions = TaskOptions &
  CheckpointOptions &
  Pick<DriverTask, 'helpers'> & { size?: number };

/** Settings with their networks loaded, for use on many measurements. */
export interface Pipeline {
  reconstruct(measurement: Measurement, options: SampleOptions): Promise<Reconstruction>;
  dispose(): void;
}

/** What gives the answer from which a saved inversion starts, and on which grid. A model counts by its weights, not by its name. */
async function originOf(
  { method, problem: { options } }: Candidate,
  planner: Planner,
  usualSize?: number,
): Promise<[first: unknown, size?: number]> {
  const size = options.size ?? options.initial?.size ?? usualSize;
  if (method.name !== 'network') return [method.name, size];
  // All that `universal` saves is the waveform inversion with which it starts or ends.
  if (method.fitsData && !options.refine) return ['fwi', size];
  const { config, weights } = (await planner.networkOf(method)).model;
  return [{ config, weights }];
}

export async function createPipeline(settings: ReconstructOptions): Promise<Pipeline> {
  checkReconstructOptions(settings);
  checkMethodOptions(settings);
  const { model } = settings;
  const planner = createPlanner(settings, model === undefined ? undefined : await readModel(model));
  const { named } = planner;
  if (named?.name === 'network') await planner.networkOf(named);
  // A network for one rig takes its own frequencies out of a sweep.
  const usualSelection = named?.name === 'network' && !named.fitsData ? 'all' : 'auto';
  const { trust = true, select = usualSelection, quantity } = settings;

  return {
    async reconstruct(given, options) {
      const { signal, onWarning } = options;
      signal?.throwIfAborted();
      checkMeasurement(given);
      const measurement = await describedMeasurement(given, {
        ...settings,
        select,
        signal,
        onWarning,
      });
      const surroundings = surroundingsOf(measurement, settings.speed);
      if (quantity && quantity !== 'auto') checkQuantity(quantity, surroundings);

      const first = planner.first(measurement, options.size);
      async function drive(resumption?: DriverTask['resumption']) {
        const attempts = new Attempts({ ...options, resumption });
        const best = await solve(first, attempts);
        const validation = trust ? await validate(best, attempts) : unvalidated(best);
        return { ...outcomeOf(best, attempts), ...validation };
      }
      const { warnings, ...result } =
        options.checkpoint || options.onCheckpoint
          ? await withCheckpoints(
              identify(given, { ...settings }, ...(await originOf(first, planner, options.size))),
              options,
              drive,
            )
          : await drive();
      for (const warning of warnings) warn(options, warning);

      const network = first.method.name === 'network' && (await planner.networkOf(first.method));
      return {
        ...result,
        ...(network && { backend: network.predictor.backend }),
        ...(quantity && valuesOf(result, quantity, surroundings)),
        frequencies: measurement.frequencies,
        ...propertiesOf(result.medium, surroundings),
      };
    },
    dispose: planner.dispose,
  };
}

/** Recovers the medium that scattered `measurement`. */
export async function reconstruct(
  measurement: Measurement,
  options: ReconstructOptions = {},
): Promise<Reconstruction> {
  refuseUnknownOptions(options, reconstructOptionNames());
  const pipeline = await createPipeline(options);
  try {
    return await pipeline.reconstruct(measurement, options);
  } finally {
    pipeline.dispose();
  }
}
