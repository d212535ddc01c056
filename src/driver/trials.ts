// Rough inversions on a small grid, each under what one cause supposes. A cause is borne out if its trial wins clearly.
import { evenlyChosen } from '../core/arrays.js';
import { EquiscatterError } from '../core/errors.js';
import type { RigMeasurement } from '../core/types.js';
import { materialNameOf, MATERIALS } from '../forward/materials/index.js';
import { wavelengthsAcross } from '../inverse/grid.js';
import { toProblem } from '../inverse/problem.js';
import { CLEAR_WIN, excessOf, isPoor } from '../inverse/score/fit.js';
import { fwi } from '../inverse/waveform/method.js';
import { createCalibration } from '../measurement/calibrate.js';
import { incidentData } from '../measurement/incident.js';
import { withFrequencies } from '../measurement/select.js';
import { combined } from '../numerics/vectors.js';
import type { Attempts } from './attempt.js';
import type { Assumption, Evidence, Finding, Trial, TriedCause } from './causes/cause.js';
import { solve } from './index.js';

export const TRIAL_ITERATIONS = 20;
const TRIAL_GRID = { frequencies: 3, nodesPerWavelength: 10, leastSize: 28, mostSize: 72 };
/** A trial with unknown factors runs from up to four starts, so a fair plain one gets this many iterations. */
const EQUAL_EFFORT = 4 * TRIAL_ITERATIONS;
/** After a trial this good, noise aside, no other is run. */
const CONCLUSIVE_MISFIT = 0.012;
/** A second cause is named if its misfit is within this factor of the best. */
const RIVAL = 1.5;

const nodesFor = (measurement: RigMeasurement): number =>
  TRIAL_GRID.nodesPerWavelength * wavelengthsAcross(measurement);

/** Up to three frequencies that a small grid can hold, or nothing if there are none. */
function forTrials(measurement: RigMeasurement): RigMeasurement | undefined {
  const { frequencies } = measurement;
  const held = [...frequencies.keys()]
    .filter(
      (f) => nodesFor({ ...measurement, frequencies: [frequencies[f]] }) <= TRIAL_GRID.mostSize,
    )
    .sort((a, b) => frequencies[a] - frequencies[b]);
  if (held.length === 0) return undefined;
  return withFrequencies(measurement, evenlyChosen(held, TRIAL_GRID.frequencies));
}

/** Gives nothing if the assumption leads to no answer. */
async function runTrial(
  trialOf: string,
  { measurement, options: assumed }: Assumption,
  { medium }: Evidence,
  attempts: Attempts,
): Promise<Trial | undefined> {
  const { material = materialNameOf(medium) } = assumed ?? {};
  const options = {
    material,
    absorbing: !!medium.etaImag,
    size: Math.max(TRIAL_GRID.leastSize, Math.round(nodesFor(measurement))),
    iterations: TRIAL_ITERATIONS * (MATERIALS[material].effort ?? 1),
    ...assumed,
  };
  try {
    const problem = toProblem(measurement, options);
    const best = await solve({ method: fwi, problem, trialOf }, attempts);
    const score = await best.score();
    return 'failure' in score ? undefined : { ...score, measurement, medium: best.answer.medium };
  } catch (error) {
    if (error instanceof EquiscatterError) return undefined;
    throw error;
  }
}

export interface Suspect extends Finding {
  cause: TriedCause;
  trial: Trial;
}

/** The cause that the trials point to, if any, and one that fits almost as well. */
export async function tryCauses(
  causes: TriedCause[],
  evidence: Evidence,
  attempts: Attempts,
): Promise<{ best: Suspect; rival?: Suspect } | undefined> {
  const measurement = forTrials(evidence.measurement);
  if (!measurement) return undefined;
  const poor = isPoor(evidence);
  // All are held against one noise, that of the data as they were given.
  const excess = (trial?: Pick<Trial, 'misfit'>): number =>
    trial ? excessOf({ misfit: trial.misfit, noise: evidence.noise }) : Infinity;
  const plainExcess = async (iterations: number): Promise<number> =>
    excess(await runTrial('none', { measurement, options: { iterations } }, evidence, attempts));
  const plain = Math.min(excess(evidence), await plainExcess(TRIAL_ITERATIONS));

  // Total fields if they were, so that each trial calibrates them afresh.
  const { fromTotal: total } = measurement;
  const data = total ? combined(measurement.data, 1, incidentData(measurement)) : measurement.data;
  const recorded = { ...measurement, data, fromTotal: undefined };
  const found: Suspect[] = [];
  search: for (const cause of causes) {
    for (const { measurement: supposed, options } of cause.suppose(recorded, evidence) || []) {
      if (!poor && !cause.hides && found.length === 0) continue;
      const calibrating = { total, calibrate: supposed.calibrate, onWarning() {} };
      const calibrated = (await createCalibration(supposed, calibrating))(
        supposed,
      ) as RigMeasurement;
      const trial = await runTrial(
        cause.id,
        { measurement: calibrated, options },
        evidence,
        attempts,
      );
      if (excess(trial) > Math.min(CLEAR_WIN * plain, 2 * evidence.tolerance)) continue;
      const finding = cause.explain(trial!, evidence);
      if (!finding) continue;
      found.push({ ...finding, cause, trial: trial! });
      if (excess(trial) < CONCLUSIVE_MISFIT) break search;
    }
  }

  const price = ({ cause, trial }: Suspect): number => cause.penalty * excess(trial);
  const [best, ...others] = found.sort((a, b) => price(a) - price(b));
  if (!best || (!poor && best.blameless)) return undefined;
  // Within the tolerance, a fit that more iterations would have reached anyway, as in a lossy bath, shows no fault.
  if (!poor && excess(best.trial) > CLEAR_WIN * (await plainExcess(EQUAL_EFFORT))) return undefined;
  const rival = others.find((one) => one.cause !== best.cause && price(one) < RIVAL * price(best));
  return { best, rival };
}
