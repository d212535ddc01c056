// The Helmholtz solver's kernels. Each runs in float64 if `wide`, and otherwise in float32.
import * as correlate from './correlate';
import * as factor from './factor';
import * as sums from './gram';
import { Gram } from './gram';
import * as incident from './incident';
import { Front, Grid, Link } from './layout';
import * as probe from './probe';
import * as substitute from './substitute';
import { subtractProduct } from './tile';
import * as waves from './waves';

export { heapBase } from '../linalg/heap';
export { listRows } from './substitute';

export function assemble(
  wide: bool,
  front: Front,
  matrix: usize,
  complex: bool,
  grid: Grid,
  left: u32,
  bottom: u32,
): void {
  if (wide) factor.assemble<f64>(front, matrix, complex, grid, left, bottom);
  else factor.assemble<f32>(front, matrix, complex, grid, left, bottom);
}

export function extendAdd(
  wide: bool,
  front: Front,
  matrix: usize,
  complex: bool,
  child: Front,
  update: usize,
  childComplex: bool,
  link: Link,
): void {
  if (wide) factor.extendAdd<f64>(front, matrix, complex, child, update, childComplex, link);
  else factor.extendAdd<f32>(front, matrix, complex, child, update, childComplex, link);
}

export function eliminate(
  wide: bool,
  front: Front,
  matrix: usize,
  complex: bool,
  panel: usize,
): void {
  if (wide) factor.eliminate<f64>(front, matrix, complex, panel);
  else factor.eliminate<f32>(front, matrix, complex, panel);
}

export function forward(
  wide: bool,
  front: Front,
  panel: usize,
  complex: bool,
  table: usize,
  bytes: usize,
  imag: usize,
): void {
  if (wide) substitute.forward<f64>(front, panel, complex, table, bytes, imag);
  else substitute.forward<f32>(front, panel, complex, table, bytes, imag);
}

export function backward(
  wide: bool,
  front: Front,
  panel: usize,
  complex: bool,
  table: usize,
  bytes: usize,
  scratch: usize,
): void {
  if (wide) substitute.backward<f64>(front, panel, complex, table, bytes, scratch);
  else substitute.backward<f32>(front, panel, complex, table, bytes, scratch);
}

export function induce(
  wide: bool,
  front: Front,
  rows: usize,
  bytes: usize,
  imag: usize,
  grid: Grid,
  left: u32,
  bottom: u32,
  gram: Gram,
): void {
  if (wide) sums.induce<f64>(front, rows, bytes, imag, grid, left, bottom, gram);
  else sums.induce<f32>(front, rows, bytes, imag, grid, left, bottom, gram);
}

export function collect(
  wide: bool,
  front: Front,
  panel: usize,
  complex: bool,
  rows: usize,
  bytes: usize,
  gram: Gram,
): void {
  if (wide) sums.collect<f64>(front, panel, complex, rows, bytes, gram);
  else sums.collect<f32>(front, panel, complex, rows, bytes, gram);
}

export function finish(wide: bool, gram: Gram): f64 {
  return wide ? sums.finish<f64>(gram) : sums.finish<f32>(gram);
}

export function writeSeparable(
  wide: bool,
  front: Front,
  rows: usize,
  bytes: usize,
  grid: Grid,
  left: u32,
  bottom: u32,
  tables: usize,
  width: usize,
): void {
  if (wide) waves.writeSeparable<f64>(front, rows, bytes, grid, left, bottom, tables, width);
  else waves.writeSeparable<f32>(front, rows, bytes, grid, left, bottom, tables, width);
}

export function fieldsToRows(
  wide: bool,
  fields: usize,
  nodes: usize,
  places: usize,
  rows: usize,
  bytes: usize,
): void {
  if (wide) waves.fieldsToRows<f64>(fields, nodes, places, rows, bytes);
  else waves.fieldsToRows<f32>(fields, nodes, places, rows, bytes);
}

export function addRowsToFields(
  wide: bool,
  fields: usize,
  nodes: usize,
  places: usize,
  rows: usize,
  bytes: usize,
): void {
  if (wide) waves.addRowsToFields<f64>(fields, nodes, places, rows, bytes);
  else waves.addRowsToFields<f32>(fields, nodes, places, rows, bytes);
}

export function writePlaneWaves(
  wide: bool,
  rows: usize,
  columns: usize,
  places: usize,
  size: usize,
  factors: usize,
): void {
  if (wide) incident.writePlaneWaves<f64>(rows, columns, places, size, factors);
  else incident.writePlaneWaves<f32>(rows, columns, places, size, factors);
}

export function writeLineWaves(
  wide: bool,
  rows: usize,
  columns: usize,
  places: usize,
  size: usize,
  sources: usize,
  table: usize,
  knotsPerCell: f32,
): void {
  if (wide) incident.writeLineWaves<f64>(rows, columns, places, size, sources, table, knotsPerCell);
  else incident.writeLineWaves<f32>(rows, columns, places, size, sources, table, knotsPerCell);
}

export function pourRows(wide: bool, to: usize, from: usize, bytes: usize): void {
  if (wide) correlate.pourRows<f64>(to, from, bytes);
  else correlate.pourRows<f32>(to, from, bytes);
}

export function correlateRows(
  wide: bool,
  left: usize,
  right: usize,
  bytes: usize,
  places: usize,
  nodes: usize,
  out: usize,
): void {
  if (wide) correlate.correlateRows<f64>(left, right, bytes, places, nodes, out);
  else correlate.correlateRows<f32>(left, right, bytes, places, nodes, out);
}

export function startProbe(wide: bool, grid: Grid, vector: usize): void {
  if (wide) probe.startProbe<f64>(grid, vector);
  else probe.startProbe<f32>(grid, vector);
}

export function probeForward(
  wide: bool,
  front: Front,
  panel: usize,
  complex: bool,
  grid: Grid,
  left: u32,
  bottom: u32,
  vector: usize,
  scratch: usize,
): void {
  if (wide) probe.probeForward<f64>(front, panel, complex, grid, left, bottom, vector, scratch);
  else probe.probeForward<f32>(front, panel, complex, grid, left, bottom, vector, scratch);
}

export function probeBackward(
  wide: bool,
  front: Front,
  panel: usize,
  complex: bool,
  grid: Grid,
  left: u32,
  bottom: u32,
  vector: usize,
  scratch: usize,
): void {
  if (wide) probe.probeBackward<f64>(front, panel, complex, grid, left, bottom, vector, scratch);
  else probe.probeBackward<f32>(front, panel, complex, grid, left, bottom, vector, scratch);
}

export function probeError(wide: bool, grid: Grid, vector: usize, residual: usize): f64 {
  return wide
    ? probe.probeError<f64>(grid, vector, residual)
    : probe.probeError<f32>(grid, vector, residual);
}

/** C −= AᵀB for complex A [depth, aBytes] and B [depth, bBytes]. */
export function multiply(
  wide: bool,
  c: usize,
  a: usize,
  aBytes: usize,
  b: usize,
  bBytes: usize,
  depth: usize,
): void {
  if (wide)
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
