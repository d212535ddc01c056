// From the table of causes to doubts, and to the assumptions that would mend them.
import type { Warning } from '../core/errors.js';
import { type Assumption, optionsOf } from '../core/premises.js';
import type { RigMeasurement } from '../core/types.js';
import { frequencyLabel, optionValues, percent } from '../core/wording.js';
import { exceeds, isPoor, isStrict, overruns } from '../inverse/score/fit.js';
import { relativeNoise } from '../inverse/score/index.js';
import { looseFactors } from '../measurement/factors.js';
import { adviceFor } from '../measurement/statements.js';
import { rootMeanSquare } from '../numerics/vectors.js';
import type { Attempts } from './attempt.js';
import type { Cause, Evidence, Finding, RunTrial, Trial } from './causes/cause.js';
import { isOneView } from './causes/coverage.js';
import { isThick, SKIPPED_CYCLE } from './causes/cycle.js';
import { CAUSES } from './causes/index.js';
import { noKnownCause } from './causes/method.js';
import { isFittable } from './causes/reciprocity.js';
import { explain } from './explanation.js';
import { TRIAL_ITERATIONS, trialsOn } from './trials.js';

const POOR_FIT = 'poor-fit';
const TRIED = CAUSES.filter((cause) => 'suppose' in cause);

export interface Doubt {
  warning: Warning;
  /** What would mend it. It is empty if nothing would, or if that would overrule the user or be a guess. */
  assumptions: Assumption[];
  /** What is left to say if those do not mend it after all. */
  unmended?: Warning;
  harmless?: boolean;
}

const codeOf = (cause: Cause): string => ('code' in cause && cause.code) || POOR_FIT;

function misfitInWords(evidence: Evidence): string {
  const { measurement, misfit, noise } = evidence;
  const over = overruns(evidence);
  const worst = over.indexOf(Math.max(...over));
  const context = noise
    ? `where noise accounts for about ${percent(noise[worst])}`
    : 'and these data give no estimate of their noise';
  return `The answer does not explain the data: the misfit is ${percent(misfit[worst])} at ${frequencyLabel(measurement, worst)}, ${context}.`;
}

const assumptionsOf = ({ supposed }: Trial): Assumption[] =>
  supposed.map(({ cause, options }) => ({ cause: cause.id, options, message: cause.words }));

const wordsOf = (assumptions: Assumption[]): string =>
  assumptions.map(({ message }) => message).join(' ');

export interface Grounds {
  /** The options that the caller, the rig or the format gave. */
  stated: readonly string[];
  /** The causes that are allowed for already. */
  assumed?: readonly Assumption[];
}

/** The search for what is wrong with the answers to one measurement. */
export class Diagnosis {
  private run?: RunTrial;

  constructor(
    private readonly attempts: Attempts,
    private readonly grounds: Grounds,
  ) {}

  /** The first doubt that the data show by themselves, and that an assumption would mend. */
  inData(measurement: RigMeasurement): Doubt | undefined {
    const data = { measurement, calibrated: measurement, noise: relativeNoise(measurement) };
    for (const cause of CAUSES) {
      const finding = 'shows' in cause && cause.shows(data);
      const doubt = finding && this.doubtOf(cause, finding);
      if (doubt && doubt.assumptions.length > 0) return doubt;
    }
    return undefined;
  }

