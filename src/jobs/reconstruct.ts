// From a measurement to its picture: describe it, and let the driver settle it.
import { checkMeasurement } from '../core/checks.js';
import { sinogramOf } from '../core/geometry.js';
import { type Assumption, optionsOf } from '../core/premises.js';
import { asOneTask } from '../core/progress.js';
import { warn } from '../core/task.js';
import type { Measurement, TaskOptions } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { Attempts, type Basis, type Candidate, type DriverTask } from '../driver/attempt.js';
import { type Outcome, outcomeOf } from '../driver/outcome.js';
import { type Posed, settle, type Subject, unsettled } from '../driver/settle.js';
import { checkMethodOptions } from '../inverse/methods.js';
import { checkQuantity, type Properties, surroundingsOf } from '../inverse/quantity.js';
import { described } from '../measurement/description.js';
import { withoutNoisy } from '../measurement/faulty-antennas.js';
import { withRig } from '../measurement/given-rig.js';
import { statementsOf } from '../measurement/statements.js';
import type { Backend } from '../network/index.js';
import type { Changes } from './changes.js';
import { isOfInstrument } from './instrument.js';
import { type CheckpointOptions, identify, withCheckpoints } from './inversion-checkpoint.js';
import { createPlanner, type Planner, readModel, usualSelection } from './planning.js';
import { inQuantities, type Values } from './quantities.js';
import {
  checkReconstructOptions,
  reconstructOptionNames,
  type ReconstructOptions,
} from './reconstruct-options.js';

export type { ReconstructOptions };

export interface Reconstruction extends Outcome, Values, Properties, Changes {
  /** Where the network ran, if one did. */
  backend?: Backend;
  /** Its height, if it is a slice of a volume. */
  z?: number;
  /** Those of the measurement that were used. */
  frequencies: number[];
  /** ‖simulated − measured‖ / ‖measured‖ at each of them. Absent with `trust: false`, or after the warning that it was not checked. */
  misfit?: number[];
  /** False when the answer does not explain the data, or is in doubt all the same. Absent if nothing checked it. */
  trusted?: boolean;
  /** What had to be assumed, on reading the data or since. It is empty for sound data. */
  assumed: Assumption[];
}

/** What may change from one measurement to the next. */
export type SampleOptions = TaskOptions &
  CheckpointOptions &
  Pick<DriverTask, 'helpers'> & {
    size?: number;
    /** What has been assumed of a series' instrument. Nothing more is then assumed of it. */
    instrument?: Assumption[];
  };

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

const definedOf = <T extends object>(options: T): T =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as T;

export async function createPipeline(settings: ReconstructOptions): Promise<Pipeline> {
  checkReconstructOptions(settings);
  checkMethodOptions(settings);
  const { model, before } = settings;
  if (before)
    return (await import('./changes.js')).followChanges({ ...settings, before }, createPipeline);
  const own = model === undefined ? undefined : await readModel(model);
  const planner = createPlanner(settings, own);
  const { named } = planner;
  if (named?.name === 'network') await planner.networkOf(named);
  const { trust = true, quantity, select: asked = 'auto' } = settings;
  const selection = asked === 'auto' ? usualSelection(settings, own) : asked;

  return {
    async reconstruct(given, options) {
      const { signal, instrument, size } = options;
      signal?.throwIfAborted();
      checkMeasurement(given);
      const select = given.stated?.includes('select') && !settings.select ? undefined : selection;
      async function pose(basis: Basis): Promise<Posed> {
        const more = { ...optionsOf(basis.assumed), ...basis.settings };
        const description = { ...definedOf(settings), select, ...more, signal };
        const { measurement: whole, warnings } = await described(given, description);
        const measurement = withoutNoisy(whole, { onWarning: (one) => warnings.push(one) });
        return { candidate: planner.first(measurement, size, more), warnings };
      }
      let begun: Basis = { assumed: instrument ?? [] };
      let posed = await pose(begun);
      // A true medium gives the grid, so that the two can be compared.
      const stated = statementsOf(withRig('The measurement', given, settings.rig), {
        size,
        ...definedOf(settings),
      });
      // No inversion of a sinogram can mend its axis or its focus, and a large one is never simulated.
      const { recorded } = posed.candidate.problem;
      const { assumed: alignment = [], doubts = [] } =
        trust && !instrument && sinogramOf(recorded)
          ? await (
              await import('../driver/volume/row.js')
            ).alignRow(recorded, stated, { ...settings, signal })
          : {};
      if (alignment.length > 0) posed = await pose((begun = { assumed: alignment }));
      const first = posed.candidate;
      const surroundingsIn = ({ problem }: Candidate) =>
        surroundingsOf(problem.ring ?? problem.recorded, settings.speed);
      if (quantity && quantity !== 'auto') checkQuantity(quantity, surroundingsIn(first));
      const subject: Subject = {
        under: async (basis) => (basis === begun ? posed : pose(basis)),
        stated,
        allows: (assumption) =>
          !settings.asGiven && !(instrument && isOfInstrument(assumption, given)),
      };

      async function drive(resumption?: DriverTask['resumption'], basis = begun) {
        const attempts = new Attempts({ ...options, resumption });
        const settled = await (trust ? settle : unsettled)(subject, attempts, basis);
        return { ...settled, outcome: outcomeOf(settled.best, attempts), all: attempts.all };
      }
      const { best, outcome, all, assumed, warnings, misfit, trusted } =
        options.checkpoint || options.onCheckpoint
          ? await withCheckpoints(
              identify(given, { ...settings }, ...(await originOf(first, planner, size))),
              options,
              drive,
            )
          : await drive();
      // A named fault accounts for a poor fit, whose advice would mislead.
      const others = warnings.filter(({ code }) => doubts.length === 0 || code !== 'poor-fit');
      for (const warning of [...doubts, ...others]) warn(options, warning);

      const { method } = all.find((one) => one.basis === best.basis)!;
      const network = method.name === 'network' && (await planner.networkOf(method));
      const { frequencies, assumed: onReading = [] } = best.problem.recorded;
      const surroundings = surroundingsIn(best);
      return {
        ...outcome,
        ...(misfit && { misfit }),
        ...(trusted !== undefined && { trusted: trusted && doubts.length === 0 }),
        assumed: [...onReading, ...assumed],
        ...(network && { backend: network.predictor.backend }),
        frequencies,
        ...inQuantities(outcome, quantity, surroundings),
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
    return await asOneTask(options, (task) => pipeline.reconstruct(measurement, task));
  } finally {
    pipeline.dispose();
  }
}
