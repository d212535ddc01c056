// Whether a new model should take over from what makes the picture now.
import { makerOf } from './account.js';
import { percent } from './dom.js';
import type { Outcome } from './outcome.js';

export interface Verdict {
  wins: boolean;
  words: string;
}

/** `present` is absent if nothing else gives a picture. */
export function verdictOn(fresh: Outcome, present?: Outcome): Verdict {
  if (fresh.method !== 'network')
    return { wins: false, words: `Here the picture would be by ${makerOf(fresh).words}.` };
  if (!present) return { wins: true, words: 'It runs on these data.' };
  const byError = fresh.error !== undefined && present.error !== undefined;
  const [ours, theirs] = [fresh, present].map(({ error, worstMisfit = Infinity }) =>
    byError ? error! : worstMisfit,
  );
  return {
    wins: ours < theirs,
    words: `Its ${byError ? 'error' : 'misfit'} here is ${percent(ours)}, against ${percent(theirs)} by ${makerOf(present).words}.`,
  };
}
