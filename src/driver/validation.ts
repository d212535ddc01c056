// What is to be said of the answer that was chosen: how well it explains its data, and whether that proves anything.
import type { Remedy, Warning } from '../core/errors.js';
import { rigCounts, sinogramOf } from '../core/geometry.js';
import { optionName } from '../core/wording.js';
import { MAX_SIZE } from '../forward/operator.js';
import { ABOUT_THE_ANSWER, MIN_SAMPLING } from '../forward/survey.js';
import { wavelengthsAcross } from '../inverse/grid.js';
import type { Attempt, Attempts } from './attempt.js';
import type { Evidence } from './causes/cause.js';
import { wasCutShort } from './causes/method.js';
import type { Diagnosis, Doubt } from './diagnosis.js';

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
  doubts: Doubt[];
  /** Those of the doubts, and the attempt's own. */
  warnings: Warning[];
}

/** What an attempt has to say for itself, unchecked. */
export const unvalidated = ({ warnings, answer }: Attempt): Validation => ({
  doubts: [],
  warnings: [...warnings, ...(answer.doubt ? [answer.doubt] : [])],
});

/** Nothing if the answer could not be simulated. */
export async function evidenceOf(
  { method, problem, answer, score, basis }: Attempt,
  { task: { signal } }: Attempts,
): Promise<Evidence | undefined> {
  const fit = await score();
  if ('failure' in fit) return undefined;
  const { iterations, min } = problem.options;
  const cutShortAt = wasCutShort(iterations, answer.report) ? iterations : undefined;
  const { medium } = answer;
  const how = { method, cutShortAt, min, assumed: basis?.assumed };
  return { ...fit, ...how, medium, measurement: problem.recorded, signal };
}

export async function validate(
  best: Attempt,
  attempts: Attempts,
  diagnosis: Diagnosis,
): Promise<Validation> {
  const { warnings } = unvalidated(best);
  const beyond = beyondScoring(best);
  if (beyond) return { doubts: [], warnings: [beyond, ...warnings] };
  const score = await best.score();
  const doubts: Doubt[] =
    'failure' in score
      ? [{ warning: unchecked(score.failure), assumptions: [] }]
      : await diagnosis.of((await evidenceOf(best, attempts))!);
  const grave = doubts.filter(({ harmless }) => !harmless);
  // What is wrong with the answer itself follows from a named fault of the data, and its advice would mislead.
  const isNamed = grave.some(({ warning }) => warning.remedy);
  const [last, first] = [true, false].map((isOwn) =>
    warnings.filter(
      (warning) =>
        isOwn === (warning === best.answer.doubt || ABOUT_THE_ANSWER.includes(warning.code)),
    ),
  );
  return {
    misfit: score.misfit,
    trusted: grave.length === 0 && !best.answer.doubt,
    doubts: grave,
    warnings: [...first, ...doubts.map(({ warning }) => warning), ...(isNamed ? [] : last)],
  };
}
