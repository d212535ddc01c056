import { badOption } from '../../core/errors.js';
import { isRing, nodeCoordinates, sinogramOf } from '../../core/geometry.js';
import { relativeDistance } from '../../core/metrics.js';
import { warn } from '../../core/task.js';
import type { Measurement, Medium } from '../../core/types.js';
import { chooseMaterial, type Material } from '../../forward/materials/index.js';
import { findWarnings } from '../../forward/survey.js';
import { changeOnGrid } from '../../measurement/known.js';
import { project, type Bounds } from '../../numerics/lbfgs.js';
import type { GridOptions, Invert } from '../method.js';
import { toDataBands } from '../misfit/bands.js';
import { echoStrength } from '../misfit/pair-weights.js';
import { LocalShare } from '../misfit/share.js';
import {
  chooseSize,
  coarseSamplingOf,
  DEFAULT_TOLERANCE,
  domainOf,
  prepareMeasurement,
  wavelengthsAcross,
} from '../setup.js';
import { polish } from './climb.js';
import { planStages } from './schedule.js';
import { search } from './search.js';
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

function boundsOf({ ranges }: Material, nodes: number): Bounds {
  const [[min, max]] = ranges;
  if (min >= max) throw badOption('max', `max (${max}) must be greater than min (${min}).`);
  const [lower, upper] = [0, 1].map((end) =>
    new Float64Array(ranges.length * nodes).map((_, i) => ranges[Math.floor(i / nodes)][end]),
  );
  return { lower, upper };
}

/** An object that fills a sinogram delays the wave by many cycles, so an empty start would skip some. */
async function rytovStart(
  measurement: Measurement,
  size: number,
  material: Material,
  signal?: AbortSignal,
): Promise<Float64Array | undefined> {
  if (!sinogramOf(measurement)) return undefined;
  const { runRytov } = await import('../rytov/index.js');
  const { medium } = await runRytov(measurement, {
    size,
    absorbing: material.absorbing,
    signal,
    onWarning() {},
  });
  return material.toMaps(medium);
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
  const material = chooseMaterial(measurement, options, initial ?? known);
  const bounds = boundsOf(material, size * size);
  if (known?.etaImag && !material.absorbing)
    throw badOption('absorbing', 'The known medium absorbs, so absorbing cannot be false.');

  const bands = toDataBands(measurement, size, material, change);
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
    coarseSampling: coarseSamplingOf(measurement, size),
    // This thread's is last, so that the others have their work before it starts on its own.
    shares: [...(options.helpers ?? []), own],
    variation: totalVariation,
    anchor: known && material.toMaps(known),
    scaleFree: calibrate && !fromTotal && !known,
    roughness: Math.min(Math.max(1, (measurement.tolerance ?? 0) / DEFAULT_TOLERANCE), ROUGHEST),
    iterations,
    signal,
    onProgress,
  };
  // Where nothing scattered, the answer is empty whatever the start.
  const refining = initial && stages.length > 0;
  const first = refining
    ? material.toMaps(initial)
    : (settings.anchor ?? (await rytovStart(measurement, size, material, signal)));
  const start = project(first ?? new Float64Array(bounds.lower.length), bounds);
  async function invert(): Promise<Outcome> {
    const polished =
      refining && (await polish(stages[stages.length - 1], start, settings, options));
    return polished || search(stages, start, settings, options);
  }
  const { x, stop, history } = await invert().finally(() => own.dispose());

  const medium = material.toMedium(x, size, domainOf(measurement) ?? initial?.domain);
  for (const warning of findWarnings(medium, bands)) {
    if (warning.code === 'under-sampled') warn(options, warning);
  }
  return { medium, report: { stop, iterations: history.length, history } };
};
