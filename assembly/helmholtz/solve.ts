// Solves over the whole tree, a part at a time. Only the boxes at the edge, which hold the receivers' taps, are
// needed for data. The rest are solved last, with the adjoint field, which is then used at once and never stored.
import { Gram, induce } from './gram';
import { Incident, writeIncident } from './incident';
import { addRow, clearRow, correlateRows } from './lanes';
import { childOf, Factor, factorOf, Front, Grid, Link, Part, potentialAt, word } from './layout';
import { backward, forward, listRows } from './substitute';

/** Rows are in the order of the boxes, parents first. */
@unmanaged
export class Solve {
  grid: Grid;
  /** Of one plane of a row. */
  bytes: u32;
  /** Of all nodes. */
  rows: usize;
  /** Without it, the rows start as the incident waves. */
  incident: Incident;
  /** i32 [row + 1]: how many earlier rows belong to boxes at the edge. Without it, all boxes are. */
  edge: usize;
  /** The adjoint field, in the rows of those boxes. */
  adjoint: usize;
  /** f64 [y, x, re/im] on the domain: Σ_column total field · adjoint field. */
  out: usize;
}

/** One thread's scratch. */
@unmanaged
export class Bench {
  /** Room for two tables of each box on a path from the root. */
  tables: usize;
  /** Room for the pivots' rows on such a path. */
  rows: usize;
  /** Two rows: one that takes the tiles' padding, and one for the total field. */
  spare: usize;
  packed: usize;
}

/** A box has two tables, of which the adjoint's is the second. */
@inline
function tableBytes(front: Front): usize {
  return 4 * (front.order + 4);
}


@inline
function isAtEdge(solve: Solve, row: usize): bool {
  return !solve.edge || word(solve.edge, row + 1) > word(solve.edge, row);
}


@inline
function rowsOf(solve: Solve, row: usize, adjoint: bool): usize {
  return adjoint
    ? solve.adjoint + 2 * solve.bytes * word(solve.edge, row)
    : solve.rows + 2 * solve.bytes * row;
}

/** Nothing drives the field in such a box. */
@inline
function isSilent(solve: Solve, factor: Factor, row: usize, adjoint: bool): bool {
  return adjoint ? !isAtEdge(solve, row) : factor.empty != 0;
}

/** Sets the pivots' rows to −V times the incident waves. */
function drive<T>(solve: Solve, front: Front, left: u32, bottom: u32, rows: usize): void {
  const grid = solve.grid;
  const bytes: usize = solve.bytes;
  for (let k: usize = 0; changetype<usize>(solve.incident) && k < front.pivots; k++) {
    const x = left + word(front.nodes, 2 * k),
      y = bottom + word(front.nodes, 2 * k + 1);
    const potential = potentialAt(grid, x, y);
    if (load<f64>(potential) != 0 || load<f64>(potential, 8) != 0)
      writeIncident<T>(rows + 2 * bytes * k, solve.incident, x - grid.layers, y - grid.layers);
  }
  induce<T>(front, rows, bytes, bytes, grid, left, bottom, changetype<Gram>(0));
}

/** Applies L⁻¹ within a box whose table is filled. */
function forwardWithin<T>(
  solve: Solve,
  bench: Bench,
  front: Front,
  factor: Factor,
  x: u32,
  y: u32,
  row: usize,
  table: usize,
  adjoint: bool,
): void {
  const bytes: usize = solve.bytes;
  if (!adjoint) drive<T>(solve, front, x, y, word(table, 0));
  const below = table + tableBytes(front);
  row += front.pivots;
  for (let i: usize = 0; i < front.childCount; i++) {
    const child = childOf(front, i);
    const part = factorOf(factor, i);
    if (!isSilent(solve, part, row, adjoint)) {
      listRows(
        child.front,
        below,
        rowsOf(solve, row, adjoint),
        bytes,
        table,
        child.link,
        bench.spare,
      );
      forwardWithin<T>(
        solve,
        bench,
        child.front,
        part,
        x + child.x,
        y + child.y,
        row,
        below,
        adjoint,
      );
    }
    row += child.front.width * child.front.height;
  }
  forward<T>(front, factor.panel, factor.complex != 0, table, bytes, bytes);
}

