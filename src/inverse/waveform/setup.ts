// A problem in the terms of waveform inversion: groups of frequencies, unknowns and their bounds.
import { badOption } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { Medium } from '../../core/types.js';
import { chooseMaterial, type Material } from '../../forward/materials/index.js';
import { ABOUT_THE_ANSWER, findWarnings } from '../../forward/survey.js';
import { looseFactors } from '../../measurement/factors.js';
import { changeOnGrid } from '../../measurement/known.js';
import { project } from '../../numerics/lbfgs.js';
import { chooseSize, coarseSamplingOf, wavelengthsAcross } from '../grid.js';
import type { Answer, Task } from '../method.js';
import { type DataBand, toDataBands } from '../misfit/bands.js';
import { echoStrength } from '../misfit/pair-weights.js';
import { LocalWorker } from '../misfit/worker.js';
import type { Problem } from '../problem.js';
import { DEFAULT_TOLERANCE } from '../score/fit.js';
import type { Settings } from './continuation.js';
import type { Outcome } from './descent.js';
import type { WaveformOptions } from './method.js';
import { planGroups } from './schedule.js';
import { createUnknowns, type Unknowns } from './unknowns.js';

const DEFAULT_ITERATIONS = 45;
/** A tolerance raised further is meant to quiet a warning, and says nothing of the rig. */
const ROUGHEST = 3;

export interface Inversion {
  /** None if nothing scattered. */
  groups: DataBand[][];
  settings: Settings;
  material: Material;
  unknowns: Unknowns;
  /** The unknowns of a medium, or of none, within the bounds. */
  unknownsOf(medium?: Medium): Float64Array;
  /** On the inversion's grid. */
  known?: Medium;
}

/** Sets the inversion up for `minimise`, and makes an answer of the outcome, if there is one. The answer is of the same kind as `like`. */
export async function withInversion<Result extends Outcome | undefined>(
  problem: Problem<WaveformOptions>,
  task: Task,
  like: Medium | undefined,
  minimise: (inversion: Inversion) => Promise<Result>,
): Promise<Answer | Exclude<Result, Outcome>> {
  const { options } = problem;
  const { signal, onProgress, helpers = [] } = task;
  const size = chooseSize({ ...problem, size: like?.size ?? problem.size });
  const { measurement, change } = await changeOnGrid(problem.measurement, size, signal);
  const { known } = measurement;
  const material = chooseMaterial(measurement, options, like ?? known);
  if (known?.etaImag && !material.absorbing)
    throw badOption('absorbing', 'The known medium absorbs, so absorbing cannot be false.');
  const ofKnown = known && material.toMaps(known);
  const unknowns = createUnknowns(material, size, options, ofKnown);
  const { bounds, fromMaps, toMaps } = unknowns;
  const unknownsOf = (medium?: Medium): Float64Array =>
    project(medium ? fromMaps(material.toMaps(medium)) : bounds.lower.map(() => 0), bounds);

  const bands = toDataBands(measurement, size, unknowns, change);
  const useful = bands.filter((band) => band.change.some(Boolean));
  const own = new LocalWorker();
  const settings = {
    size,
    bounds,
    echo: useful.length > 0 ? echoStrength(useful[useful.length - 1]) : 0,
    sampling: (size - 1) / wavelengthsAcross(measurement),
    coarseSampling: coarseSamplingOf(measurement, size),
    // This thread's is last, so that the others have their work before it starts on its own.
    workers: [...helpers, own],
    variation: options.totalVariation ?? 1,
    anchor: ofKnown && fromMaps(ofKnown),
    scaleFree: !!looseFactors(measurement),
    roughness: Math.min(Math.max(1, (measurement.tolerance ?? 0) / DEFAULT_TOLERANCE), ROUGHEST),
    iterations: options.iterations ?? material.effort * DEFAULT_ITERATIONS,
    mapsAlike: material.effort > 1,
    patient: options.iterations === undefined,
    signal,
    onProgress,
  };
  const inversion = { groups: planGroups(useful), settings, material, unknowns, unknownsOf, known };
  const outcome = await minimise(inversion).finally(() => own.dispose());
  if (!outcome) return outcome as Exclude<Result, Outcome>;

  const { x, stop, history } = outcome;
  const medium = material.toMedium(toMaps(x), size, measurement.rig.domain ?? like?.domain);
  for (const warning of findWarnings(medium, bands))
    if (ABOUT_THE_ANSWER.includes(warning.code)) warn(task, warning);
  return { medium, report: { stop, iterations: history.length, history } };
}
