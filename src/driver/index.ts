// Decides the picture of one problem. It runs the likeliest candidate, and goes on while the score leaves doubt.
import { distanceOf } from '../inverse/likeness.js';
import { CLEAR_WIN, excessOf } from '../inverse/score/fit.js';
import type { Attempt, Attempts, Candidate } from './attempt.js';
import { FOLLOW_UPS } from './follow-ups.js';

/** Answers this far apart show different objects. The share is just below what an inversion gains by fitting a rig's errors. */
const ANOTHER_OBJECT = { distance: Math.SQRT1_2, win: 0.75 };

export async function outdoes(later: Attempt, earlier: Attempt): Promise<boolean> {
  const [ours, theirs] = [await later.score(), await earlier.score()];
  // A rig's own errors put a floor under both misfits, so less is asked of an answer that shows another object.
  const isAnother =
    distanceOf(earlier.answer.medium, later.answer.medium) > ANOTHER_OBJECT.distance;
  return excessOf(ours) < (isAnother ? ANOTHER_OBJECT.win : CLEAR_WIN) * excessOf(theirs);
}

/** The best attempt among `candidate` and those that follow from it. */
export const solve = async (candidate: Candidate, attempts: Attempts): Promise<Attempt> =>
  finish(await attempts.run(candidate), attempts);

/** The same for a candidate that has run. */
export async function finish(own: Attempt, attempts: Attempts): Promise<Attempt> {
  const { problem, trialOf, basis } = own;
  for (const followUp of FOLLOW_UPS) {
    const next = await followUp(own);
    if (!next) continue;
    const { replaces, ...rest } = next;
    const later = await solve({ problem, trialOf, basis, ...rest }, attempts);
    if (later.answer === own.answer) return own;
    return replaces || (await outdoes(later, own)) ? later : own;
  }
  return own;
}
