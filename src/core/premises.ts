// What a picture rests on besides the data: what was stated, and what had to be assumed.
import type { Remedy, Warning } from './errors.js';

/** Something that the user did not state, and that the data showed. */
export interface Assumption {
  cause: string;
  /** The options that state the same outright. */
  options: Remedy;
  /** One plain line. */
  message: string;
}

/** What the reading of a measurement hands on to its inversion. */
export interface Premises {
  /** The options that the caller or the file's format gave. No assumption overrules them. */
  stated?: string[];
  assumed?: Assumption[];
  /** Faults that the scans show by themselves, and that put any answer in doubt. */
  doubts?: Warning[];
}

/** Later assumptions replace earlier ones of the same option. */
export const optionsOf = (assumed: readonly Assumption[]): Remedy =>
  Object.assign({}, ...assumed.map(({ options }) => options));

/** The premises of both, each once. */
export function withPremises<T extends Premises>(holder: T, more: Premises): T {
  const joined = (['stated', 'assumed', 'doubts'] as const).flatMap((key) => {
    const all = [...(holder[key] ?? []), ...(more[key] ?? [])];
    const unique = new Map(all.map((item) => [JSON.stringify(item), item]));
    return all.length > 0 ? [[key, [...unique.values()]]] : [];
  });
  return { ...holder, ...Object.fromEntries(joined) };
}

/** For a digest, which must not depend on how the same data came about. */
export const withoutPremises = <T extends Premises>(holder: T): T => ({
  ...holder,
  stated: undefined,
  assumed: undefined,
  doubts: undefined,
});
