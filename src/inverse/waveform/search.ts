// Climbing from the given start, and from others when that goes wrong.
import { canHideCycle } from '../../numerics/delay.js';
import { project } from '../../numerics/lbfgs.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import type { DataBand } from '../misfit/bands.js';
import { isFarAboveNoise } from '../setup.js';
import { climb, type Resuming, type Settings, stageFor } from './climb.js';
import { penalizedMisfit } from './objective.js';
import { withPeak } from './scale.js';
import { bandsAt } from './schedule.js';
import { type Outcome, runStage } from './stage.js';
import { promisingStarts } from './starts.js';

/** With less misfit than this, noise aside, data of unknown scale get no other start. */
const GOOD_MISFIT = 0.02;
/** A medium far too weak is a minimum of its own for data of unknown scale, so these strengths are tried too. */
const OTHER_PEAKS = [0.3, -0.25, 1];
/** More misfit than a laboratory's errors leave. */
const POOR_MISFIT = 0.25;
/** A skipped cycle can fit better than that, but it does so with patches of very negative η. */
const HOLLOW = { misfit: 0.08, contrast: -0.4 };
/** After fewer iterations than this, a poor fit does not show that the start was wrong. */
const TELLING_ITERATIONS = 25;

async function tryOtherPeaks(
  bands: DataBand[],
  first: Outcome,
  settings: Settings,
): Promise<Outcome> {
  let best = first;
  if (!(best.excess > GOOD_MISFIT)) return best;
  const stage = await stageFor(bands, settings);
  for (const peak of OTHER_PEAKS) {
    if (!(best.excess > GOOD_MISFIT)) break;
    const x = project(withPeak(first.x, peak), settings.bounds);
    // The penalty's weight needs the factors that go with this start.
    await stage.misfit.evaluate(x, settings.signal);
    const other = await runStage(stage, x);
    if (other.excess < best.excess)
      best = { ...other, history: [...first.history, ...other.history] };
  }
  return best;
}

function looksSkipped({ x, excess, noise }: Outcome, size: number, omegas: number[]): boolean {
  const eta = x.subarray(0, size ** 2);
  if (
    excess > POOR_MISFIT ||
    (excess > HOLLOW.misfit && eta.some((value) => value < HOLLOW.contrast))
  )
    return true;
  return (
    canHideCycle(eta, size, omegas) && (excess > HOLLOW.misfit || isFarAboveNoise(excess, noise))
  );
}

/** A wrong answer can fit as well as the right one, but it is rougher, so the penalty counts too. */
async function bestOf(
  bands: DataBand[],
  outcomes: Outcome[],
  settings: Settings,
): Promise<Outcome> {
  const stage = await stageFor(bands, settings);
  const peak = Math.min(...outcomes.map(({ x }) => largestMagnitude(x)));
  const objective = penalizedMisfit({ ...stage, variation: 1 }, outcomes[0].x, peak);
  const values: number[] = [];
  for (const { x } of outcomes) values.push((await objective(x)).value);
  return outcomes[values.indexOf(Math.min(...values))];
}

async function tryDiscs(stages: DataBand[][], first: Outcome, given: Settings): Promise<Outcome> {
  const { size, bounds } = given;
  // Without negative values a start cannot slide back a cycle.
  const lower = bounds.lower.map((value, i) =>
    i < size ** 2 ? Math.min(Math.max(value, 0), bounds.upper[i]) : value,
  );
  const settings = { ...given, bounds: { ...bounds, lower } };
  const stage = await stageFor(bandsAt(stages, 0, 0), settings);
  const starts = await promisingStarts(stage, stages[0][0].omega, given.onProgress);
  const outcomes = [first];
  for (const { x, excess } of starts) {
    if (excess < POOR_MISFIT) outcomes.push(await climb(stages, x, settings));
  }
  return outcomes.length > 1 ? bestOf(stages[stages.length - 1], outcomes, given) : first;
}

/** The best answer found. Its history leads to it. Only the first climb can be resumed. */
export async function search(
  stages: DataBand[][],
  start: Float64Array,
  settings: Settings,
  resuming: Resuming,
): Promise<Outcome> {
  const { scaleFree, anchor, size, bounds, iterations } = settings;
  const first = await climb(stages, start, settings, resuming);
  if (stages.length === 0) return first;
  if (scaleFree) return tryOtherPeaks(stages[stages.length - 1], first, settings);
  const discsApply =
    !anchor &&
    bounds.upper.subarray(0, size ** 2).some((most) => most > 0) &&
    iterations >= TELLING_ITERATIONS;
  return discsApply &&
    looksSkipped(
      first,
      size,
      stages.flat().map(({ omega }) => omega),
    )
    ? tryDiscs(stages, first, settings)
    : first;
}
