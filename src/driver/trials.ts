// Rough inversions on a small grid, each under what some causes suppose.
import { evenlyChosen } from '../core/arrays.js';
import { digest } from '../core/digest.js';
import { EquiscatterError } from '../core/errors.js';
import type { RigMeasurement } from '../core/types.js';
import { isLossy } from '../forward/background.js';
import { materialNameOf, MATERIALS } from '../forward/materials/index.js';
import { wavelengthsAcross } from '../inverse/grid.js';
import { toProblem } from '../inverse/problem.js';
import { excessOf, isPoor } from '../inverse/score/fit.js';
import { fwi } from '../inverse/waveform/method.js';
import { described } from '../measurement/description.js';
import { withFewerSources } from '../measurement/select.js';
import { rootMeanSquare } from '../numerics/vectors.js';
import type { Attempts, DriverOptions } from './attempt.js';
import type { Evidence, RunTrial, Supposition } from './causes/cause.js';
import { finish } from './index.js';

export const TRIAL_ITERATIONS = 20;
/** A lossy bath lights the domain unevenly, which slows an inversion this much. */
const LOSSY_EFFORT = 3;
/** A trial is built on if it leaves under this share of the misfit, since one of two faults may do most of the harm. */
export const PROMISING = 0.8;
export const TRIAL_GRID = {
  frequencies: 3,
  sources: 24,
  nodesPerWavelength: 10,
  leastSize: 28,
  mostSize: 72,
};

const nodesFor = (measurement: RigMeasurement): number =>
  TRIAL_GRID.nodesPerWavelength * wavelengthsAcross(measurement);

export const trialSize = (measurement: RigMeasurement): number =>
  Math.max(TRIAL_GRID.leastSize, Math.round(nodesFor(measurement)));

/** Up to three of `frequencies` that a small grid can hold. */
export function forTrials(
  measurement: RigMeasurement,
  frequencies = measurement.frequencies,
): number[] {
  const held = frequencies.filter(
    (frequency) => nodesFor({ ...measurement, frequencies: [frequency] }) <= TRIAL_GRID.mostSize,
  );
  return evenlyChosen(
    held.sort((a, b) => a - b),
    TRIAL_GRID.frequencies,
  );
}

export const supposedOptions = (supposed: Supposition[]): DriverOptions & { select?: number[] } =>
  Object.assign({}, ...supposed.map(({ options }) => options));

/** Runs trials on the data of `evidence`. One that starts afresh is run once only. */
export function trialsOn(evidence: Evidence, attempts: Attempts): RunTrial {
  const { medium, min, signal } = evidence;
  const recorded = withFewerSources(evidence.measurement, TRIAL_GRID.sources);

  const run: RunTrial = async (supposed, start) => {
    const given = supposedOptions(supposed);
    const select = forTrials(recorded, given.select);
    if (select.length === 0) return undefined;
    const { measurement: calibrated } = await described(recorded, { ...given, select, signal });
    const measurement = calibrated as RigMeasurement;
    const { material = materialNameOf(medium) } = given;
    const size = trialSize(measurement);
    const options = {
      material,
      absorbing: !!(medium.etaImag || given.absorbing || MATERIALS[material].dispersive),
      min: given.min ?? min,
      size,
      iterations:
        TRIAL_ITERATIONS *
        (MATERIALS[material].effort ?? (isLossy(measurement.rig) ? LOSSY_EFFORT : 1)),
    };
    const fits = start?.size === size && start.domain?.side === measurement.rig.domain?.side;
    const trialOf = supposed.map(({ cause }) => cause.id).join(' and ') || 'none';
    const candidate = { method: fwi, problem: toProblem(measurement, options), trialOf };
    const first = await attempts.run({ ...candidate, ...(fits && { start: { medium: start } }) });
    // Other starts take several trials' time, and mend only a fit that has come some way.
    const rough = await first.score();
    const isVain = isPoor(rough) && excessOf(rough) > PROMISING * excessOf(evidence);
    const best = isVain ? first : await finish(first, attempts);
    const score = await best.score();
    if ('failure' in score) return undefined;
    // A wrong supposition can pass for noise, which must not excuse its misfit.
    const [ours, stated] = [score.noise, evidence.noise];
    const noise = ours && stated && rootMeanSquare(stated) < rootMeanSquare(ours) ? stated : ours;
    const excess = excessOf({ misfit: score.misfit, noise });
    return { ...score, measurement, medium: best.answer.medium, supposed, excess };
  };

  const earlier = new Map<string, ReturnType<RunTrial>>();
  return (supposed, start) => {
    const key = digest(supposedOptions(supposed));
    const trial =
      (!start && earlier.get(key)) ||
      run(supposed, start).catch((error) => {
        if (signal?.aborted || !(error instanceof EquiscatterError)) throw error;
        return undefined;
      });
    if (!start) earlier.set(key, trial);
    return trial;
  };
}
