// Whether a new model should take over from what makes the picture now.
import { makerOf } from './account.js';
import { messageOf, percent } from './dom.js';
import type { Outcome } from './outcome.js';
import { inLabels } from './wording.js';

export interface Verdict {
  wins: boolean;
  words: string;
}

/** `rival` gives the present picture, and is asked only if the new model makes one. */
export async function verdictOn(
  trial: Promise<Outcome>,
  rival: () => Promise<Outcome>,
): Promise<Verdict> {
  const fresh = await trial.catch(messageOf);
  if (typeof fresh === 'string')
    return { wins: false, words: `It cannot run on these data. ${inLabels(fresh)}` };
  if (fresh.method !== 'network')
    return { wins: false, words: `Here the picture would be by ${makerOf(fresh).words}.` };
  const present = await rival().catch(() => undefined);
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
