import { checkArray } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';

/** Throws an error that names the file, the sample and the first entry that is NaN or infinite. */
export function checkFinite(where: string, values: ArrayLike<number>, shape: number[]): void {
  // x − x is 0 unless x is not finite. This pass has no branch, and it runs on every read.
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] - values[i];
  if (sum !== 0) checkArray(where, values, shape);
}

export function checkAllPositive(where: string, values: number[]): void {
  const bad = values.find((value) => !(value > 0 && value < Infinity));
  if (bad === undefined) return;
  const code = Number.isFinite(bad) ? 'bad-value' : 'not-finite';
  throw new InputError(code, `${where} must be positive and finite, but holds ${bad}.`);
}
