import { breathe } from '../core/task.js';
import type {
  Measurement,
  Medium,
  RigDescription,
  RigMeasurement,
  RingMeasurement,
  TaskOptions,
} from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { createGrid, poolFor, REMEMBERED_SIZE } from './operator.js';
import { ACQUISITION_OPTIONS, type AcquisitionOptions, resolveSetup, type Setup } from './setup.js';
import { SAMPLE_OPTIONS, type SampleOptions, Solver } from './solver.js';

export type { AcquisitionOptions };
export type SimulateOptions = AcquisitionOptions & SampleOptions & TaskOptions;
export type SimulatorOptions = AcquisitionOptions & { size: number };

/** Simulates many media of one size. A result never depends on the media before it. */
export interface Simulator<M extends Measurement = Measurement> {
  simulate(medium: Medium, options?: SampleOptions): M;
}

export function createSimulator(
  options: SimulatorOptions & { rig?: undefined },
): Promise<Simulator<RingMeasurement>>;
export function createSimulator(
  options: SimulatorOptions & { rig: RigDescription },
): Promise<Simulator<RigMeasurement>>;
export function createSimulator(options: SimulatorOptions): Promise<Simulator>;
export async function createSimulator(options: SimulatorOptions): Promise<Simulator> {
  refuseUnknownOptions(options, { ...ACQUISITION_OPTIONS, size: 1 });
  const setup = resolveSetup(options?.size, options);
  const solver = new Solver(await createGrid(options.size));
  // A rig without a domain may get one from each medium, and with it other operators.
  if (!('rig' in setup) || setup.rig.domain) solver.prepare(setup);
  return {
    simulate(medium, sampleOptions) {
      refuseUnknownOptions(sampleOptions, SAMPLE_OPTIONS);
      return solver.simulate(setup, medium, sampleOptions);
    },
  };
}

let shared: Solver | undefined;

/** The caller releases it. */
async function solverFor(size: number, setup: Setup): Promise<Solver> {
  const pool = poolFor(size);
  if (pool) return new Solver(await createGrid(size, undefined, pool));
  if (shared?.suits(size, setup)) return shared.retain();
  const solver = new Solver(await createGrid(size));
  shared?.release();
  shared = size <= REMEMBERED_SIZE ? solver.retain() : undefined;
  return solver;
}

/** Scattering data of one medium. Repeated calls with the same size and acquisition share their set-up. */
export function simulate(
  medium: Medium,
  options?: SimulateOptions & { rig?: undefined },
): Promise<RingMeasurement>;
export function simulate(
  medium: Medium,
  options: SimulateOptions & { rig: RigDescription },
): Promise<RigMeasurement>;
export function simulate(medium: Medium, options?: SimulateOptions): Promise<Measurement>;
export async function simulate(
  medium: Medium,
  options: SimulateOptions = {},
): Promise<Measurement> {
  refuseUnknownOptions(options, { ...ACQUISITION_OPTIONS, ...SAMPLE_OPTIONS });
  const setup = resolveSetup(medium?.size, options);
  const solver = await solverFor(medium.size, setup);
  const run = solver.run(setup, medium, options);
  const total = setup.frequencies.length;
  try {
    for (;;) {
      const step = run.next();
      options.onProgress?.({ stage: 'simulate', done: step.done ? total : step.value, total });
      if (step.done) return step.value;
      await breathe(options.signal);
    }
  } finally {
    solver.release();
  }
}
