// The sign of time in a complex amplitude. Ours is exp(−iωt), and data of the other sign are conjugated.
import { badOption, type Remedy } from '../core/errors.js';
import type { Conditions } from '../core/types.js';
import { optionName } from '../core/wording.js';

/** Whether complex values in this convention must be conjugated. */
export function isConjugated({
  timeConvention = 'exp(-iwt)',
}: {
  timeConvention?: string;
}): boolean {
  const spelling = String(timeConvention)
    .toLowerCase()
    .replace('−', '-')
    .replace(/^e(xp|\^|(?=[-+]))|[\s(){}*]|[ij]\*?(w|ω|omega)\*?t/g, '');
  if (['-', 'minus', 'negative', 'physics'].includes(spelling)) return false;
  if (['+', 'plus', 'positive', 'engineering'].includes(spelling)) return true;
  if (spelling === '' && /[ij]/.test(timeConvention)) return true;
  throw badOption(
    'timeConvention',
    `Check ${optionName('timeConvention')}: "${timeConvention}" is neither exp(-iwt) nor exp(+iwt).`,
  );
}

/** The convention in which the data were not read, unless their format leaves no choice. */
export function otherConvention({ prepared }: Conditions): Remedy | undefined {
  if (prepared?.timeConvention === 'settled') return undefined;
  return { timeConvention: prepared?.timeConvention ? 'exp(-iwt)' : 'exp(+iwt)' };
}

export const OTHER_CONVENTION = 'The data seem to use the other time convention.';
