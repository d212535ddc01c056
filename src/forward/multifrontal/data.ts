// Scattering data without fields: forward substitution alone, then a Gram matrix of its result.
import { type Child, type Front, padToTile } from './dissection.js';
import { FACTOR } from './factor.js';
import type { Factorization, HelmholtzGrid } from './grid.js';
import { Sweep, type Values } from './sweep.js';

/** Outer products summed at a time: enough to hide the tile's overhead, few enough to stay in cache. */
const QUEUE_ROWS = 48;

/** Rounding leaves an error of up to 5e-7 times the cancellation in float32. These keep it near 1e-3. */
const MAX_CANCELLATION = { float32: 3e3, float64: 1e12 };

/** Real functions on the grid, of which complex waves are combinations. */
export interface WaveBasis {
  /** A multiple of 8. */
  columns: number;
  /** Writes every column's value at the node (x, y), from `values[at]` on. */
  write(x: number, y: number, values: Values, at: number): void;
  /** [coordinate, (f, p, g, q), column], if each column is f(x)·g(y) + p(x)·q(y). */
  separable?: Float64Array;
}

/** `count` waves in a basis: [column, re/im, count padded to a multiple of 8]. */
export interface Waves {
  basis: WaveBasis;
  count: number;
  weights: Float64Array;
}

/** Writes the rows of the pivots of the box at (x, y) on the padded grid. */
type WriteRows = (front: Front, rows: number, x: number, y: number) => void;

/** A step that writes `basis`, from column `start` on, to the rows of pivots with a potential. */
function basisWriter(
  { arena, kernels, record, potential, side, layers }: HelmholtzGrid,
  sweep: Sweep,
  basis: WaveBasis,
  start: number,
): WriteRows {
  const { double, bytes, valueBytes } = sweep;
  const offset = start * valueBytes;
  if (basis.separable) {
    const tables = sweep.put(basis.separable, 4 * layers * basis.columns);
    const width = basis.columns * valueBytes;
    return (front, rows, x, y) =>
      kernels.writeSeparable(
        double,
        front.record,
        rows + offset,
        bytes,
        record,
        x,
        y,
        tables,
        width,
      );
  }
  const rowValues = (2 * bytes) / valueBytes;
  return ({ nodes, pivots }, rows, left, bottom) => {
    const values = sweep.view(rows, pivots * rowValues);
    const padded = arena.f64(potential, 2 * side ** 2);
    for (let k = 0; k < pivots; k++) {
      const x = left + nodes[2 * k];
      const y = bottom + nodes[2 * k + 1];
      if (padded[2 * (y * side + x)] === 0 && padded[2 * (y * side + x) + 1] === 0) continue;
      basis.write(x - layers, y - layers, values, k * rowValues + start);
    }
  };
}

/** Substitutes forward through the boxes that are not empty. Each reuses the rows of those that are finished. */
function addToGram(sweep: Sweep, gram: number, writers: WriteRows[]): void {
  const { double, bytes, valueBytes, factorization } = sweep;
  const { arena, kernels, record } = factorization.grid;
  const { root, deepest } = factorization.tree;
  const [spare, tables] = [
    sweep.zeros((2 * bytes) / valueBytes),
    arena.allocate(4 * deepest.tableEntries),
  ];
  const words = arena.words();
  function visit(
    { front, link }: Omit<Child, 'x' | 'y'>,
    factor: number,
    x: number,
    y: number,
    rows: number,
    table: number,
    parentTable: number,
  ): void {
    const at = factor >>> 2;
    if (words[at + FACTOR.empty]) return;
    const [panel, complex] = [words[at + FACTOR.panel], words[at + FACTOR.complex] !== 0];
    const imag = complex ? bytes : 0;
    kernels.listRows(front.record, table, rows, bytes, parentTable, link, spare);
    for (const write of writers) write(front, rows, x, y);
    kernels.induce(double, front.record, rows, bytes, imag, record, x, y, gram);
    const [nextRows, nextTable] = [rows + 2 * bytes * front.pivots, table + 4 * (front.order + 4)];
    for (let i = 0; i < front.children.length; i++) {
      const child = front.children[i];
      visit(
        child,
        words[at + FACTOR.children + i],
        x + child.x,
        y + child.y,
        nextRows,
        nextTable,
        table,
      );
    }
    kernels.forward(double, front.record, panel, complex, table, bytes, imag);
    kernels.collect(double, front.record, panel, complex, rows, bytes, gram);
  }
  visit({ front: root, link: 0 }, factorization.root, 0, 0, sweep.rows, tables, 0);
}

/**
 * Σ over nodes of receiver wave · V · (source wave + its scattered field). `read` gets it as
 * [source, re/im, receiver padded to a multiple of 8]. Sharing one basis more than halves the work.
 * Returns false, without calling `read`, if the precision proves too low for these waves.
 */
export function solveData(
  factorization: Factorization,
  sources: Waves,
  receivers: Waves,
  read: (data: Values) => void,
): boolean {
  const { grid } = factorization;
  const { arena, kernels } = grid;
  const left = sources.basis.columns;
  const right = receivers.basis.columns;
  const receiverStart = sources.basis === receivers.basis ? 0 : left;
  return arena.scoped(() => {
    const sweep = new Sweep(
      factorization,
      receiverStart + right,
      factorization.tree.deepest.pivots,
    );
    const { double, valueBytes } = sweep;
    const sum = sweep.zeros(2 * left * right);
    const queues = [1, 2].map((planes) =>
      arena.allocate(planes * QUEUE_ROWS * (left + right) * valueBytes),
    );
    const extents = [left, right, receiverStart].map((count) => count * valueBytes);
    const gram = arena.put(Int32Array.of(sum, ...extents, QUEUE_ROWS, ...queues, 0, 0, 0));
    const writers = [basisWriter(grid, sweep, sources.basis, 0)];
    if (receiverStart) writers.push(basisWriter(grid, sweep, receivers.basis, receiverStart));
    addToGram(sweep, gram, writers);
    if (!(kernels.finish(double, gram) <= MAX_CANCELLATION[factorization.precision])) return false;

    /** −matrixᵀ · weights. Doing it on both sides cancels the sign. */
    const combine = (matrix: number, width: number, { basis, count, weights }: Waves): number => {
      const product = sweep.zeros(2 * width * padToTile(count));
      const [aBytes, bBytes] = [width * valueBytes, padToTile(count) * valueBytes];
      kernels.multiply(double, product, matrix, aBytes, sweep.put(weights), bBytes, basis.columns);
      return product;
    };
    const data = combine(combine(sum, right, sources), padToTile(sources.count), receivers);
    read(sweep.view(data, 2 * sources.count * padToTile(receivers.count)));
    return true;
  });
}
