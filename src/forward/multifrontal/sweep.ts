// Rows of right-hand sides, one for each node, and walks over the factored tree with them.
import type { Child, Front } from './dissection.js';
import type { Factor } from './factor.js';
import type { Factorization } from './grid.js';

export type Values = Float32Array | Float64Array;

/** A box on the padded grid, and the addresses of its pivots' rows and of its table of rows. */
export interface Visit {
  front: Front;
  factor: Factor;
  x: number;
  y: number;
  rows: number;
  table: number;
}

interface Steps {
  enter?(visit: Visit): void;
  leave?(visit: Visit): void;
  /** Skips empty boxes and reuses the rows of finished ones. */
  transient?: boolean;
  /** Skips the boxes whose rows, counted from 0, are of no interest. */
  skips?(firstRow: number, endRow: number): boolean;
}

/** Lives within an arena scope. Rows are [re/im, column], in the order in which a walk enters them. */
export class Sweep {
  readonly wide: boolean;
  readonly valueBytes: number;
  /** Of one plane of a row. */
  readonly bytes: number;
  readonly rows: number;
  private readonly spare: number;
  private readonly tables: number;

  constructor(
    private readonly factorization: Factorization,
    columns: number,
    rowCount: number,
  ) {
    const { arena, deepest } = factorization.grid;
    this.wide = factorization.precision === 'float64';
    this.valueBytes = this.wide ? 8 : 4;
    this.bytes = columns * this.valueBytes;
    this.rows = arena.allocate(2 * this.bytes * rowCount);
    this.spare = this.zeros(2 * columns);
    this.tables = arena.allocate(4 * deepest.tableEntries);
  }

  view(pointer: number, count: number): Values {
    const { arena } = this.factorization.grid;
    return this.wide ? arena.f64(pointer, count) : arena.f32(pointer, count);
  }

  zeros(count: number): number {
    return this.factorization.grid.arena.zeros((count * this.valueBytes) / 4);
  }

  /** Copies `values` in at the sweep's precision, with `margin` unspecified values on each side. */
  put(values: Values, margin = 0): number {
    const count = values.length + 2 * margin;
    const pointer = this.factorization.grid.arena.allocate(count * this.valueBytes);
    this.view(pointer, count).set(values, margin);
    return pointer;
  }

  walk({ enter, leave, transient, skips }: Steps): void {
    const { grid, root } = this.factorization;
    let nextRows = this.rows;
    const descend = ({ front, x, y, link }: Child, factor: Factor, parent?: Visit): void => {
      if (transient && factor.empty) return;
      const rows = nextRows;
      if (skips) {
        const first = (rows - this.rows) / (2 * this.bytes);
        const count = front.width * front.height;
        if (skips(first, first + count)) return void (nextRows += 2 * this.bytes * count);
      }
      const table = parent ? parent.table + 4 * (parent.front.order + 4) : this.tables;
      const visit = {
        front,
        factor,
        x: x + (parent?.x ?? 0),
        y: y + (parent?.y ?? 0),
        rows,
        table,
      };
      nextRows += 2 * this.bytes * front.pivots;
      grid.kernels.listRows(
        front.record,
        table,
        rows,
        this.bytes,
        parent?.table ?? 0,
        link,
        this.spare,
      );
      enter?.(visit);
      for (let i = 0; i < front.children.length; i++) {
        descend(front.children[i], factor.children[i], visit);
      }
      leave?.(visit);
      if (transient) nextRows = rows;
    };
    descend({ x: 0, y: 0, front: grid.root, link: 0 }, root);
  }
}
