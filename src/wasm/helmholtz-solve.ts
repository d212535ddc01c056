// What a factorization of A₀ + V gives: fields for incident waves, or scattering data without fields.
import { type Child, deepestPath, type Front, padToTile } from './helmholtz-dissection.js';
import type { Factor, Factorization } from './helmholtz.js';

/** Outer products summed at a time: enough to hide the tile's overhead, few enough to stay in cache. */
const QUEUE_ROWS = 48;

export type Values = Float32Array | Float64Array;

/** Handles one node's row, which starts at `values[at]`. (x, y) is a node of the unpadded grid. */
export type RowVisitor = (x: number, y: number, values: Values, at: number) => void;

/** Complex waves as combinations of real functions on the grid. */
export interface WaveBasis {
  /** A multiple of 8. */
  columns: number;
  /** Writes every column's value. */
  write: RowVisitor;
}

/** `count` waves in a basis: [column, re/im, count padded to a multiple of 8]. */
export interface Waves {
  basis: WaveBasis;
  count: number;
  weights: Float64Array;
}

/** A box on the padded grid, and the addresses of its pivots' rows and of its table of rows. */
interface Visit {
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
}

/** Rows of right-hand sides, and walks over the tree with them. Lives within an arena scope. */
class Sweep {
  readonly wide: boolean;
  readonly valueBytes: number;
  /** Of one plane of a row. */
  readonly bytes: number;
  private readonly rows: number;
  private readonly spare: number;
  private readonly tables: number;

  constructor(
    private readonly factorization: Factorization,
    readonly columns: number,
    private readonly rowCount: number,
  ) {
    const { arena, root } = factorization.grid;
    this.wide = factorization.precision === 'float64';
    this.valueBytes = this.wide ? 8 : 4;
    this.bytes = columns * this.valueBytes;
    this.rows = arena.allocate(2 * this.bytes * rowCount);
    this.spare = this.zeros(2 * columns);
    this.tables = arena.allocate(4 * deepestPath(root, (front) => front.order + 4));
  }

  view(pointer: number, count: number): Values {
    const { arena } = this.factorization.grid;
    return this.wide ? arena.f64(pointer, count) : arena.f32(pointer, count);
  }

  zeros(count: number): number {
    return this.factorization.grid.arena.zeros((count * this.valueBytes) / 4);
  }

  /** A step that shows `visitor` the pivots in the domain, or only those with a potential. */
  eachPivot(visitor: RowVisitor, where: 'domain' | 'support'): (visit: Visit) => void {
    const { arena, potential, side, size, layers } = this.factorization.grid;
    const values = this.view(this.rows, 2 * this.columns * this.rowCount);
    const padded = arena.f64(potential, 2 * side ** 2);
    const anywhere = where === 'domain';
    return ({ front: { nodes, pivots }, x: left, y: bottom, rows }) => {
      let at = (rows - this.rows) / this.valueBytes;
      for (let k = 0; k < pivots; k++, at += 2 * this.columns) {
        const x = left + nodes[2 * k] - layers;
        const y = bottom + nodes[2 * k + 1] - layers;
        const node = 2 * ((y + layers) * side + x + layers);
        const wanted = anywhere
          ? x >= 0 && y >= 0 && x < size && y < size
          : padded[node] !== 0 || padded[node + 1] !== 0;
        if (wanted) visitor(x, y, values, at);
      }
    };
  }

