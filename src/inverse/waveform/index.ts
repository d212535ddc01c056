import { badOption } from '../../core/errors.js';
import { isRing, nodeCoordinates, sinogramOf } from '../../core/geometry.js';
import { relativeDistance } from '../../core/metrics.js';
import { warn } from '../../core/task.js';
import type { Measurement, Medium } from '../../core/types.js';
import {
  chooseMaterial,
  type Material,
  type MaterialOptions,
} from '../../forward/materials/index.js';
import { ABOUT_THE_ANSWER, findWarnings } from '../../forward/survey.js';
import { changeOnGrid } from '../../measurement/known.js';
import { project } from '../../numerics/lbfgs.js';
import type { GridOptions, Invert, Position } from '../method.js';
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
import { polish, type Resuming } from './climb.js';
import { planStages } from './schedule.js';
import { search } from './search.js';
import type { Outcome } from './stage.js';
import { createUnknowns, type Unknowns } from './unknowns.js';

export interface WaveformOptions extends GridOptions, Pick<MaterialOptions, 'material'> {
  /** An answer to refine. If it nearly explains the data, it changes only as far as they demand. */
  initial?: Medium;
  /** Bounds on the real part of η. By default it stays above −1, and a permittivity at 1 or more. */
  min?: number;
  max?: number;
  /** A multiple of the default weight, which follows the noise. 0 turns total variation off. */
  totalVariation?: number;
  /** The most iterations of the last stage, which by default goes on while the fit improves. Each earlier stage gets a fifth as many. */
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

/** A checkpoint holds a material's maps, whatever unknowns a release makes of them. */
function inUnknowns({ position, onPosition }: Resuming, { fromMaps, toMaps }: Unknowns): Resuming {
  const changed = (from: Position, change: typeof toMaps): Position => ({
    ...from,
    start: change(from.start),
    x: change(from.x),
  });
  return {
    position: position && changed(position, fromMaps),
    onPosition: onPosition && ((reached) => onPosition(changed(reached, toMaps))),
  };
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
  const { initial, signal, onProgress, totalVariation = 1 } = options;
  const prepared = prepareMeasurement(given);
  const placed = initial ? placeInitial(prepared, initial, options.size) : prepared;
  const size = chooseSize(placed, initial?.size ?? options.size);
  const { measurement, change } = await changeOnGrid(placed, size, signal);
  const { known, calibrate, fromTotal, phaseless } = measurement;
  const material = chooseMaterial(measurement, options, initial ?? known);
  const ofKnown = known && material.toMaps(known);
  const unknowns = createUnknowns(material, size, options, ofKnown);
  const { bounds } = unknowns;
  if (known?.etaImag && !material.absorbing)
    throw badOption('absorbing', 'The known medium absorbs, so absorbing cannot be false.');

  const bands = toDataBands(measurement, size, unknowns, change);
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
    anchor: ofKnown && unknowns.fromMaps(ofKnown),
    scaleFree: calibrate && !fromTotal && !phaseless && !known,
    roughness: Math.min(Math.max(1, (measurement.tolerance ?? 0) / DEFAULT_TOLERANCE), ROUGHEST),
    iterations: options.iterations ?? material.effort * DEFAULT_ITERATIONS,
    patient: options.iterations === undefined,
    signal,
    onProgress,
  };
  // Where nothing scattered, the answer is empty whatever the start.
  const refining = initial && stages.length > 0;
  const first = refining
    ? material.toMaps(initial)
    : (ofKnown ?? (await rytovStart(measurement, size, material, signal)));
  const start = project(
    first ? unknowns.fromMaps(first) : new Float64Array(bounds.lower.length),
    bounds,
  );
  const resuming = inUnknowns(options, unknowns);
  async function invert(): Promise<Outcome> {
    const polished =
      refining && (await polish(stages[stages.length - 1], start, settings, resuming));
    return polished || search(stages, start, settings, resuming);
  }
  const { x, stop, history } = await invert().finally(() => own.dispose());

  const medium = material.toMedium(
    unknowns.toMaps(x),
    size,
    domainOf(measurement) ?? initial?.domain,
  );
  for (const warning of findWarnings(medium, bands)) {
    if (ABOUT_THE_ANSWER.includes(warning.code)) warn(options, warning);
  }
  return { medium, report: { stop, iterations: history.length, history } };
};
