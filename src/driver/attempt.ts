// One run of one method on one problem, and the record of all such runs.
import { EquiscatterError, type Warning } from '../core/errors.js';
import type { Assumption } from '../core/premises.js';
import { TRIAL_STAGE } from '../core/progress.js';
import type { Medium } from '../core/types.js';
import type { Answer, Method, Task } from '../inverse/method.js';
import type { MethodOptions } from '../inverse/methods.js';
import { type Problem, withinRegion } from '../inverse/problem.js';
import { DEFAULT_TOLERANCE, type Fit } from '../inverse/score/fit.js';
import { type Score, scoreOf } from '../inverse/score/index.js';

export interface DriverOptions extends MethodOptions {
  /** Runs full-waveform inversion from the first answer. */
  refine?: boolean;
  /** How many of a cascade's stages run. At 0, a cascade for a ring gives its first network's answer. */
  stages?: number;
  asGiven?: boolean;
}

/** What an answer rests on, besides the user's options. */
export interface Basis {
  assumed: Assumption[];
  /** What the driver chose for itself: a finer grid, or refinement. The same data choose them again, so they are no assumptions. */
  settings?: Pick<DriverOptions, 'size' | 'refine'>;
}

export type AnyMethod = Omit<Method<DriverOptions>, 'options'> & {
  options: Partial<Method<DriverOptions>['options']>;
  /** A shipped network's name. */
  model?: string;
};

export interface Candidate {
  method: AnyMethod;
  problem: Problem<DriverOptions>;
  start?: Answer;
  basis?: Basis;
  /** Why it runs. */
  reason?: string;
  /** It takes over from a network that cannot finish. */
  handsOver?: boolean;
  /** For a trial on a small grid, which is never the answer: the causes that it tests. */
  trialOf?: string;
}

/** An answer so wild that the solver refuses it fits nothing. */
export interface Unscored extends Fit {
  failure: string;
}

export interface Attempt extends Candidate {
  answer: Answer;
  /** They are held back, since an answer that is thrown away must not warn. */
  warnings: Warning[];
  /** It costs a simulation, so the answer's is found once, and only when it is asked for. */
  score(other?: Medium): Promise<Score | Unscored>;
  scored?: Score | Unscored;
}

export interface DriverTask extends Omit<Task, 'start' | 'resume'> {
  /** What a waveform inversion resumes from, if `candidate` is one that is saved. */
  resumption?(candidate: Candidate): Task['resume'];
}

export class Attempts {
  readonly all: Attempt[] = [];

  constructor(readonly task: DriverTask) {}

  async run(candidate: Candidate): Promise<Attempt> {
    const { method, problem, start, trialOf } = candidate;
    const { signal, onProgress, helpers, resumption } = this.task;
    const warnings: Warning[] = [];
    const given = await method.run(problem, {
      start,
      signal,
      onWarning: (warning) => warnings.push(warning),
      ...(trialOf
        ? { onProgress: ({ done, total }) => onProgress?.({ stage: TRIAL_STAGE, done, total }) }
        : { onProgress, helpers, resume: resumption?.(candidate) }),
    });
    const answer =
      given === start ? start : { ...given, medium: withinRegion(given.medium, problem) };

    function unscored(error: unknown): Unscored {
      if (signal?.aborted || !(error instanceof EquiscatterError)) throw error;
      const { frequencies, tolerance = DEFAULT_TOLERANCE } = problem.recorded;
      return { misfit: frequencies.map(() => Infinity), tolerance, failure: error.message };
    }
    const scoring = ({ medium, predicted }: Answer): Promise<Score | Unscored> =>
      scoreOf(medium, problem, { signal, predicted }).catch(unscored);
    const attempt: Attempt = {
      ...candidate,
      answer,
      warnings,
      score: async (other) =>
        other ? scoring({ medium: other }) : (attempt.scored ??= await scoring(answer)),
    };
    this.all.push(attempt);
    return attempt;
  }
}
