// The last step for an answer of a classical method. The network corrects it if it can, and otherwise gives it error bars.
import { rytov } from '../inverse/rytov/method.js';
import { isPoor } from '../inverse/score/fit.js';
import { fwi } from '../inverse/waveform/method.js';
import type { Assess } from '../network/types.js';
import { rootMeanSquare } from '../numerics/vectors.js';
import type { Attempt, Attempts } from './attempt.js';
import { spoils } from './follow-ups.js';

/**
 * A whole inversion that has settled a hand-over is a sound start for the stages. They come after the search for
 * faults, since they loosen the fit, and a trial could then win by fitting the grid's error.
 */
async function corrected(whole: Attempt, attempts: Attempts): Promise<Attempt | undefined> {
  const { problem, basis, answer: start } = whole;
  const first = attempts.all.find((one) => one.basis === basis && one.answer.corrected);
  const fit = await whole.score();
  if (!first || first.answer.doubt || problem.options.refine || isPoor(fit)) return undefined;
  const reason = 'The stages go on from the whole inversion.';
  const later = await attempts.run({ method: first.method, problem, basis, start, reason });
  const own = await later.score();
  return later.answer.doubt || isPoor(own) || spoils(fit, own) ? undefined : later;
}

/** The attempt whose answer is to be given. Without `assess`, a classical answer stays without bars. */
export async function conclude(
  best: Attempt,
  attempts: Attempts,
  assess?: Assess,
): Promise<Attempt> {
  const { method, problem, answer, score } = best;
  const isWaveform = method.name === fwi.name;
  if (!isWaveform && method.name !== rytov.name) return best;
  const later = isWaveform && (await corrected(best, attempts));
  if (later) return later;
  // The network has learnt the errors of waveform inversion by its misfit, and those of Rytov's method without.
  const misfit = isWaveform ? rootMeanSquare((await score()).misfit) : undefined;
  const bars = await assess?.(problem, { medium: answer.medium, misfit }, attempts.task.signal);
  return Object.assign(best, { answer: { ...answer, ...bars } });
}
