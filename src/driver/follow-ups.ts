// What is tried after an answer, and when.
import { sinogramOf } from '../core/geometry.js';
import { percent } from '../core/wording.js';
import { CLEAR_WIN, exceeds, excessOf } from '../inverse/score/fit.js';
import { fwi, restarts } from '../inverse/waveform/method.js';
import { looseFactors } from '../measurement/factors.js';
import { rootMeanSquare } from '../numerics/vectors.js';
import type { Attempt, Candidate } from './attempt.js';
import { isPhaseFree, mayHaveSkipped } from './causes/cycle.js';
import { isImproving, wasCutShort } from './causes/method.js';

/** What changes from the earlier candidate. One that `replaces` it has no need to outdo it. */
type Next = Partial<Candidate> & Pick<Candidate, 'method' | 'reason'> & { replaces?: boolean };
type FollowUp = (earlier: Attempt) => Promise<Next | false | undefined>;

const refinement: FollowUp = async ({ method, problem, answer }) => {
  if (!problem.options.refine || method.name === fwi.name) return undefined;
  // On a sinogram it starts from Rytov's answer by itself, and is then free to take out its ripples.
  const isOwnStart = sinogramOf(problem.measurement) && method.name !== 'network';
  return {
    method: fwi,
    problem: { ...problem, size: answer.medium.size },
    start: isOwnStart ? undefined : answer,
    reason: 'Refinement was asked for.',
    replaces: true,
  };
};

/** A network that corrects a short inversion gives way to a whole one, which goes on from the better of their answers. */
const handOver: FollowUp = async ({ problem, answer, score }) => {
  if (!answer.corrected) return undefined;
  const next = { method: fwi, handsOver: true };
  const begun = { medium: answer.corrected };
  if (answer.doubt) return { ...next, start: begun, reason: answer.doubt.message, replaces: true };
  const fit = await score();
  if (!exceeds(fit, 'suspect')) return undefined;
  const missed = `The network's answer missed the data by ${percent(rootMeanSquare(fit.misfit), 1)}`;
  // An answer that explains so little is a worse start than none.
  if (exceeds(fit, 'hopeless')) return { ...next, reason: `${missed}.`, replaces: true };
  const before = await score(answer.corrected);
  if (excessOf(before) < CLEAR_WIN * excessOf(fit)) {
    const reason = `${missed}, and its start by ${percent(rootMeanSquare(before.misfit), 1)}.`;
    return { ...next, start: begun, reason, replaces: true };
  }
  // Without an estimate of the noise, a fit that has levelled off is taken for noise, unless it may have lost its cycle.
  const isLoose =
    exceeds(fit, 'loose') &&
    (fit.noise || isImproving(answer.report!) || isPhaseFree(problem.measurement));
  return isLoose && { ...next, start: answer, reason: `${missed}.` };
};

/** The method compares its own minima, since it knows their penalty too. A given start is left only for a clearly better fit. */
const otherStarts: FollowUp = async ({ method, problem, answer, score, trialOf }) => {
  const { measurement, options } = problem;
  if (method !== fwi || answer.report!.iterations === 0) return undefined;
  const next = { method: restarts, start: answer, replaces: !options.initial };
  if (looseFactors(measurement))
    return (
      exceeds(await score(), 'suspect') && {
        ...next,
        reason: 'Data of unknown scale may fit a stronger or a weaker object better.',
      }
    );
  // The other starts are discs of positive contrast, in an otherwise empty domain.
  const discsApply = !trialOf && !measurement.known && (options.max ?? Infinity) > 0;
  if (!discsApply || wasCutShort(options.iterations, answer.report)) return undefined;
  return (
    mayHaveSkipped(answer.medium, measurement, await score()) && {
      ...next,
      reason: 'The inversion may have skipped a cycle.',
    }
  );
};

/** The first that applies is taken. */
export const FOLLOW_UPS = [refinement, handOver, otherStarts];
