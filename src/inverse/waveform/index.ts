import { checkInteger, checkMedium } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { isRing, nodeCoordinates } from '../../core/geometry.js';
import { relativeDistance } from '../../core/metrics.js';
import { warn } from '../../core/task.js';
import type { Measurement, Medium, Reconstructor, TaskOptions } from '../../core/types.js';
import { findWarnings, surveyMedium } from '../../forward/survey.js';
import { project, type Bounds } from '../../numerics/lbfgs.js';
import { chooseSize, domainOf, prepareMeasurement, toMedium } from '../setup.js';
import { toBands, type Band } from './bands.js';
import { createWaveformMisfit, type WaveformMisfit } from './misfit.js';
import { echoStrength } from './pair-weights.js';
import { planStages } from './schedule.js';
import { runStage, type Stage } from './stage.js';

export interface WaveformOptions {
  /** Nodes a side. By default that of `initial`, or enough for the highest frequency. */
  size?: number;
  /** An answer to refine. If it nearly explains the data, it changes only as far as they demand. */
  initial?: Medium;
  /** Bounds on the real part of η. By default it only has to stay above −1. */
  min?: number;
  max?: number;
  /** A multiple of the default weight, which follows the noise. 0 turns total variation off. */
  totalVariation?: number;
  /** The most iterations of the last stage. Each earlier stage gets a fifth as many. */
  iterations?: number;
  /** Also recover `etaImag`. True by default only if `initial` has it. */
  absorbing?: boolean;
}

const DEFAULT_MIN = -0.99;
const DEFAULT_ITERATIONS = 45;
/** Enough to learn the contrast's scale, which the total variation needs. */
const SCOUTING_ITERATIONS = 3;
/** A start with less misfit than this, noise aside, has its waves in the right cycle. */
const NEAR_MISFIT = 0.3;

function badOption(option: string, message: string): InputError {
  return new InputError('bad-option', message, { option });
}

function checkOptions({
  min = DEFAULT_MIN,
  max = Infinity,
  totalVariation = 1,
  iterations = 1,
}: WaveformOptions): void {
  for (const [name, bound] of Object.entries({ min, max })) {
    if (typeof bound !== 'number' || Number.isNaN(bound))
      throw badOption(name, `${name} must be a number, not ${bound}.`);
  }
  if (min >= max) throw badOption('max', `max (${max}) must be greater than min (${min}).`);
  if (!(Number.isFinite(totalVariation) && totalVariation >= 0)) {
    throw badOption('totalVariation', `totalVariation must be 0 or more, not ${totalVariation}.`);
  }
  checkInteger('iterations', iterations, 1);
}

/** A rig without a domain takes that of the initial medium, as it does in a simulation. */
function placeInitial(
  measurement: Measurement,
  initial: Medium,
  size = initial?.size,
): Measurement {
  checkMedium(initial);
  if (size !== initial.size) {
    throw badOption('size', `size is ${size}, but the initial medium has size ${initial.size}.`);
  }
  if (isRing(measurement) || !initial.domain) return measurement;
  const { domain = initial.domain } = measurement.rig;
  const [ours, theirs] = [domain, initial.domain].map((square) => nodeCoordinates(2, square));
  if (relativeDistance([...theirs.x, ...theirs.y], [...ours.x, ...ours.y]) > 1e-6) {
    throw badOption('initial', "The initial medium's domain is not the rig's.");
  }
  return { ...measurement, rig: { ...measurement.rig, domain } };
}

function boundsOf(
  { min = DEFAULT_MIN, max = Infinity }: WaveformOptions,
  nodes: number,
  channels: number,
): Bounds {
  return {
    lower: new Float64Array(channels * nodes).fill(min, 0, nodes),
    upper: new Float64Array(channels * nodes).fill(Infinity).fill(max, 0, nodes),
  };
}

type Settings = Omit<Stage, 'misfit' | 'anchor' | 'onIteration'> & Pick<TaskOptions, 'onProgress'>;

