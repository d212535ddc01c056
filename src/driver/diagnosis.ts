// From the table of causes to warnings.
import type { Warning } from '../core/errors.js';
import { frequencyLabel, percent } from '../core/wording.js';
import { exceeds, isPoor, isStrict, overruns } from '../inverse/score/fit.js';
import { looseFactors } from '../measurement/factors.js';
import { rootMeanSquare } from '../numerics/vectors.js';
import type { Attempts } from './attempt.js';
import type { Evidence, Finding } from './causes/cause.js';
import { CAUSES } from './causes/index.js';
import { isFittable } from './causes/reciprocity.js';
import { TRIAL_ITERATIONS, tryCauses } from './trials.js';

const POOR_FIT = 'poor-fit';
const TRIED = CAUSES.filter((cause) => 'suppose' in cause);

const isWorthTrials = (evidence: Evidence): boolean =>
  (isPoor(evidence) || (isStrict(evidence) && exceeds(evidence, 'suspect'))) &&
  isFittable(evidence) &&
  // Any trial would beat an answer that had fewer iterations than it.
  (evidence.cutShortAt ?? Infinity) >= TRIAL_ITERATIONS &&
  // With that many unknowns, whether a trial fits is luck.
  looseFactors(evidence.measurement) !== 'antennas';

async function byTrial(evidence: Evidence, attempts: Attempts): Promise<Finding | undefined> {
  if (!isWorthTrials(evidence)) return undefined;
  const { best, rival } = (await tryCauses(TRIED, evidence, attempts)) ?? {};
  if (!best) return undefined;
  const alternative = rival ? ` Another cause fits almost as well. ${rival.words}` : '';
  const fit = percent(rootMeanSquare(best.trial.misfit), 1);
  const words = `${best.words} A trial that allows for it fits to ${fit}.${alternative}`;
  return { id: best.id ?? best.cause.id, words, remedy: best.remedy };
}

function misfitInWords(evidence: Evidence): string {
  const { measurement, misfit, noise } = evidence;
  const over = overruns(evidence);
  const worst = over.indexOf(Math.max(...over));
  const context = noise
    ? `where noise accounts for about ${percent(noise[worst])}`
    : 'and these data give no estimate of their noise';
  return `The answer does not explain the data: the misfit is ${percent(misfit[worst])} at ${frequencyLabel(measurement, worst)}, ${context}.`;
}

/** The reasons to doubt an answer, gravest first. Any trials join the `attempts`. */
export async function diagnose(evidence: Evidence, attempts: Attempts): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const cause of CAUSES) {
    const code = ('code' in cause && cause.code) || POOR_FIT;
    if (warnings.some((warning) => warning.code === code)) continue;
    const found =
      'check' in cause
        ? (isPoor(evidence) || code !== POOR_FIT) && (await cause.check(evidence))
        : cause === TRIED[0] && (await byTrial(evidence, attempts));
    if (!found) continue;
    const { id = cause.id, words, remedy } = found;
    const message = code === POOR_FIT ? `${misfitInWords(evidence)} ${words}` : words;
    warnings.push({ code, message, cause: id, ...(remedy && { remedy: { ...remedy } }) });
  }
  return warnings;
}