  walk({ enter, leave, transient }: Steps): void {
    const { grid, root } = this.factorization;
    let nextRows = this.rows;
    const descend = ({ front, x, y, link }: Child, factor: Factor, parent?: Visit): void => {
      if (transient && factor.empty) return;
      const rows = nextRows;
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

/**
 * Solves (A₀ + V) u = −V u_in for `columns` waves, a multiple of 8. Rows are [re/im, column].
 * `incident` writes u_in, where V is not zero; `scattered` reads u at every node.
 */
export function solveFields(
  factorization: Factorization,
  columns: number,
  incident: RowVisitor,
  scattered: RowVisitor,
): void {
  const { arena, kernels, record, root, side } = factorization.grid;
  arena.scoped(() => {
    const sweep = new Sweep(factorization, columns, side ** 2);
    const { wide, bytes } = sweep;
    const scratch = sweep.zeros((2 * columns + 8) * (deepestPath(root, (f) => f.order) + 4));
    const write = sweep.eachPivot(incident, 'support');
    const read = sweep.eachPivot(scattered, 'domain');
    sweep.walk({
      enter(visit) {
        write(visit);
        kernels.induce(
          wide,
          visit.front.record,
          visit.rows,
          bytes,
          bytes,
          record,
          visit.x,
          visit.y,
          0,
        );
      },
      leave({ front, factor, table }) {
        if (factor.empty) return;
        kernels.forward(wide, front.record, factor.panel, factor.complex, table, bytes, bytes);
      },
    });
    sweep.walk({
      enter(visit) {
        const { front, factor, table } = visit;
        kernels.backward(wide, front.record, factor.panel, factor.complex, table, bytes, scratch);
        read(visit);
      },
    });
  });
}

/**
 * Σ over nodes of receiver wave · V · (source wave + its scattered field). `read` gets it as
 * [source, re/im, receiver padded to a multiple of 8]. Sharing one basis more than halves the work.
 */
export function solveData(
  factorization: Factorization,
  sources: Waves,
  receivers: Waves,
  read: (data: Values) => void,
): void {
  const { arena, kernels, record, root } = factorization.grid;
  const left = sources.basis.columns;
  const right = receivers.basis.columns;
  const receiverStart = sources.basis === receivers.basis ? 0 : left;
  const writeWaves: RowVisitor = (x, y, values, at) => {
    sources.basis.write(x, y, values, at);
    if (receiverStart) receivers.basis.write(x, y, values, at + receiverStart);
  };
  arena.scoped(() => {
    const sweep = new Sweep(
      factorization,
      receiverStart + right,
      deepestPath(root, (f) => f.pivots),
    );
    const { wide, bytes, valueBytes } = sweep;
    const sum = sweep.zeros(2 * left * right);
    const queues = [1, 2].map((planes) =>
      arena.allocate(planes * QUEUE_ROWS * (left + right) * valueBytes),
    );
    const extents = [left, right, receiverStart].map((count) => count * valueBytes);
    const gram = arena.put(Int32Array.of(sum, ...extents, QUEUE_ROWS, ...queues, 0, 0));
    const write = sweep.eachPivot(writeWaves, 'support');
    sweep.walk({
      transient: true,
      enter(visit) {
        const { front, factor, rows, x, y } = visit;
        write(visit);
        kernels.induce(
          wide,
          front.record,
          rows,
          bytes,
          factor.complex ? bytes : 0,
          record,
          x,
          y,
          gram,
        );
      },
      leave({ front, factor: { panel, complex }, rows, table }) {
        kernels.forward(wide, front.record, panel, complex, table, bytes, complex ? bytes : 0);
        kernels.collect(wide, front.record, panel, complex, rows, bytes, gram);
      },
    });
    kernels.finish(wide, gram);

    /** −matrixᵀ · weights. Doing it on both sides cancels the sign. */
    const combine = (matrix: number, width: number, { basis, count, weights }: Waves): number => {
      const product = sweep.zeros(2 * width * padToTile(count));
      const copy = arena.allocate(weights.length * valueBytes);
      sweep.view(copy, weights.length).set(weights);
      kernels.multiply(
        wide,
        product,
        matrix,
        width * valueBytes,
        copy,
        padToTile(count) * valueBytes,
        basis.columns,
      );
      return product;
    };
    const data = combine(combine(sum, right, sources), padToTile(sources.count), receivers);
    read(sweep.view(data, 2 * sources.count * padToTile(receivers.count)));
  });
}
