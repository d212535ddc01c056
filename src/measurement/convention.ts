import type { Remedy } from '../core/errors.js';
import type { Conditions } from '../core/types.js';

/** The convention in which the data were not read, unless their format leaves no choice. */
export function otherConvention({ prepared }: Conditions): Remedy | undefined {
  if (prepared?.timeConvention === 'settled') return undefined;
  return { timeConvention: prepared?.timeConvention ? 'exp(-iwt)' : 'exp(+iwt)' };
}