/** Reports the iterations of consecutive stages as one count. */
function createCounter({ onProgress }: Settings, limits: number[]) {
  const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);
  const total = sum(limits);
  return (index: number) => (done: number) =>
    onProgress?.({ stage: 'waveform inversion', done: sum(limits.slice(0, index)) + done, total });
}

async function isNear(
  misfit: WaveformMisfit,
  x: Float64Array,
  signal?: AbortSignal,
): Promise<boolean> {
  const { value } = await misfit.evaluate(x, signal);
  return value < NEAR_MISFIT ** 2 + (misfit.noise ?? 0) ** 2;
}

/** Polishes a start that nearly explains the data, and gives undefined for any other. */
async function polish(
  bands: Band[],
  start: Float64Array,
  settings: Settings,
): Promise<Float64Array | undefined> {
  const { size, iterations, signal } = settings;
  const misfit = await createWaveformMisfit(bands, size);
  try {
    if (!(await isNear(misfit, start, signal))) return undefined;
    const onIteration = createCounter(settings, [iterations])(0);
    const x = await runStage({ ...settings, misfit, anchor: start, onIteration }, start);
    onIteration(iterations);
    return x;
  } finally {
    misfit.release();
  }
}

/** Works up through the stages, from the lowest frequency. */
async function climb(
  stages: Band[][],
  start: Float64Array,
  settings: Settings,
): Promise<Float64Array> {
  const { size, iterations } = settings;
  const limits = stages.map((_, i) =>
    i < stages.length - 1 ? Math.ceil(iterations / 5) : iterations,
  );
  const counter = createCounter(settings, limits);
  let x = start;
  for (const [index, bands] of stages.entries()) {
    const stage = { ...settings, misfit: await createWaveformMisfit(bands, size) };
    try {
      if (index === 0)
        x = await runStage({ ...stage, variation: 0, iterations: SCOUTING_ITERATIONS }, x);
      x = await runStage({ ...stage, iterations: limits[index], onIteration: counter(index) }, x);
    } finally {
      stage.misfit.release();
    }
  }
  counter(stages.length)(0);
  return x;
}

/** Full-waveform inversion: the medium whose simulated data fit the measurement. */
export const invertWaveform: Reconstructor<WaveformOptions> = async (given, options = {}) => {
  const {
    initial,
    signal,
    onProgress,
    totalVariation = 1,
    iterations = DEFAULT_ITERATIONS,
  } = options;
  checkOptions(options);
  let measurement = prepareMeasurement(given);
  if (initial) measurement = placeInitial(measurement, initial, options.size);
  const size = chooseSize(measurement, initial?.size ?? options.size);
  const nodes = size * size;
  const channels = (options.absorbing ?? initial?.etaImag) ? 2 : 1;
  const bounds = boundsOf(options, nodes, channels);

  const bands = toBands(measurement, size);
  const useful = bands.filter(({ data }) => data.some(Boolean));
  const stages = planStages(useful);
  const echo = useful.length > 0 ? echoStrength(useful[useful.length - 1]) : 0;
  const settings = {
    size,
    bounds,
    echo,
    variation: totalVariation,
    iterations,
    signal,
    onProgress,
  };
  const values = new Float64Array(channels * nodes);
  // Where nothing scattered, the answer is empty whatever the start.
  const refining = initial && stages.length > 0;
  if (refining) {
    values.set(initial.eta);
    if (channels === 2 && initial.etaImag) values.set(initial.etaImag, nodes);
  }
  const start = project(values, bounds);
  const polished = refining ? await polish(stages[stages.length - 1], start, settings) : undefined;
  const x = polished ?? (await climb(stages, start, settings));

  const medium = toMedium(x, size, domainOf(measurement) ?? initial?.domain);
  for (const warning of findWarnings(medium, surveyMedium(medium), bands)) {
    if (warning.code === 'under-sampled') warn(options, warning);
  }
  return medium;
};
