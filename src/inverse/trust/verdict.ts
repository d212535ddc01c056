// Which causes the trials bear out. One is named only if the misfit collapses when it is allowed for.
import { rootMeanSquare } from './comparison.js';
import type { Evidence, Finding, TriedCause } from './evidence.js';
import { asBefore, createTrials, runTrial, TRIAL, trialMeasurement } from './trials.js';

/** A trial explains the misfit if it leaves under this share of what a plain one leaves. */
const COLLAPSE = 0.5;
/** A trial with unknown factors runs from up to four starts, so a fair plain one gets this many iterations. */
const EQUAL_EFFORT = 4 * TRIAL.iterations;
/** After a trial this good, noise aside, no other is run. */
const CONCLUSIVE_MISFIT = 0.012;
/** A second cause is named if its misfit is within this factor of the best. */
const RIVAL = 1.5;

export interface Suspect extends Finding {
  cause: TriedCause;
  /** Its trial's. */
  misfit: number;
}

/** The cause that the trials point to, if any, and one that fits almost as well. */
export async function verdictOn(
  causes: TriedCause[],
  evidence: Evidence,
): Promise<{ best: Suspect; rival?: Suspect } | undefined> {
  const { tolerance, poor, signal } = evidence;
  const measurement = trialMeasurement(evidence.measurement);
  if (!measurement) return undefined;
  const noise = rootMeanSquare(evidence.noise ?? [0]);
  const excess = ({ misfit }: { misfit: number }): number =>
    Math.sqrt(Math.max(misfit ** 2 - noise ** 2, (misfit / 4) ** 2));
  const plainExcess = async (iterations: number): Promise<number> =>
    excess(await runTrial({ measurement, options: { ...asBefore(evidence), iterations } }, signal));
  const plain = Math.min(
    excess({ misfit: rootMeanSquare(evidence.misfit) }),
    await plainExcess(TRIAL.iterations),
  );

  const trialsOf = createTrials(measurement, evidence);
  const found: Suspect[] = [];
  for (const [cause, run] of causes.flatMap((one) =>
    trialsOf(one).map((run) => [one, run] as const),
  )) {
    if (!poor && !cause.hides && found.length === 0) continue;
    const trial = await run();
    if (excess(trial) > Math.min(COLLAPSE * plain, 2 * tolerance)) continue;
    const finding = cause.explain(trial, evidence);
    if (!finding) continue;
    found.push({ ...finding, cause, misfit: trial.misfit });
    if (excess(trial) < CONCLUSIVE_MISFIT) break;
  }

  const score = (suspect: Suspect): number => suspect.cause.handicap * excess(suspect);
  const [best, ...others] = found.sort((a, b) => score(a) - score(b));
  if (!best || (!poor && best.cause.blameless)) return undefined;
  // Within the tolerance, a fit that more iterations would have reached anyway, as in a lossy bath, shows no fault.
  if (!poor && excess(best) > COLLAPSE * (await plainExcess(EQUAL_EFFORT))) return undefined;
  const rival = others.find((one) => one.cause !== best.cause && score(one) < RIVAL * score(best));
  return { best, rival };
}