  /** The doubt that trials bear out, if any. They join the attempts. */
  private async byTrial(evidence: Evidence): Promise<Doubt | undefined> {
    const { assumed = [] } = this.grounds;
    const isWorthIt =
      (isPoor(evidence) || (isStrict(evidence) && exceeds(evidence, 'suspect'))) &&
      isFittable(evidence) &&
      // Any trial would beat an answer that had fewer iterations than it.
      (evidence.cutShortAt ?? Infinity) >= TRIAL_ITERATIONS &&
      // With that few data or that many unknowns, whether a trial fits is luck.
      !isOneView(evidence.measurement) &&
      looseFactors(evidence.measurement) !== 'antennas';
    if (!isWorthIt) return undefined;
    this.run ??= trialsOn(evidence, this.attempts);
    const causes = TRIED.filter(
      ({ id, repeats }) => repeats || !assumed.some(({ cause }) => cause === id),
    );
    const { best, rival } = (await explain(causes, evidence, this.run)) ?? {};
    if (!best) return undefined;
    if (best.supposed.length === 0) {
      const isSkipped = isPoor(evidence) && isThick(best.medium, best.measurement);
      const finding = { id: 'skipped-cycle', words: SKIPPED_CYCLE };
      return isSkipped ? this.doubtOf(TRIED[0], finding) : undefined;
    }
    const found = assumptionsOf(best);
    const fit = `A trial that allows for that fits to ${percent(rootMeanSquare(best.misfit), 1)}.`;
    const finding = {
      id: found[0].cause,
      words: `${wordsOf(found)} ${fit}`,
      remedy: optionsOf(found),
    };
    const { warning } = this.doubtOf(TRIED[0], finding);
    if (!rival) return { warning, assumptions: warning.refuted ? [] : found };
    const others = assumptionsOf(rival);
    const message = `${warning.message} But another explanation fits as well, and gives another picture. ${wordsOf(others)} For that one, give ${optionValues(optionsOf(others))}.`;
    return { warning: { ...warning, message, rival: others[0].cause }, assumptions: [] };
  }

  /** The reasons to doubt an answer, gravest first. */
  async of(evidence: Evidence): Promise<Doubt[]> {
    const { doubts: known = [] } = evidence.measurement;
    // Every other cause would follow from these, and its advice would mislead.
    if (known.length > 0) return known.map((warning) => ({ warning, assumptions: [] }));
    const doubts: Doubt[] = [];
    for (const cause of CAUSES) {
      const code = codeOf(cause);
      if (doubts.some(({ warning }) => warning.code === code)) continue;
      const doubt = await this.test(cause, evidence);
      if (!doubt) continue;
      if (code === POOR_FIT) {
        const poor = (words: string): string => `${misfitInWords(evidence)} ${words}`;
        doubt.warning.message = poor(doubt.warning.message);
        if (!('shows' in cause))
          doubt.unmended = { code, cause: 'unexplained', message: poor(noKnownCause(evidence)) };
      }
      doubts.push(doubt);
    }
    // A cause that has a remedy accounts for the doubts after it, whose advice would contradict it.
    const explained = doubts.findIndex(({ warning }) => warning.remedy);
    return doubts.filter(({ harmless }, i) => explained < 0 || i <= explained || harmless);
  }

  private async test(cause: Cause, evidence: Evidence): Promise<Doubt | false | undefined> {
    if ('suppose' in cause) return cause === TRIED[0] && this.byTrial(evidence);
    if (codeOf(cause) === POOR_FIT && !isPoor(evidence)) return undefined;
    const finding = 'shows' in cause ? cause.shows(evidence) : await cause.check(evidence);
    return finding && this.doubtOf(cause, finding);
  }

  private doubtOf(cause: Cause, { id = cause.id, words, remedy }: Finding): Doubt {
    const warning = { code: codeOf(cause), cause: id, message: words };
    if (!remedy) return { warning, assumptions: [], harmless: 'harmless' in cause };
    if ('ofMethod' in cause)
      return {
        warning: { ...warning, message: `${words} ${adviceFor(remedy)}`, remedy },
        assumptions: [],
      };
    const refuted = this.grounds.stated.filter((option) => option in remedy);
    const advised = { ...warning, message: `${words} ${adviceFor(remedy, refuted)}`, remedy };
    if (refuted.length > 0) return { warning: { ...advised, refuted }, assumptions: [] };
    const assumptions = [{ cause: id, options: remedy, message: words }];
    return { warning: advised, assumptions, unmended: warning };
  }
}
