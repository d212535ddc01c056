// Scattered fields at every node, by forward and back substitution.
import { padToTile } from './dissection.js';
import type { Factorization } from './grid.js';
import { Sweep } from './sweep.js';

/** Waves that the kernels move to or from the rows in one call. */
const GROUP = 8;

function substitute({ grid }: Factorization, sweep: Sweep, columns: number): void {
  const { kernels, record, deepest } = grid;
  const { wide, bytes } = sweep;
  const scratch = sweep.zeros((2 * columns + 8) * deepest.tableEntries);
  sweep.walk({
    enter({ front, rows, x, y }) {
      kernels.induce(wide, front.record, rows, bytes, bytes, record, x, y, 0);
    },
    leave({ front, factor, table }) {
      if (factor.empty) return;
      kernels.forward(wide, front.record, factor.panel, factor.complex, table, bytes, bytes);
    },
  });
  sweep.walk({
    enter({ front, factor, table }) {
      kernels.backward(wide, front.record, factor.panel, factor.complex, table, bytes, scratch);
    },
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
): void {
  const { arena, kernels, side, size, rowOfNode } = factorization.grid;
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
        kernels[kernel](sweep.wide, staging, nodes, rowOfNode, rows, sweep.bytes);
        if (kernel === 'addRowsToFields') group.set(staged.subarray(0, group.length));
      }
    };
    move('fieldsToRows', incident);
    substitute(factorization, sweep, columns);
    move('addRowsToFields', out);
  });
}
