import { checkArray, checkFrequencies, checkInteger, checkMedium } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { defaultFrequencies, pairCounts } from '../core/geometry.js';
import { breathe, warn } from '../core/task.js';
import type {
  Domain,
  Measurement,
  Medium,
  Rig,
  RigMeasurement,
  RingMeasurement,
  TaskOptions,
} from '../core/types.js';
import type { HelmholtzGrid } from '../wasm/helmholtz.js';
import { addNoise, checkNoise } from './noise.js';
import { checkSize, createGrid, REMEMBERED_SIZE } from './operator.js';
import { type Acquisition, checkDomain, checkRig, toUnitRigs, type UnitRig } from './rig.js';
import { Scattering } from './scattering.js';
import { findWarnings, surveyMedium } from './survey.js';

/** Complex values in one measurement: 1 GiB. */
const MAX_DATA_VALUES = 2 ** 27;

/** A ring, or a rig in place of `angles` and `radius`. */
export interface AcquisitionOptions {
  /** For a ring, (2.5, 5, 10) × size / 80 by default. */
  frequencies?: number[];
  /** The medium's size by default. */
  angles?: number;
  /** Far field by default. */
  radius?: number;
  rig?: Rig;
  /** With a rig: [source, receiver], 0 for pairs to leave out. Their data are zero. */
  measured?: Uint8Array;
}

export interface SampleOptions extends Pick<TaskOptions, 'onWarning'> {
  /** The level for `addNoise`, which also takes `seed` and `index`. */
  noise?: number;
  seed?: number;
  index?: number;
}

export type SimulateOptions = AcquisitionOptions & SampleOptions & TaskOptions;
export type SimulatorOptions = AcquisitionOptions & { size: number };

/** Simulates many media of one size. A result never depends on the media before it. */
export interface Simulator<M extends Measurement = Measurement> {
  simulate(medium: Medium, options?: SampleOptions): M;
}

type Setup = Acquisition & { measured?: Uint8Array };

function resolveSetup(size: number, options: AcquisitionOptions): Setup {
  checkSize(size);
  const { rig, angles, radius, measured } = options;
  if (rig ? angles !== undefined || radius !== undefined : measured) {
    throw new InputError(
      'bad-option',
      'Give angles and radius for a ring, or rig and measured, not both.',
    );
  }
  if (rig) checkRig(rig);
  else checkInteger('angles', angles ?? size, 1);
  const physical = rig && (rig.speed !== undefined || rig.domain);
  if (physical && !options.frequencies) {
    throw new InputError('bad-option', 'A rig with a speed or a domain needs frequencies.');
  }
  const frequencies = options.frequencies ?? defaultFrequencies(size);
  checkFrequencies(frequencies);
  const setup: Setup = rig
    ? { frequencies, rig, ...(measured && { measured }) }
    : { frequencies, angles: angles ?? size, radius: radius ?? Infinity };
  const { sources, receivers } = pairCounts(setup as Measurement);
  if (measured) checkArray('measured', measured, [sources, receivers]);
  if (frequencies.length * sources * receivers > MAX_DATA_VALUES) {
    throw new InputError(
      'too-large',
      `${frequencies.length} frequencies × ${sources} sources × ${receivers} receivers ` +
        `is more than the ${MAX_DATA_VALUES} values that a measurement can hold.`,
    );
  }
  return structuredClone(setup);
}

function sameDomain(a: Domain, b: Domain): boolean {
  const [first, second] = [a, b].map(({ side, centre = [0, 0] }) => [side, ...centre]);
  return first.every((value, i) => Math.abs(value - second[i]) <= 1e-6 * a.side);
}

/** A rig without a domain takes the medium's. A ring always measures in sides of the domain. */
function placeMedium(setup: Setup, { domain }: Medium): Setup {
  if (!('rig' in setup) || !domain) return setup;
  checkDomain(domain);
  if (!setup.rig.domain) return { ...setup, rig: { ...setup.rig, domain } };
  if (sameDomain(setup.rig.domain, domain)) return setup;
  throw new InputError(
    'bad-option',
    `The medium's domain ${JSON.stringify(domain)} is not the rig's, ${JSON.stringify(setup.rig.domain)}.`,
  );
}

function keyOf(setup: Setup): string {
  // The radius is spelt out because JSON turns Infinity and NaN alike into null.
  const layout = 'rig' in setup ? setup.rig : `${setup.angles} ${setup.radius}`;
  return JSON.stringify([setup.frequencies, layout]);
}

