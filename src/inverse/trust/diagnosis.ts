// From the table of causes to warnings.
import type { Warning } from '../../core/errors.js';
import { frequencyLabel, percent } from '../../core/wording.js';
import { CAUSES } from './causes.js';
import type { Evidence, Finding } from './evidence.js';
import { verdictOn } from './verdict.js';

const POOR_FIT = 'poor-fit';
const TRIED = CAUSES.filter((cause) => 'suppose' in cause);

type Named = Finding & { id: string };

async function byTrial(evidence: Evidence): Promise<Named | undefined> {
  const { best, rival } = (await verdictOn(TRIED, evidence)) ?? {};
  if (!best) return undefined;
  const alternative = rival ? ` Another cause fits almost as well. ${rival.words}` : '';
  const words = `${best.words} A trial that allows for it fits to ${percent(best.misfit, 1)}.${alternative}`;
  return { id: best.cause.id, words, remedy: best.remedy };
}

function misfitInWords({ measurement, misfit, noise, excess }: Evidence): string {
  const worst = excess.indexOf(Math.max(...excess));
  const context = noise
    ? `where noise accounts for about ${percent(noise[worst])}`
    : 'and these data give no estimate of their noise';
  return `The answer does not explain the data: the misfit is ${percent(misfit[worst])} at ${frequencyLabel(measurement, worst)}, ${context}.`;
}

/** The gravest first. Trials run only if they are `worthTrying`. */
export async function diagnose(evidence: Evidence, worthTrying: boolean): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const cause of CAUSES) {
    const code = ('code' in cause && cause.code) || POOR_FIT;
    if (warnings.some((warning) => warning.code === code)) continue;
    const found =
      'check' in cause
        ? (evidence.poor || code !== POOR_FIT) && (await cause.check(evidence))
        : worthTrying && cause === TRIED[0] && (await byTrial(evidence));
    if (!found) continue;
    const { id, words, remedy } = { id: cause.id, ...found };
    const message = code === POOR_FIT ? `${misfitInWords(evidence)} ${words}` : words;
    warnings.push({ code, message, cause: id, ...(remedy && { remedy: { ...remedy } }) });
  }
  return warnings;
}
