// The Helmholtz solver's kernels. Each runs in float64 if `double`, and otherwise in float32.
import * as factoring from './factor';
import * as sums from './gram';
import { Gram } from './gram';
import { Incident } from './incident';
import * as keeping from './kept';
import { Kept } from './kept';
import { Factor, Front, Grid, Part } from './layout';
import * as probe from './probe';
import * as solving from './solve';
import { Bench, Solve } from './solve';
import * as substitute from './substitute';
import * as tapping from './taps';
import { Taps } from './taps';
import { subtractProduct } from './tile';
import * as waves from './waves';

export { heapBase } from '../linalg/heap';
export { listRows } from './substitute';

export function factorBox(
  double: bool,
  front: Front,
  factor: Factor,
  grid: Grid,
  left: u32,
  bottom: u32,
  stack: usize,
): void {
  if (double) factoring.factorBox<f64>(front, factor, grid, left, bottom, stack);
  else factoring.factorBox<f32>(front, factor, grid, left, bottom, stack);
}

// The next eight are tasks, which threads share. Each call gets the task's number and the thread's, last.

@inline
function recordAt<Record>(records: usize, index: usize): Record {
  return changetype<Record>(records + index * offsetof<Record>());
}

export function factorParts(
  double: bool,
  grid: Grid,
  parts: usize,
  stacks: usize,
  stackBytes: usize,
  task: usize,
  thread: usize,
): void {
  const part = recordAt<Part>(parts, task);
  factorBox(double, part.front, part.factor, grid, part.x, part.y, stacks + thread * stackBytes);
}

export function forwardParts(
  double: bool,
  solve: Solve,
  parts: usize,
  benches: usize,
  adjoint: bool,
  task: usize,
  thread: usize,
): void {
  const bench = recordAt<Bench>(benches, thread),
    part = recordAt<Part>(parts, task);
  if (double) solving.forwardPart<f64>(solve, bench, part, adjoint);
  else solving.forwardPart<f32>(solve, bench, part, adjoint);
}

export function backwardParts(
  double: bool,
  solve: Solve,
  parts: usize,
  benches: usize,
  finishing: bool,
  task: usize,
  thread: usize,
): void {
  const bench = recordAt<Bench>(benches, thread),
    part = recordAt<Part>(parts, task);
  if (double) solving.backwardPart<f64>(solve, bench, part, finishing);
  else solving.backwardPart<f32>(solve, bench, part, finishing);
}

/** A task has `groups` of eight receivers. */
export function readTaps(double: bool, taps: Taps, groups: usize, task: usize): void {
  const end = min<usize>((task + 1) * groups, (taps.receivers + 7) >> 3);
  if (double) tapping.readTaps<f64>(taps, task * groups, end);
  else tapping.readTaps<f32>(taps, task * groups, end);
}

export function driveTaps(double: bool, taps: Taps, task: usize): void {
  if (double) tapping.driveTaps<f64>(taps, task);
  else tapping.driveTaps<f32>(taps, task);
}

export function keepLines(
  double: bool,
  kept: Kept,
  fields: usize,
  incident: Incident,
  rows: usize,
  rowOfNode: usize,
  scratch: usize,
  scratchBytes: usize,
  task: u32,
  thread: usize,
): void {
  const total = scratch + thread * scratchBytes;
  if (double) keeping.keepLine<f64>(kept, fields, incident, rows, rowOfNode, total, task);
  else keeping.keepLine<f32>(kept, fields, incident, rows, rowOfNode, total, task);
}

/** A task has `groups` of eight receivers. */
export function pairFields(
  kept: Kept,
  density: usize,
  sums: usize,
  groups: usize,
  scratch: usize,
  scratchBytes: usize,
  task: usize,
  thread: usize,
): void {
  const end = min<usize>((task + 1) * groups, kept.receiverGroups);
  keeping.pairFields(kept, density, sums, task * groups, end, scratch + thread * scratchBytes);
}

