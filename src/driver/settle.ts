// From data to a trusted answer, if there is one. A doubt's remedy is assumed, and kept if the answer bears it out.
import { digest } from '../core/digest.js';
import { InputError, type Warning } from '../core/errors.js';
import { type Assumption, optionsOf } from '../core/premises.js';
import { MAX_SIZE } from '../forward/operator.js';
import { exceeds, excessOf, isPoor } from '../inverse/score/fit.js';
import { adviceFor } from '../measurement/statements.js';
import type { Attempt, Attempts, Basis, Candidate } from './attempt.js';
import { outsideDomain } from './causes/surroundings.js';
import { Diagnosis, type Doubt } from './diagnosis.js';
import { finish, outdoes, solve } from './index.js';
import { inLikelierMaterial } from './material.js';
import { evidenceOf, unvalidated, validate, type Validation } from './validation.js';

/** More than any measurement has needed, and a bound on the time that hopeless data take. */
const MOST_ASSUMPTIONS = 5;
/** A finer grid shows a sharper peak, which then needs a few more nodes. */
const GRID_MARGIN = 1.15;

/** The first candidate, and the warnings of its calibration. */
export interface Posed {
  candidate: Candidate;
  warnings: Warning[];
}

/** One measurement, which can be put to the driver under further options. */
export interface Subject {
  under(basis: Basis): Promise<Posed>;
  /** The options that the caller, the rig or the format gave. */
  stated: string[];
  /** Whether an assumption may be made. */
  allows(assumption: Assumption): boolean;
}

export interface Settled extends Validation {
  best: Attempt;
  assumed: Assumption[];
}

/** Trials have shown that an assumption is needed, so its whole answer has only to fit better. */
async function isBorneOut(assuming: Settled, plain: Settled): Promise<boolean> {
  if (!assuming.trusted) return outdoes(assuming.best, plain.best);
  const [ours, theirs] = [await assuming.best.score(), await plain.best.score()];
  return !plain.trusted || excessOf(ours) < excessOf(theirs);
}

/** The grid that an answer asks for, if it is otherwise in order. */
function finerSize({ best, doubts }: Settled): number | undefined {
  if (doubts.some(({ warning }) => warning.cause !== 'unexplained')) return undefined;
  const sizes = best.warnings.flatMap(({ remedy }) => (remedy?.size as number | undefined) ?? []);
  return sizes.length > 0
    ? Math.min(Math.ceil(GRID_MARGIN * Math.max(...sizes)), MAX_SIZE)
    : undefined;
}

async function posed(subject: Subject, attempts: Attempts, basis: Basis): Promise<Posed> {
  const { candidate, warnings } = await subject.under(basis);
  return { candidate: await inLikelierMaterial(candidate, attempts), warnings };
}

/** The answer as it comes. Without its check, nothing could bear an assumption out. */
export async function unsettled(
  subject: Subject,
  attempts: Attempts,
  basis: Basis,
): Promise<Settled> {
  const { candidate, warnings } = await posed(subject, attempts, basis);
  const best = await solve({ ...candidate, basis }, attempts);
  const all = [...warnings, ...unvalidated(best).warnings];
  return { best, assumed: basis.assumed, doubts: [], warnings: all };
}

export async function settle(subject: Subject, attempts: Attempts, basis: Basis): Promise<Settled> {
  const { candidate, warnings } = await posed(subject, attempts, basis);
  const { method, problem } = candidate;
  const { assumed, settings } = basis;
  const { stated } = subject;
  const diagnosis = new Diagnosis(attempts, { stated, ...basis });
  const isFree = (...options: string[]): boolean => !options.some((name) => stated.includes(name));
  const mayRefine = method.name === 'network' && !method.fitsData && isFree('model', 'refine');

  /** Nothing if that does not suit the method or the data. */
  const on = (next: Basis): Promise<Settled | undefined> =>
    settle(subject, attempts, next).catch((error) => {
      if (error instanceof InputError) return undefined;
      throw error;
    });

  /** The answer under what would mend a doubt. */
  async function mended(doubt?: Doubt): Promise<Settled | undefined> {
    const { assumptions: found = [] } = doubt ?? {};
    // Other causes make up for too small a domain, and pass for one another. So they are found again in the wider one.
    const wider = found.filter(({ cause }) => cause === outsideDomain.id);
    const assumptions = wider.length > 0 ? wider : found;
    const isKept = (earlier: Assumption): boolean =>
      wider.length > 0
        ? !subject.allows(earlier)
        : !assumptions.some(({ cause }) => cause === earlier.cause);
    const more = [...assumed.filter(isKept), ...assumptions];
    const isNew = digest(optionsOf(more)) !== digest(optionsOf(assumed));
    if (!isNew || more.length > MOST_ASSUMPTIONS || !assumptions.every(subject.allows)) return;
    return on({ assumed: more });
  }

  if (method.qualitative) {
    const best = await attempts.run({ ...candidate, basis });
    const { doubt } = best.answer;
    const own = { best, assumed, doubts: [], warnings: [...warnings, ...best.warnings] };
    if (!doubt) return own;
    const { cause = doubt.code, message, remedy: options = {} } = doubt;
    const refuted = stated.filter((name) => name in options);
    const warning = { ...doubt, message: `${message} ${adviceFor(options, refuted)}` };
    const assumptions = refuted.length > 0 ? [] : [{ cause, message, options }];
    const doubted = { ...own, trusted: false, warnings: [...own.warnings, warning] };
    return (await mended({ warning, assumptions })) ?? doubted;
  }

  // A slow method is spared the data that cannot be right as they are.
  const isOpen = !problem.recorded.doubts;
  let other =
    isOpen && method.fitsData ? await mended(diagnosis.inData(problem.recorded)) : undefined;
  if (other && !isPoor(await other.best.score())) return other;

  const first = await attempts.run({ ...candidate, basis });
  // Trials are far quicker than the further attempts that a hopeless fit would get.
  if (!other && isOpen && (method.fitsData || mayRefine) && !problem.options.asGiven) {
    const evidence = await evidenceOf(first, attempts);
    if (evidence && (method.fitsData ? exceeds(evidence, 'hopeless') : isPoor(evidence)))
      other = await mended((await diagnosis.of({ ...evidence, method: { fitsData: true } }))[0]);
  }
  if (other && !exceeds(await other.best.score(), 'loose') && (await outdoes(other.best, first)))
    return other;

  const best = await finish(first, attempts);
  const validation = await validate(best, attempts, diagnosis);
  const own = { ...validation, warnings: [...warnings, ...validation.warnings], best, assumed };
  const [gravest] = own.doubts;
  if (gravest?.warning.remedy?.refine)
    return (mayRefine && !settings && (await on({ assumed, settings: { refine: true } }))) || own;
  other ??= await mended(gravest);
  if (other && (await isBorneOut(other, own))) return other;
  // A remedy that has failed is no advice.
  if (
    other &&
    gravest?.unmended &&
    gravest.assumptions.some(({ cause }) => other.assumed.some((one) => one.cause === cause))
  )
    own.warnings[own.warnings.indexOf(gravest.warning)] = gravest.unmended;

  const size = method.fitsData && isFree('size', 'initial') && !settings?.size && finerSize(own);
  const finer = size && size > best.answer.medium.size && { ...basis, settings: { size } };
  return (finer && (await on(finer))) || own;
}
