// Forward and back substitution on a sweep that has the rows of all nodes. assembly/helmholtz/solve.ts has the steps.
import type { Front } from './dissection.js';
import { depthFor, partsOf, putParts } from './parts.js';
import type { Sweep } from './sweep.js';

/** The fields of the kernels' `Solve` record that a solve may do without. */
interface Extras {
  incident?: number;
  edge?: number;
  adjoint?: number;
  out?: number;
}

/** For each row and one more, how many earlier rows belong to boxes that hold any of `rows`, or that join the parts of a solve. */
export function countEdgeRows(root: Front, rows: Int32Array): Int32Array {
  const counts = new Int32Array(root.width * root.height + 1);
  const sorted = rows.slice().sort();
  let next = 0;
  function visit({ width, height, pivots, children }: Front, first: number, depth: number): void {
    if (depth <= 0 && !(sorted[next] < first + width * height)) return;
    counts.fill(1, first + 1, first + pivots + 1);
    let row = first + pivots;
    while (sorted[next] < row) next++;
    for (const { front } of children) {
      visit(front, row, depth - 1);
      row += front.width * front.height;
    }
  }
  visit(root, 0, depthFor(root));
  for (let row = 1; row < counts.length; row++) counts[row] += counts[row - 1];
  return counts;
}

/** Lives within an arena scope. */
export class Substitution {
  private readonly record: number;
  private readonly benches: number;
  /** By depth. */
  private readonly levels: { parts: number; count: number }[];

  constructor(
    private readonly sweep: Sweep,
    { incident = 0, edge = 0, adjoint = 0, out = 0 }: Extras = {},
  ) {
    const { bytes, valueBytes, rows, factorization } = sweep;
    const { arena, threads, record } = factorization.grid;
    const { root, deepest } = factorization.tree;
    this.record = arena.put(Int32Array.of(record, bytes, rows, incident, edge, adjoint, out));
    const levels = partsOf(root, depthFor(root), factorization.root, arena.words());
    const benches = Array.from({ length: threads.count }, () => [
      arena.allocate(8 * deepest.tableEntries),
      arena.allocate(2 * bytes * deepest.pivots),
      sweep.zeros((4 * bytes) / valueBytes),
      arena.allocate(8 * valueBytes * deepest.tableEntries),
    ]);
    this.benches = arena.put(Int32Array.from(benches.flat()));
    const rooms = levels.map((level) =>
      level.map(({ front: { order, pivots } }) => {
        const tables = arena.allocate(8 * (order + 4));
        return {
          tables,
          ofAdjoint: tables + 4 * (order + 4),
          update: arena.allocate(2 * bytes * (order - pivots)),
        };
      }),
    );
    this.levels = rooms.map((level, depth) => ({
      count: level.length,
      parts: putParts(arena, levels, depth, (i) => {
        const { tables = 0, ofAdjoint = 0 } = rooms[depth - 1]?.[i >> 1] ?? {};
        const updates = [0, 1].map((side) => rooms[depth + 1]?.[2 * i + side].update ?? 0);
        return [level[i].tables, tables, ofAdjoint, level[i].update, ...updates];
      }),
    }));
  }

  /** Solves (A₀ + V) u = −V u_in, in the boxes at the edge. */
  solveField(): void {
    this.solve(false);
  }

  /** Solves for the rest of it and for the adjoint field, whose rows hold their sources, and correlates the two. */
  solveAdjoint(): void {
    this.solve(true);
  }

  private solve(second: boolean): void {
    const { double, factorization } = this.sweep;
    const { levels, record, benches } = this;
    const { threads } = factorization.grid;
    for (const { parts, count } of [...levels].reverse())
      threads.run('forwardParts', count, double, record, parts, benches, second);
    for (const { parts, count } of levels)
      threads.run('backwardParts', count, double, record, parts, benches, second);
  }
}
