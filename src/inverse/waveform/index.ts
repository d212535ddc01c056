import { toChannels, toMedium } from '../../core/channels.js';
import { badOption } from '../../core/errors.js';
import { isRing, nodeCoordinates, sinogramOf } from '../../core/geometry.js';
import { relativeDistance } from '../../core/metrics.js';
import { warn } from '../../core/task.js';
import type { Measurement, Medium } from '../../core/types.js';
import { isLossy } from '../../forward/background.js';
import { rigOf } from '../../forward/rig.js';
import { findWarnings, surveyMedium } from '../../forward/survey.js';
import { changeOnGrid } from '../../measurement/known.js';
import { project, type Bounds } from '../../numerics/lbfgs.js';
import type { GridOptions, Invert } from '../method.js';
import {
  chooseSize,
  DEFAULT_TOLERANCE,
  domainOf,
  prepareMeasurement,
  wavelengthsAcross,
} from '../setup.js';
import { toDataBands } from './bands.js';
import { polish } from './climb.js';
import { echoStrength } from './pair-weights.js';
import { planStages } from './schedule.js';
import { search } from './search.js';
import { LocalShare } from './share.js';
import type { Outcome } from './stage.js';

export interface WaveformOptions extends GridOptions {
  /** An answer to refine. If it nearly explains the data, it changes only as far as they demand. */
  initial?: Medium;
  /** Bounds on the real part of η. By default it only has to stay above −1. */
  min?: number;
  max?: number;
  /** A multiple of the default weight, which follows the noise. 0 turns total variation off. */
  totalVariation?: number;
  /** The most iterations of the last stage. Each earlier stage gets a fifth as many. */
  iterations?: number;
}

const DEFAULT_MIN = -0.99;
const DEFAULT_ITERATIONS = 45;
/** A tolerance raised further is meant to quiet a warning, and says nothing of the rig. */
const ROUGHEST = 3;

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
  lossy: boolean,
): Bounds {
  if (min >= max) throw badOption('max', `max (${max}) must be greater than min (${min}).`);
  return {
    // In a lossy background, an object that absorbs less has a negative imaginary part.
    lower: new Float64Array(channels * nodes).fill(lossy ? -Infinity : 0).fill(min, 0, nodes),
    upper: new Float64Array(channels * nodes).fill(Infinity).fill(max, 0, nodes),
  };
}

/** An object that fills a sinogram delays the wave by many cycles, so an empty start would skip some. */
async function rytovStart(
  measurement: Measurement,
  size: number,
  channels: number,
  signal?: AbortSignal,
): Promise<Float64Array | undefined> {
  if (!sinogramOf(measurement)) return undefined;
  const { runRytov } = await import('../rytov/index.js');
  const { medium } = await runRytov(measurement, {
    size,
    absorbing: channels === 2,
    signal,
    onWarning() {},
  });
  return toChannels(medium, channels);
}

export const runWaveformInversion: Invert<WaveformOptions> = async (given, options) => {
  const {
    initial,
    signal,
    onProgress,
    totalVariation = 1,
    iterations = DEFAULT_ITERATIONS,
  } = options;
  const prepared = prepareMeasurement(given);
  const placed = initial ? placeInitial(prepared, initial, options.size) : prepared;
  const size = chooseSize(placed, initial?.size ?? options.size);
  const { measurement, change } = await changeOnGrid(placed, size, signal);
  const { known, calibrate, fromTotal } = measurement;
  const lossy = isLossy(rigOf(measurement));
  const channels = (options.absorbing ?? (lossy || (initial ?? known)?.etaImag)) ? 2 : 1;
  const bounds = boundsOf(options, size * size, channels, lossy);
  if (known?.etaImag && channels === 1)
    throw badOption('absorbing', 'The known medium absorbs, so absorbing cannot be false.');

  const bands = toDataBands(measurement, size, change);
  const useful = bands.filter((band) => band.change.some(Boolean));
  const stages = planStages(useful);
  const echo = useful.length > 0 ? echoStrength(useful[useful.length - 1]) : 0;
  const sampling = (size - 1) / wavelengthsAcross(measurement);
  const own = new LocalShare();
  const settings = {
    size,
    bounds,
    echo,
    sampling,
    // A coarser grid's error in a known medium's scattering would pass for a change.
    coarseSampling: known ? undefined : sampling,
    // This thread's is last, so that the others have their work before it starts on its own.
    shares: [...(options.helpers ?? []), own],
    variation: totalVariation,
    anchor: known && toChannels(known, channels),
    scaleFree: calibrate && !fromTotal && !known,
    roughness: Math.min(Math.max(1, (measurement.tolerance ?? 0) / DEFAULT_TOLERANCE), ROUGHEST),
    iterations,
    signal,
    onProgress,
  };
  // Where nothing scattered, the answer is empty whatever the start.
  const refining = initial && stages.length > 0;
  const first = refining
    ? toChannels(initial, channels)
    : (settings.anchor ?? (await rytovStart(measurement, size, channels, signal)));
  const start = project(first ?? new Float64Array(channels * size * size), bounds);
  async function invert(): Promise<Outcome> {
    const polished =
      refining && (await polish(stages[stages.length - 1], start, settings, options));
    return polished || search(stages, start, settings, options);
  }
  const { x, stop, history } = await invert().finally(() => own.dispose());

  const medium = toMedium(x, size, domainOf(measurement) ?? initial?.domain);
  for (const warning of findWarnings(medium, surveyMedium(medium), bands)) {
    if (warning.code === 'under-sampled') warn(options, warning);
  }
  return { medium, report: { stop, iterations: history.length, history } };
};
