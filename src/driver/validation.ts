// What is to be said of the answer that was chosen: how well it explains its data, and whether that proves anything.
import type { Remedy, Warning } from '../core/errors.js';
import { rigCounts, sinogramOf } from '../core/geometry.js';
import { optionName } from '../core/wording.js';
import { MAX_SIZE } from '../forward/operator.js';
import { ABOUT_THE_ANSWER, MIN_SAMPLING } from '../forward/survey.js';
import { wavelengthsAcross } from '../inverse/grid.js';
import type { Attempt, Attempts } from './attempt.js';
import { wasCutShort } from './causes/method.js';
import { diagnose } from './diagnosis.js';

/** Sources times nodes, over all frequencies: about ten seconds. */
const MOST_WORK = 5e7;

const unchecked = (reason: string, remedy?: Remedy): Warning => ({
  code: 'unchecked',
  message: `The answer was not checked against the data. ${reason}`,
  ...(remedy && { remedy }),
});

/** An answer of the Fourier diffraction theorem takes a hundredth of a simulation's time, and may be beyond the solver. */
function beyondScoring({ method, problem: { measurement }, answer }: Attempt): Warning | undefined {
  if (method.fitsData || !sinogramOf(measurement)) return undefined;
  const { size } = answer.medium;
  const waves = wavelengthsAcross(measurement);
  const least = Math.ceil(MIN_SAMPLING * waves) + 1;
  if (Math.max(size, least) > MAX_SIZE)
    return unchecked(
      `A grid of size ${size} across ${Math.round(waves)} wavelengths is beyond the solver.`,
    );
  if (size < least)
    return unchecked(`Its grid is too coarse for the solver, which needs size ${least}.`, {
      size: least,
    });
  if (rigCounts(measurement.rig).sources * measurement.frequencies.length * size ** 2 <= MOST_WORK)
    return undefined;
  const reason = `Simulating it would take far longer than making it. assessTrust, or ${optionName('refine')}, does check it.`;
  return unchecked(reason, { refine: true });
}

export interface Validation {
  misfit?: number[];
  trusted?: boolean;
  /** The attempt's own among them. */
  warnings: Warning[];
}

/** What an attempt has to say for itself, unchecked. */
export const unvalidated = ({ warnings, answer }: Attempt): Validation => ({
  warnings: [...warnings, ...(answer.doubt ? [answer.doubt] : [])],
});

export async function validate(best: Attempt, attempts: Attempts): Promise<Validation> {
  const { method, problem, answer } = best;
  const { warnings } = unvalidated(best);
  const beyond = beyondScoring(best);
  if (beyond) return { warnings: [beyond, ...warnings] };
  const score = await best.score();
  const { iterations, min } = problem.options;
  const doubts =
    'failure' in score
      ? [unchecked(score.failure)]
      : await diagnose(
          {
            ...score,
            medium: answer.medium,
            measurement: problem.recorded,
            method,
            cutShortAt: wasCutShort(iterations, answer.report) ? iterations : undefined,
            min,
            signal: attempts.task.signal,
          },
          attempts,
        );
  // What is wrong with the answer itself often follows from a fault of the data, which is then told first.
  const follows = (warning: Warning): boolean =>
    warning === answer.doubt ||
    (ABOUT_THE_ANSWER.includes(warning.code) && doubts[0]?.cause !== 'unexplained');
  return {
    misfit: score.misfit,
    trusted: doubts.length === 0 && !answer.doubt,
    warnings: [...warnings.filter((one) => !follows(one)), ...doubts, ...warnings.filter(follows)],
  };
}
