import { checkInteger, checkMedium } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { isRing, nodeCoordinates } from '../core/geometry.js';
import { relativeDistance } from '../core/metrics.js';
import { warn } from '../core/task.js';
import type { Measurement, Medium, Progress, Reconstructor } from '../core/types.js';
import { findWarnings, surveyMedium } from '../forward/survey.js';
import { toBands } from './bands.js';
import { project, type Bounds } from './lbfgs.js';
import { chooseSize, domainOf, prepareMeasurement, toMedium } from './setup.js';
import { planStages } from './stages.js';
import { createWaveformMisfit } from './waveform-misfit.js';
import { runStage } from './waveform-stage.js';

export interface WaveformOptions {
  /** Nodes a side. By default that of `initial`, or enough for the highest frequency. */
  size?: number;
  /** An answer to refine. It changes only as far as the data demand. */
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
const DEFAULT_ITERATIONS = 80;
/** Enough to learn the contrast's scale, which the total variation needs. */
const SCOUTING_ITERATIONS = 3;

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

/** Full-waveform inversion: the medium whose simulated data fit the measurement. */
export const invertWaveform: Reconstructor<WaveformOptions> = async (given, options = {}) => {
  const { initial, signal, totalVariation = 1, iterations = DEFAULT_ITERATIONS } = options;
  checkOptions(options);
  let measurement = prepareMeasurement(given);
  if (initial) measurement = placeInitial(measurement, initial, options.size);
  const size = chooseSize(measurement, initial?.size ?? options.size);
  const nodes = size * size;
  const channels = (options.absorbing ?? initial?.etaImag) ? 2 : 1;
  const bounds = boundsOf(options, nodes, channels);

  const bands = toBands(measurement, size);
  const stages = planStages(bands.filter(({ data }) => data.some(Boolean)));
  let x: Float64Array = new Float64Array(channels * nodes);
  if (initial && stages.length > 0) {
    x.set(initial.eta);
    if (channels === 2 && initial.etaImag) x.set(initial.etaImag, nodes);
  }
  x = project(x, bounds);
  const anchor = initial && x.some(Boolean) ? x : undefined;

  const limits = stages.map((_, i) =>
    i < stages.length - 1 ? Math.ceil(iterations / 5) : iterations,
  );
  const total = limits.reduce((sum, limit) => sum + limit, 0);
  let finished = 0;
  for (const [index, stageBands] of stages.entries()) {
    const stage = {
      misfit: await createWaveformMisfit(stageBands, size),
      nodesPerWavelength: (2 * Math.PI * (size - 1)) / stageBands[stageBands.length - 1].omega,
      variation: totalVariation,
      iterations: limits[index],
      ...{ size, bounds, anchor, signal },
      onIteration: (done: number, misfit: number) =>
        options.onProgress?.({
          stage: 'waveform inversion',
          done: finished + done,
          total,
          misfit,
        } as Progress),
    };
    if (index === 0 && !anchor) {
      x = await runStage(
        { ...stage, variation: 0, iterations: SCOUTING_ITERATIONS, onIteration() {} },
        x,
      );
    }
    x = await runStage(stage, x);
    finished += limits[index];
  }
  options.onProgress?.({ stage: 'waveform inversion', done: total, total });

  const medium = toMedium(x, size, domainOf(measurement) ?? initial?.domain);
  for (const warning of findWarnings(medium, surveyMedium(medium), bands)) {
    if (warning.code === 'under-sampled') warn(options, warning);
  }
  return medium;
};