/** A task has that many `nodes`. */
export function weighPairs(
  kept: Kept,
  weights: usize,
  out: usize,
  nodes: usize,
  scratch: usize,
  scratchBytes: usize,
  task: usize,
  thread: usize,
): void {
  const end = min<usize>((task + 1) * nodes, kept.nodes);
  keeping.weighPairs(kept, weights, out, task * nodes, end, scratch + thread * scratchBytes);
}

export function forward(
  double: bool,
  front: Front,
  panel: usize,
  complex: bool,
  table: usize,
  bytes: usize,
  imag: usize,
): void {
  if (double) substitute.forward<f64>(front, panel, complex, table, bytes, imag);
  else substitute.forward<f32>(front, panel, complex, table, bytes, imag);
}

export function induce(
  double: bool,
  front: Front,
  rows: usize,
  bytes: usize,
  imag: usize,
  grid: Grid,
  left: u32,
  bottom: u32,
  gram: Gram,
): void {
  if (double) sums.induce<f64>(front, rows, bytes, imag, grid, left, bottom, gram);
  else sums.induce<f32>(front, rows, bytes, imag, grid, left, bottom, gram);
}

export function collect(
  double: bool,
  front: Front,
  panel: usize,
  complex: bool,
  rows: usize,
  bytes: usize,
  gram: Gram,
): void {
  if (double) sums.collect<f64>(front, panel, complex, rows, bytes, gram);
  else sums.collect<f32>(front, panel, complex, rows, bytes, gram);
}

export function finish(double: bool, gram: Gram): f64 {
  return double ? sums.finish<f64>(gram) : sums.finish<f32>(gram);
}

export function writeSeparable(
  double: bool,
  front: Front,
  rows: usize,
  bytes: usize,
  grid: Grid,
  left: u32,
  bottom: u32,
  tables: usize,
  width: usize,
): void {
  if (double) waves.writeSeparable<f64>(front, rows, bytes, grid, left, bottom, tables, width);
  else waves.writeSeparable<f32>(front, rows, bytes, grid, left, bottom, tables, width);
}

export function fieldsToRows(
  double: bool,
  fields: usize,
  nodes: usize,
  places: usize,
  rows: usize,
  bytes: usize,
): void {
  if (double) waves.fieldsToRows<f64>(fields, nodes, places, rows, bytes);
  else waves.fieldsToRows<f32>(fields, nodes, places, rows, bytes);
}

export function addRowsToFields(
  double: bool,
  fields: usize,
  nodes: usize,
  places: usize,
  rows: usize,
  bytes: usize,
): void {
  if (double) waves.addRowsToFields<f64>(fields, nodes, places, rows, bytes);
  else waves.addRowsToFields<f32>(fields, nodes, places, rows, bytes);
}

export function startProbe(double: bool, grid: Grid, vector: usize): void {
  if (double) probe.startProbe<f64>(grid, vector);
  else probe.startProbe<f32>(grid, vector);
}

export function solveProbe(
  double: bool,
  root: Front,
  factor: Factor,
  grid: Grid,
  vector: usize,
  scratch: usize,
  inMedium: bool,
): void {
  if (double) probe.solveProbe<f64>(root, factor, grid, vector, scratch, inMedium);
  else probe.solveProbe<f32>(root, factor, grid, vector, scratch, inMedium);
}

export function probeError(double: bool, grid: Grid, vector: usize, residual: usize): f64 {
  return double
    ? probe.probeError<f64>(grid, vector, residual)
    : probe.probeError<f32>(grid, vector, residual);
}

/** C −= AᵀB for complex A [depth, aBytes] and B [depth, bBytes]. */
export function multiply(
  double: bool,
  c: usize,
  a: usize,
  aBytes: usize,
  b: usize,
  bBytes: usize,
  depth: usize,
): void {
  if (double)
    subtractProduct<f64>(
      c,
      aBytes / 8,
      bBytes,
      false,
      a,
      2 * aBytes,
      aBytes,
      b,
      2 * bBytes,
      bBytes,
      depth,
    );
  else
    subtractProduct<f32>(
      c,
      aBytes / 4,
      bBytes,
      false,
      a,
      2 * aBytes,
      aBytes,
      b,
      2 * bBytes,
      bBytes,
      depth,
    );
}
