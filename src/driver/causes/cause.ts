// What a cause of doubt is, and what it is judged by.
import type { Remedy } from '../../core/errors.js';
import type { Medium, RigMeasurement } from '../../core/types.js';
import { optionValues } from '../../core/wording.js';
import type { MethodOptions } from '../../inverse/methods.js';
import type { Score } from '../../inverse/score/index.js';

/** An answer, and how it fits its data. */
export interface Trial extends Score {
  medium: Medium;
  measurement: RigMeasurement;
}

/** The same for the answer that is in doubt, with how it was made. */
export interface Evidence extends Trial {
  method: { name?: string; fitsData?: boolean };
  /** If FWI was stopped while its fit still improved: the limit that it was given. */
  cutShortAt?: number;
  /** The lower bound that FWI was given. */
  min?: number;
  signal?: AbortSignal;
}

/** The problem as it would be if a cause were true. */
export interface Assumption {
  measurement: RigMeasurement;
  options?: MethodOptions;
}

export interface Finding {
  /** If it is not the cause's own. */
  id?: string;
  words: string;
  remedy?: Remedy;
  /** The data are sound, so it is no fault if the misfit is tolerated. */
  blameless?: boolean;
}

type Maybe<T> = T | false | undefined;

/** A cause that shows in the data or in the answer. */
export interface CheckedCause {
  id: string;
  /** The warning's. Without one it explains a `poor-fit`, and is checked only if there is one. */
  code?: string;
  check(evidence: Evidence): Maybe<Finding> | Promise<Maybe<Finding>>;
}

/** Complexity penalties. More freedom fits anything better, so a trial's misfit is multiplied by that of what it adds. */
export const PENALTY = { nothing: 1, numbers: 1.1, map: 1.5 };

/** A cause of `poor-fit` that shows when an inversion that allows for it fits far better. */
export interface TriedCause {
  id: string;
  /** `recorded` has few frequencies, and holds total fields if the data did. */
  suppose(recorded: RigMeasurement, evidence: Evidence): Maybe<Assumption[]>;
  penalty: number;
  /** A wrong medium can hide most of it, so it is tried even if the misfit is tolerated. */
  hides?: boolean;
  /** For a trial that fitted far better. */
  explain(trial: Trial, evidence: Evidence): Maybe<Finding>;
}

export type Cause = CheckedCause | TriedCause;

export const advise = (words: string, remedy: Remedy): Finding => ({
  words: `${words} Give ${optionValues(remedy)}.`,
  remedy,
});
