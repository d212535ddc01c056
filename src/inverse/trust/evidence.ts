// What a cause is, and what it is judged by.
import type { Remedy } from '../../core/errors.js';
import type { Measurement, Medium } from '../../core/types.js';
import type { MethodOptions } from '../methods.js';
import type { Comparison } from './comparison.js';

/** An answer, how it was made, and how it fits its data. */
export interface Evidence extends Comparison {
  medium: Medium;
  measurement: Measurement;
  method?: string;
  /** The misfit that a good answer may leave, noise aside. */
  tolerance: number;
  /** Each frequency's misfit over what the tolerance and the noise allow. */
  excess: number[];
  /** Whether any is over 1. */
  poor: boolean;
  /** If FWI was stopped while its fit still improved: the limit that it was given. */
  cutShortAt?: number;
  /** The lower bound that FWI was given. */
  min?: number;
  signal?: AbortSignal;
}

/** How to invert the data if a cause were true. */
export interface Hypothesis {
  measurement: Measurement;
  options?: MethodOptions;
}

/** How a rough inversion under a hypothesis went. */
export interface Trial {
  misfit: number;
  /** The size of the data over that of the answer's, on average. */
  scale: number;
  /** How far the data are from the answer's with no factor between them. */
  plainMisfit: number;
  /** Its answer delays the longest wave enough for another to be a cycle off. */
  isThick?: boolean;
}

export interface Finding {
  words: string;
  remedy?: Remedy;
}

type Maybe<T> = T | false | undefined;

/** A cause that shows in the data or in the answer. */
export interface CheckedCause {
  id: string;
  /** The warning's. Without one it explains a `poor-fit`, and is checked only if there is one. */
  code?: string;
  check(evidence: Evidence): Maybe<Finding> | Promise<Maybe<Finding>>;
}

/** A cause of `poor-fit` that shows when an inversion that allows for it fits far better. */
export interface TriedCause {
  id: string;
  /**
   * `recorded` has few frequencies, and holds total fields if the data did. Causes that share this
   * function share its trials.
   */
  suppose(recorded: Measurement, evidence: Evidence): Maybe<Hypothesis[]>;
  /** Multiplies its misfit, since more freedom fits anything better. */
  handicap: number;
  /** A wrong medium can hide most of it, so it is tried even if the misfit is tolerated. */
  hides?: boolean;
  /** The data are sound, so it is no fault if the misfit is tolerated. */
  blameless?: boolean;
  /** For a trial that fitted far better. */
  explain(trial: Trial, evidence: Evidence): Maybe<Finding>;
}

export type Cause = CheckedCause | TriedCause;
