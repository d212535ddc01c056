// Rows of right-hand sides, at a factorization's precision.
import type { Factorization } from './grid.js';

export type Values = Float32Array | Float64Array;

/** Rounding a table takes many times as long as copying it. */
const rounded = new WeakMap<Float64Array, Float32Array>();

/** Lives within an arena scope. Rows are [re/im, column]. */
export class Sweep {
  readonly double: boolean;
  readonly valueBytes: number;
  /** Of one plane of a row. */
  readonly bytes: number;
  readonly rows: number;

  constructor(
    readonly factorization: Factorization,
    columns: number,
    rowCount: number,
  ) {
    const { arena } = factorization.grid;
    this.double = factorization.precision === 'float64';
    this.valueBytes = this.double ? 8 : 4;
    this.bytes = columns * this.valueBytes;
    this.rows = arena.allocate(2 * this.bytes * rowCount);
  }

  view(pointer: number, count: number): Values {
    const { arena } = this.factorization.grid;
    return this.double ? arena.f64(pointer, count) : arena.f32(pointer, count);
  }

  zeros(count: number): number {
    return this.factorization.grid.arena.zeros((count * this.valueBytes) / 4);
  }

  /** Copies `values` in at the sweep's precision, with `margin` unspecified values on each side. They never change. */
  put(values: Values, margin = 0): number {
    if (!this.double && values instanceof Float64Array) {
      if (!rounded.has(values)) rounded.set(values, new Float32Array(values));
      values = rounded.get(values)!;
    }
    const count = values.length + 2 * margin;
    const pointer = this.factorization.grid.arena.allocate(count * this.valueBytes);
    this.view(pointer, count).set(values, margin);
    return pointer;
  }
}
