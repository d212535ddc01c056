// Waveform inversion from other starts, for an answer that may lie in the wrong minimum.
import { project } from '../../numerics/lbfgs.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import type { Invert } from '../method.js';
import { DEFAULT_TOLERANCE, LEVELS } from '../score/fit.js';
import { continuation, descentFor } from './continuation.js';
import { descend, type Outcome } from './descent.js';
import type { WaveformOptions } from './method.js';
import { penalizedMisfit } from './objective.js';
import { withPeak } from './scale.js';
import { bandsAt } from './schedule.js';
import { type Inversion, withInversion } from './setup.js';
import { promisingStarts } from './starts.js';

/** A medium far too weak is a minimum of its own for data of unknown scale, so these strengths are tried too. */
const OTHER_PEAKS = [0.3, -0.25, 1];

async function fromOtherPeaks(
  { groups, settings }: Inversion,
  first: Float64Array,
): Promise<Outcome | undefined> {
  const descent = await descentFor(groups.at(-1)!, settings);
  const unmoved = await descend({ ...descent, iterations: 0, patient: false }, first);
  let best = unmoved;
  for (const peak of OTHER_PEAKS) {
    if (best.excess < LEVELS.suspect * DEFAULT_TOLERANCE) break;
    const x = project(withPeak(first, peak), settings.bounds);
    // The penalty's weight needs the factors that go with this start.
    await descent.misfit.evaluate(x, settings.signal);
    const other = await descend(descent, x);
    if (other.excess < best.excess) best = other;
  }
  return best === unmoved ? undefined : best;
}

async function fromDiscs(
  { groups, settings: given }: Inversion,
  first: Float64Array,
): Promise<Outcome | undefined> {
  const { size, bounds } = given;
  // Without negative values a start cannot slide back a cycle.
  const lower = bounds.lower.map((value, i) =>
    i < size ** 2 ? Math.min(Math.max(value, 0), bounds.upper[i]) : value,
  );
  const settings = { ...given, bounds: { ...bounds, lower } };
  const lowest = await descentFor(bandsAt(groups, 0, 0), settings);
  const outcomes: Outcome[] = [];
  for (const { x, excess } of await promisingStarts(lowest, groups[0][0].omega, given.onProgress))
    if (excess < LEVELS.hopeless * DEFAULT_TOLERANCE)
      outcomes.push(await continuation(groups, x, settings));
  if (outcomes.length === 0) return undefined;

  // A wrong answer can fit as well as the right one, but it is rougher, so the penalty counts too.
  const minima = [first, ...outcomes.map(({ x }) => x)];
  const highest = await descentFor(groups.at(-1)!, given);
  const peak = Math.min(...minima.map(largestMagnitude));
  const objective = penalizedMisfit({ ...highest, variation: 1 }, first, peak);
  const values: number[] = [];
  for (const x of minima) values.push((await objective(x)).value);
  return outcomes[values.indexOf(Math.min(...values)) - 1];
}

export const runRestarts: Invert<WaveformOptions> = async (problem, task) => {
  const start = task.start!;
  const better = await withInversion(problem, task, start.medium, (inversion) =>
    (inversion.settings.scaleFree ? fromOtherPeaks : fromDiscs)(
      inversion,
      inversion.unknownsOf(start.medium),
    ),
  );
  return better ?? start;
};
