import { badOption } from '../../core/errors.js';
import { isRing, nodeCoordinates } from '../../core/geometry.js';
import { relativeDistance } from '../../core/metrics.js';
import { warn } from '../../core/task.js';
import type { Measurement, Medium, TaskOptions } from '../../core/types.js';
import { findWarnings, surveyMedium } from '../../forward/survey.js';
import { project, type Bounds } from '../../numerics/lbfgs.js';
import type { Invert } from '../method.js';
import { chooseSize, domainOf, prepareMeasurement, toMedium } from '../setup.js';
import { toDataBands, type DataBand } from './bands.js';
import { createWaveformMisfit, type WaveformMisfit } from './misfit.js';
import { echoStrength } from './pair-weights.js';
import { planStages } from './schedule.js';
import { type Outcome, runStage, type Stage } from './stage.js';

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

/** A rig without a domain takes that of the initial medium, as it does in a simulation. */
function placeInitial(
  measurement: Measurement,
  initial: Medium,
  size = initial?.size,
): Measurement {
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
  if (min >= max) throw badOption('max', `max (${max}) must be greater than min (${min}).`);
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
  bands: DataBand[],
  start: Float64Array,
  settings: Settings,
): Promise<Outcome | undefined> {
  const { size, iterations, signal } = settings;
  const misfit = await createWaveformMisfit(bands, size);
  try {
    if (!(await isNear(misfit, start, signal))) return undefined;
    const onIteration = createCounter(settings, [iterations])(0);
    const outcome = await runStage({ ...settings, misfit, anchor: start, onIteration }, start);
    onIteration(iterations);
    return outcome;
  } finally {
    misfit.release();
  }
}

/** Works up through the stages, from the lowest frequency. */
async function climb(
  stages: DataBand[][],
  start: Float64Array,
  settings: Settings,
): Promise<Outcome> {
  const { size, iterations } = settings;
  const limits = stages.map((_, i) =>
    i < stages.length - 1 ? Math.ceil(iterations / 5) : iterations,
  );
  const counter = createCounter(settings, limits);
  let outcome: Outcome = { x: start, stop: 'converged', history: [] };
  async function advance(stage: Stage): Promise<void> {
    const next = await runStage(stage, outcome.x);
    outcome = { ...next, history: [...outcome.history, ...next.history] };
  }
  for (const [index, bands] of stages.entries()) {
    const stage = { ...settings, misfit: await createWaveformMisfit(bands, size) };
    try {
      if (index === 0) await advance({ ...stage, variation: 0, iterations: SCOUTING_ITERATIONS });
      await advance({ ...stage, iterations: limits[index], onIteration: counter(index) });
    } finally {
      stage.misfit.release();
    }
  }
  counter(stages.length)(0);
  return outcome;
}

export const runWaveformInversion: Invert<WaveformOptions> = async (given, options) => {
  const {
    initial,
    signal,
    onProgress,
    totalVariation = 1,
    iterations = DEFAULT_ITERATIONS,
  } = options;
  let measurement = prepareMeasurement(given);
  if (initial) measurement = placeInitial(measurement, initial, options.size);
  const size = chooseSize(measurement, initial?.size ?? options.size);
  const nodes = size * size;
  const channels = (options.absorbing ?? initial?.etaImag) ? 2 : 1;
  const bounds = boundsOf(options, nodes, channels);

  const bands = toDataBands(measurement, size);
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
  const { x, stop, history } = polished ?? (await climb(stages, start, settings));

  const medium = toMedium(x, size, domainOf(measurement) ?? initial?.domain);
  for (const warning of findWarnings(medium, surveyMedium(medium), bands)) {
    if (warning.code === 'under-sampled') warn(options, warning);
  }
  return { medium, report: { stop, iterations: history.length, history } };
};
