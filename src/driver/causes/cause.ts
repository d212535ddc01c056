// What a cause of doubt is, and what it is judged by.
import type { Remedy } from '../../core/errors.js';
import type { Assumption } from '../../core/premises.js';
import type { Medium, RigMeasurement } from '../../core/types.js';
import type { Score } from '../../inverse/score/index.js';

/** What is known before any answer. */
export interface Data extends Pick<Score, 'calibrated' | 'noise'> {
  measurement: RigMeasurement;
}

/** An answer, and how it fits its data. */
export interface Fitted extends Data, Score {
  medium: Medium;
}

/** The same for the answer that is in doubt, with how it was made. */
export interface Evidence extends Fitted {
  method: { name?: string; fitsData?: boolean };
  /** If FWI was stopped while its fit still improved: the limit that it was given. */
  cutShortAt?: number;
  /** The lower bound that FWI was given. */
  min?: number;
  /** What was assumed for it. */
  assumed?: readonly Assumption[];
  signal?: AbortSignal;
}

export interface Finding {
  /** If it is not the cause's own. */
  id?: string;
  /** What seems to be so. With a remedy it is one line, which holds whether that is assumed or only advised. */
  words: string;
  remedy?: Remedy;
}

type Maybe<T> = T | false | undefined;

interface Named {
  id: string;
  /** The warning's. Without one it explains a `poor-fit`, and is checked only if there is one. */
  code?: string;
}

/** A cause that shows in the data alone, so that no inversion need fail first. */
export interface DataCause extends Named {
  shows(data: Data): Maybe<Finding>;
}

/** A cause that shows in the answer. */
export interface CheckedCause extends Named {
  check(evidence: Evidence): Maybe<Finding> | Promise<Maybe<Finding>>;
  /** It is worth saying, and is no reason for doubt. */
  harmless?: boolean;
  /** Its remedy says nothing of the data, so it is advised and never assumed. */
  ofMethod?: boolean;
}

/** Complexity penalties. More freedom fits anything better, so a trial's misfit is multiplied by that of what it adds. */
export const PENALTY = { nothing: 1, numbers: 1.1, map: 1.5 };

/** A cause, with the options that allow for it. */
export interface Supposition {
  cause: TriedCause;
  options: Remedy;
}

/** A rough inversion on a small grid. */
export interface Trial extends Fitted {
  supposed: Supposition[];
  /** The misfit that noise does not account for. */
  excess: number;
}

/** Runs a trial that supposes `more` too, perhaps from a medium. It gives nothing if that leads to no answer. */
export type RunTrial = (more: Supposition[], start?: Medium) => Promise<Trial | undefined>;

/** A cause of `poor-fit` that shows when an inversion that allows for it fits far better. */
export interface TriedCause {
  id: string;
  /** One line, which holds whether it is assumed or only advised. */
  words: string;
  /** The options that allow for it, if it could be why `fitted` is no better. */
  suppose(fitted: Fitted, given: Pick<Evidence, 'measurement' | 'min'>): Maybe<Remedy>;
  /** For a cause with a value to find: the trials to run, in place of one with those options. */
  explore?(base: Trial, run: RunTrial): Promise<(Trial | undefined)[]>;
  /** Whether a trial made no use of it, and fits better for its other start alone. */
  isUnused?(trial: Trial): boolean;
  penalty: number;
  /** The causes that it can pass for, and whose good fit must therefore not end the search. */
  rivals?: string[];
  /** A wrong medium can hide most of it, so it is tried even if the misfit is tolerated. */
  hides?: boolean;
  /** It may be needed again, and the later options then replace the earlier. */
  repeats?: boolean;
}

export type Cause = DataCause | CheckedCause | TriedCause;
