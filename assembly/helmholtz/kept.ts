// Total fields that are kept, and their products, in float32. A set of them is [field / 8, node, re/im, 8].
import { loadVector, madd, nmadd, storeVector, sumLanes, VECTOR } from '../linalg/simd';
import { Incident, writeIncident } from './incident';
import { addRow, clearRow, scaleRow } from './lanes';
import { word } from './layout';
import { transpose } from './substitute';
import { subtractStrip } from './tile';
import { loadFour } from './waves';

/** The bytes of eight fields at one node, and of their real parts. */
const ENTRY: usize = 64;
const PLANE: usize = 32;
/** Nodes that `pairFields` and `weighPairs` take at a time, so that their operands stay in the first-level cache. */
const PAIRED_NODES: usize = 128;
const WEIGHED_NODES: usize = 16;


@unmanaged
export class Kept {
  /** Padded to `WEIGHED_NODES`, with fields of zero. */
  nodes: u32;
  sources: usize;
  /** Of eight fields each. */
  sourceGroups: u32;
  /** If they are the sources', only the pairs with source ≤ receiver count. */
  receivers: usize;
  receiverGroups: u32;
}


@inline
function entryAt(kept: Kept, fields: usize, group: usize, node: usize): usize {
  return fields + ENTRY * (group * kept.nodes + node);
}

/** Stores the incident waves plus the solved `rows`, if any, for one line of the domain. `total` is room for a row. */
export function keepLine<T>(
  kept: Kept,
  fields: usize,
  incident: Incident,
  rows: usize,
  rowOfNode: usize,
  total: usize,
  y: u32,
): void {
  const bytes: usize = incident.columns * sizeof<T>();
  for (let x: u32 = 0; x < incident.size; x++) {
    const node = y * incident.size + x;
    writeIncident<T>(total, incident, x, y);
    if (rows) addRow<T>(total, rows + 2 * bytes * word(rowOfNode, node), 2 * bytes);
    for (let column: usize = 0; column < incident.columns; column += 4) {
      const from = total + column * sizeof<T>(),
        to = entryAt(kept, fields, column >> 3, node) + 4 * (column & 4);
      v128.store(to, loadFour<T>(from));
      v128.store(to + PLANE, loadFour<T>(from + bytes));
    }
  }
}

/** Four entries from `c` on −= AᵀB, where B has an entry for each row of A. */
@inline
function subtractEntries(c: usize, a: usize, aStride: usize, b: usize, depth: usize): void {
  subtractStrip<f32>(
    c,
    c + ENTRY,
    c + 2 * ENTRY,
    c + 3 * ENTRY,
    PLANE,
    a,
    aStride,
    aStride / 2,
    b,
    ENTRY,
    PLANE,
    depth,
    PLANE,
  );
}

/**
 * sums −= Σ_node source's field · density · receiver's field, for the receivers' groups from `first` to `end`.
 * `density` is [node, re/im], `sums` [receiver / 8, source, re/im, 8], and `scratch` has 8 kB.
 */
export function pairFields(
  kept: Kept,
  density: usize,
  sums: usize,
  first: usize,
  end: usize,
  scratch: usize,
): void {
  const sources: usize = 8 * kept.sourceGroups;
  for (let node: usize = 0; node < kept.nodes; node += PAIRED_NODES) {
    const depth = min(PAIRED_NODES, <usize>kept.nodes - node);
    for (let group = first; group < end; group++) {
      const fields = entryAt(kept, kept.receivers, group, node);
      for (let i: usize = 0, at = density + 8 * node; i < depth * ENTRY; i += ENTRY, at += 8)
        scaleRow<f32>(scratch + i, fields + i, PLANE, load<f32>(at), load<f32>(at, 4), PLANE);
      const count: usize = kept.receivers == kept.sources ? 8 * (group + 1) : sources;
      for (let s: usize = 0; s < count; s += 4) {
        const four = entryAt(kept, kept.sources, s >> 3, node) + 4 * (s & 4);
        subtractEntries(sums + ENTRY * (group * sources + s), four, ENTRY, scratch, depth);
      }
    }
  }
}

/** sums += mixed · fields, and mixed = 0, for the entries of `WEIGHED_NODES`. */
function addProducts(sums: usize, mixed: usize, fields: usize): void {
  for (let entry: usize = 0; entry < WEIGHED_NODES * ENTRY; entry += ENTRY) {
    for (let i = entry; i < entry + PLANE; i += VECTOR) {
      const a = loadVector(mixed + i),
        b = loadVector(mixed + i + PLANE);
      const c = loadVector(fields + i),
        d = loadVector(fields + i + PLANE);
      storeVector(sums + i, nmadd(b, d, madd(a, c, loadVector(sums + i))));
      storeVector(sums + i + PLANE, madd(b, c, madd(a, d, loadVector(sums + i + PLANE))));
    }
    clearRow(mixed + entry, ENTRY);
  }
}

/**
 * out = −Σ_pairs source's field · weight · receiver's field, at the nodes from `first` to `end`. `weights` are
 * laid out like the sums above, `out` is f64 [node, re/im], and `scratch` has 2 kB and 128 bytes for each source.
 */
export function weighPairs(
  kept: Kept,
  weights: usize,
  out: usize,
  first: usize,
  end: usize,
  scratch: usize,
): void {
  const sources: usize = 8 * kept.sourceGroups;
  const sums = scratch,
    mixed = sums + WEIGHED_NODES * ENTRY,
    packed = mixed + WEIGHED_NODES * ENTRY;
  for (let node = first; node < end; node += WEIGHED_NODES) {
    clearRow(sums, 2 * WEIGHED_NODES * ENTRY);
    // The tile wants four nodes side by side: [node / 4, source, re/im, 4].
    for (let s: usize = 0; s < sources; s += 8) {
      for (let i: usize = 0; i < WEIGHED_NODES; i += 4) {
        for (let part: usize = 0; part < 2; part++) {
          const from = entryAt(kept, kept.sources, s >> 3, node + i) + part * PLANE;
          transpose<f32>(
            packed + 8 * (i * sources + 4 * s) + 16 * part,
            from,
            from + ENTRY,
            from + 2 * ENTRY,
            from + 3 * ENTRY,
            8,
          );
        }
      }
    }
    for (let group: usize = 0; group < kept.receiverGroups; group++) {
      const depth: usize = kept.receivers == kept.sources ? 8 * (group + 1) : sources;
      for (let i: usize = 0; i < WEIGHED_NODES; i += 4)
        subtractEntries(
          mixed + i * ENTRY,
          packed + 8 * i * sources,
          32,
          weights + ENTRY * group * sources,
          depth,
        );
      addProducts(sums, mixed, entryAt(kept, kept.receivers, group, node));
    }
    for (let i: usize = 0; i < 2 * WEIGHED_NODES; i++) {
      const plane = sums + i * PLANE;
      store<f64>(
        out + 16 * node + 8 * i,
        sumLanes(f32x4.add(v128.load(plane), v128.load(plane, 16))),
      );
    }
  }
}