/** The part's border is shared with others, so it gathers its updates apart, for its parent to add. */
export function forwardPart<T>(solve: Solve, bench: Bench, part: Part, adjoint: bool): void {
  const front = part.front,
    factor = part.factor;
  const bytes: usize = solve.bytes;
  const pivots: usize = front.pivots;
  clearRow(part.update, 2 * bytes * (<usize>front.order - pivots));
  if (isSilent(solve, factor, part.row, adjoint)) return;
  const table = bench.tables;
  const rows = rowsOf(solve, part.row, adjoint);
  for (let i: usize = 0; i < front.order + 3; i++) {
    const row = i < pivots ? rows + 2 * bytes * i : part.update + 2 * bytes * (i - pivots);
    store<u32>(table + 4 * i, i < front.order ? row : bench.spare);
  }
  if (part.whole) {
    forwardWithin<T>(solve, bench, front, factor, part.x, part.y, part.row, table, adjoint);
    return;
  }
  if (!adjoint) drive<T>(solve, front, part.x, part.y, rows);
  for (let i: usize = 0; i < 2; i++) {
    const child = childOf(front, i);
    const update = i ? part.secondUpdate : part.firstUpdate;
    for (let j: usize = 0; j < child.front.order - child.front.pivots; j++)
      addRow<T>(word(table, word(child.link.places, j)), update + 2 * bytes * j, 2 * bytes);
  }
  forward<T>(front, factor.panel, factor.complex != 0, table, bytes, bytes);
}


@inline
function backwardFrom<T>(
  solve: Solve,
  bench: Bench,
  front: Front,
  factor: Factor,
  table: usize,
  silent: bool,
): void {
  if (silent) clearRow(word(table, 0), 2 * solve.bytes * front.pivots);
  backward<T>(
    front,
    factor.panel,
    factor.complex != 0,
    table,
    solve.bytes,
    bench.spare,
    bench.packed,
  );
}

function correlate<T>(
  solve: Solve,
  bench: Bench,
  front: Front,
  left: u32,
  bottom: u32,
  rows: usize,
  adjoint: usize,
): void {
  const bytes: usize = solve.bytes;
  const size = solve.incident.size,
    layers = solve.grid.layers;
  const total = bench.spare + 2 * bytes;
  for (let k: usize = 0; k < front.pivots; k++) {
    // Unsigned, so that the layers before the domain lie beyond it too.
    const x = left + word(front.nodes, 2 * k) - layers,
      y = bottom + word(front.nodes, 2 * k + 1) - layers;
    if (x >= size || y >= size) continue;
    writeIncident<T>(total, solve.incident, x, y);
    addRow<T>(total, rows + 2 * bytes * k, 2 * bytes);
    correlateRows<T>(total, adjoint + 2 * bytes * k, bytes, solve.out + 16 * (y * size + x));
  }
}


@inline
function isInLayers(grid: Grid, front: Front, x: u32, y: u32): bool {
  return (
    min(x + front.width, y + front.height) <= grid.layers || max(x, y) >= grid.side - grid.layers
  );
}

/**
 * Applies L⁻ᵀD⁻¹ to a box, and with `whole` to those within it: first to the field at the edge, and
 * then `finishing` to the rest of it and to the adjoint. Tables and rows are free from `below` and `free` on.
 */
function backwardWithin<T>(
  solve: Solve,
  bench: Bench,
  front: Front,
  factor: Factor,
  x: u32,
  y: u32,
  row: usize,
  link: Link,
  tables: usize,
  parentTable: usize,
  parentAdjoint: usize,
  below: usize,
  free: usize,
  whole: bool,
  finishing: bool,
): void {
  const atEdge = isAtEdge(solve, row);
  if (finishing ? isInLayers(solve.grid, front, x, y) : !atEdge) return;
  const bytes: usize = solve.bytes;
  const rows = rowsOf(solve, row, false);
  const ofAdjoint = tables + tableBytes(front);
  listRows(front, tables, rows, bytes, parentTable, link, bench.spare);
  if (atEdge != finishing) backwardFrom<T>(solve, bench, front, factor, tables, factor.empty != 0);
  if (finishing) {
    const adjoint = atEdge ? rowsOf(solve, row, true) : free;
    if (!atEdge) free += 2 * bytes * front.pivots;
    listRows(front, ofAdjoint, adjoint, bytes, parentAdjoint, link, bench.spare);
    backwardFrom<T>(solve, bench, front, factor, ofAdjoint, !atEdge);
    correlate<T>(solve, bench, front, x, y, rows, adjoint);
  }
  row += front.pivots;
  for (let i: usize = 0; whole && i < front.childCount; i++) {
    const child = childOf(front, i);
    backwardWithin<T>(
      solve,
      bench,
      child.front,
      factorOf(factor, i),
      x + child.x,
      y + child.y,
      row,
      child.link,
      below,
      tables,
      ofAdjoint,
      below + 2 * tableBytes(child.front),
      free,
      true,
      finishing,
    );
    row += child.front.width * child.front.height;
  }
}

export function backwardPart<T>(solve: Solve, bench: Bench, part: Part, finishing: bool): void {
  backwardWithin<T>(
    solve,
    bench,
    part.front,
    part.factor,
    part.x,
    part.y,
    part.row,
    part.link,
    part.tables,
    part.parentTable,
    part.parentAdjoint,
    bench.tables,
    bench.rows,
    part.whole != 0,
    finishing,
  );
}
