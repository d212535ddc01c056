import { InputError } from '../../core/errors.js';

export function checkAllPositive(where: string, values: number[]): void {
  const bad = values.find((value) => !(value > 0 && value < Infinity));
  if (bad === undefined) return;
  const code = Number.isFinite(bad) ? 'bad-value' : 'not-finite';
  throw new InputError(code, `${where} must be positive and finite, but holds ${bad}.`);
}
