// Scattered fields at every node, by forward and back substitution.
import { padToTile } from './dissection.js';
import type { Factorization } from './grid.js';
import { Substitution } from './substitute.js';
import { Sweep } from './sweep.js';

/** Waves that the kernels move to or from the rows in one call. */
const GROUP = 8;
/** Waves solved together: at most this many, and at most this many values a plane over all nodes. */
const BATCH = { waves: 40, values: 2 ** 24 };

function addBatch(factorization: Factorization, incident: Float32Array, out: Float32Array): void {
  const { arena, kernels, side, size } = factorization.grid;
  const { rowOfNode } = factorization.tree;
  const nodes = size ** 2;
  const columns = padToTile(incident.length / (2 * nodes));
  const groupValues = 2 * GROUP * nodes;
  arena.scoped(() => {
    const sweep = new Sweep(factorization, columns, side ** 2);
    const staging = arena.allocate(4 * groupValues);
    const move = (kernel: 'fieldsToRows' | 'addRowsToFields', fields: Float32Array): void => {
      const staged = arena.f32(staging, groupValues);
      for (let wave = 0; wave < columns; wave += GROUP) {
        const group = fields.subarray(2 * nodes * wave, 2 * nodes * (wave + GROUP));
        staged.fill(0, group.length).set(group);
        const rows = sweep.rows + wave * sweep.valueBytes;
        kernels[kernel](sweep.double, staging, nodes, rowOfNode, rows, sweep.bytes);
        if (kernel === 'addRowsToFields') group.set(staged.subarray(0, group.length));
      }
    };
    move('fieldsToRows', incident);
    new Substitution(sweep).solveField();
    move('addRowsToFields', out);
  });
}

/**
 * Adds to `out` the solutions of (A₀ + V) u = −V u_in. It and `incident` are [wave, y, x, re/im],
 * and may be the same array.
 */
export function addScatteredFields(
  factorization: Factorization,
  incident: Float32Array,
  out: Float32Array,
): Float32Array {
  const { size, side } = factorization.grid;
  const step =
    2 * size ** 2 * Math.min(BATCH.waves, padToTile(Math.ceil(BATCH.values / side ** 2)));
  for (let at = 0; at < incident.length; at += step)
    addBatch(factorization, incident.subarray(at, at + step), out.subarray(at, at + step));
  return out;
}