/** A grid, and the operators of the acquisition that it served last. */
class Solver {
  private last?: { key: string; rigs: UnitRig[]; frequencies: Scattering[] };

  constructor(private readonly grid: HelmholtzGrid) {}

  suits(size: number, setup: Setup): boolean {
    return size === this.grid.size && (!this.grid.isFull || this.last?.key === keyOf(setup));
  }

  prepare(setup: Setup): { rigs: UnitRig[]; frequencies: Scattering[] } {
    const key = keyOf(setup);
    if (this.last?.key !== key) {
      const rigs = toUnitRigs(setup, this.grid.size);
      this.last = { key, rigs, frequencies: rigs.map((rig) => new Scattering(this.grid, rig)) };
    }
    return this.last;
  }

  /** Pauses before each frequency, when nothing of this run is in the grid's memory. */
  *run(given: Setup, medium: Medium, options: SampleOptions): Generator<number, Measurement> {
    checkMedium(medium);
    if (medium.size !== this.grid.size) {
      throw new InputError(
        'bad-shape',
        `The medium has size ${medium.size}, but the simulator is for size ${this.grid.size}.`,
      );
    }
    const noise = { level: options.noise ?? 0, seed: options.seed, index: options.index };
    checkNoise(noise);
    const setup = placeMedium(given, medium);
    const { rigs, frequencies } = this.prepare(setup);
    const survey = surveyMedium(medium);
    for (const warning of findWarnings(medium, survey, rigs)) warn(options, warning);

    const pairs = rigs[0].sources.amplitudes.length * rigs[0].receivers.amplitudes.length;
    const data = new Float32Array(2 * pairs * rigs.length);
    for (const [f, scattering] of frequencies.entries()) {
      yield f;
      const values = data.subarray(2 * pairs * f, 2 * pairs * (f + 1));
      scattering.measure(
        scattering.operator.factor(medium.eta, medium.etaImag),
        survey.radius,
        values,
      );
      setup.measured?.forEach((present, pair) => present || values.fill(0, 2 * pair, 2 * pair + 2));
    }
    const measurement = { ...structuredClone(setup), data };
    return noise.level ? addNoise(measurement, noise) : measurement;
  }
}

export function createSimulator(
  options: SimulatorOptions & { rig?: undefined },
): Promise<Simulator<RingMeasurement>>;
export function createSimulator(
  options: SimulatorOptions & { rig: Rig },
): Promise<Simulator<RigMeasurement>>;
export function createSimulator(options: SimulatorOptions): Promise<Simulator>;
export async function createSimulator(options: SimulatorOptions): Promise<Simulator> {
  const setup = resolveSetup(options?.size, options);
  const solver = new Solver(await createGrid(options.size));
  // A rig without a domain may get one from each medium, and with it other operators.
  if (!('rig' in setup) || setup.rig.domain) solver.prepare(setup);
  return {
    simulate(medium, sampleOptions = {}) {
      const run = solver.run(setup, medium, sampleOptions);
      for (;;) {
        const step = run.next();
        if (step.done) return step.value;
      }
    },
  };
}

let shared: Solver | undefined;

async function solverFor(size: number, setup: Setup): Promise<Solver> {
  const solver = shared?.suits(size, setup) ? shared : new Solver(await createGrid(size));
  shared = size <= REMEMBERED_SIZE ? solver : undefined;
  return solver;
}

/** Scattering data of one medium. Repeated calls with the same size and acquisition share their set-up. */
export function simulate(
  medium: Medium,
  options?: SimulateOptions & { rig?: undefined },
): Promise<RingMeasurement>;
export function simulate(
  medium: Medium,
  options: SimulateOptions & { rig: Rig },
): Promise<RigMeasurement>;
export function simulate(medium: Medium, options?: SimulateOptions): Promise<Measurement>;
export async function simulate(
  medium: Medium,
  options: SimulateOptions = {},
): Promise<Measurement> {
  const setup = resolveSetup(medium?.size, options);
  const solver = await solverFor(medium.size, setup);
  const run = solver.run(setup, medium, options);
  const total = setup.frequencies.length;
  for (;;) {
    const step = run.next();
    options.onProgress?.({ stage: 'simulate', done: step.done ? total : step.value, total });
    if (step.done) return step.value;
    await breathe(options.signal);
  }
}
