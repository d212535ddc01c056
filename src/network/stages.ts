// The loop of every cascade: simulate the answer so far, and let a network correct it.
import type { TaskOptions } from '../core/types.js';
import { combined } from '../numerics/vectors.js';

export interface Estimate {
  /** How many stages made it. */
  stage: number;
  /** [channel, y, x]. */
  x: Float32Array;
  errorBar?: Float32Array;
}

/** What differs between cascades. */
export interface Corrector<Input> {
  /** A stage's input, from the answer so far and the last stage's change to it. */
  observe(estimate: Estimate, change: Float32Array): Promise<Input>;
  correct(input: Input, stage: number): Promise<Omit<Estimate, 'stage'>>;
  /** Whether the solver is to be spared this answer. */
  isWild?(x: Float32Array): boolean;
}

export interface StageOptions<Input> extends Pick<TaskOptions, 'onProgress'> {
  stages: number;
  /** Sees what each stage is given. */
  onStage?(input: Input): void;
  onStep?(step: Step<Input>): void;
}

/** An answer, what a stage saw of it, and what that stage added. */
export interface Step<Input> extends Estimate {
  input: Input;
  correction: Float32Array;
}

/** Gives the last answer, unless one was wild. */
export async function runStages<Input>(
  corrector: Corrector<Input>,
  first: Omit<Estimate, 'stage'>,
  { stages, onStage, onStep, onProgress }: StageOptions<Input>,
): Promise<Estimate | undefined> {
  let change: Float32Array = new Float32Array(first.x.length);
  let estimate = { ...first, stage: 0 };
  while (estimate.stage < stages) {
    const input = await corrector.observe(estimate, change);
    onStage?.(input);
    const next = await corrector.correct(input, estimate.stage);
    change = combined(next.x, -1, estimate.x);
    onStep?.({ ...estimate, input, correction: change });
    if (corrector.isWild?.(next.x)) return undefined;
    estimate = { ...next, stage: estimate.stage + 1 };
    onProgress?.({ stage: 'learnt stages', done: estimate.stage, total: stages });
  }
  return estimate;
}
