// The fields of some sources, and of their adjoint sources. They never leave the solver's rows.
import { padToTile } from '../../multifrontal/dissection.js';
import type { Factorization } from '../../multifrontal/grid.js';
import { solveScattered, solveSparse } from '../../multifrontal/substitute.js';
import { Sweep } from '../../multifrontal/sweep.js';
import type { WriteIncident } from './incident.js';
import { BLOCK_TAPS, type Taps } from './taps.js';

/** Lives within an arena scope. Data are [source, receiver, re/im]. */
export class Batch {
  private readonly columns: number;
  private readonly fields: Sweep;
  /** It holds the incident waves until they are added to the fields. */
  private readonly adjoint?: Sweep;

  constructor(
    private readonly factorization: Factorization,
    private readonly taps: Taps,
    private readonly counts: { sources: number; receivers: number },
    writeIncident: WriteIncident,
    forGradient: boolean,
  ) {
    this.columns = padToTile(counts.sources);
    this.fields = this.createSweep();
    writeIncident(this.fields);
    if (forGradient) {
      const { rows, bytes } = this.fields;
      this.adjoint = this.createSweep();
      factorization.grid.arena
        .bytes()
        .copyWithin(this.adjoint.rows, rows, rows + 2 * bytes * factorization.grid.side ** 2);
    }
    solveScattered(factorization, this.fields);
  }

  private createSweep(): Sweep {
    return new Sweep(this.factorization, this.columns, this.factorization.grid.side ** 2);
  }

  /** Runs `work` on each block of taps, with the block's part of `weights` and room for its rows. */
  private forBlocks(
    weights: Float32Array,
    work: (rows: Int32Array, weights: number, block: number) => void,
  ): void {
    const { fields, taps, columns } = this;
    const length = weights.length / Math.ceil(taps.rows.length / BLOCK_TAPS);
    for (let i = 0; i * length < weights.length; i++) {
      this.factorization.grid.arena.scoped(() =>
        work(
          taps.rows.subarray(i * BLOCK_TAPS, (i + 1) * BLOCK_TAPS),
          fields.put(weights.subarray(i * length, (i + 1) * length)),
          fields.zeros(2 * columns * BLOCK_TAPS),
        ),
      );
    }
  }

  data(): Float32Array {
    const { fields, columns } = this;
    const { sources, receivers } = this.counts;
    const { wide, bytes, valueBytes } = fields;
    const { kernels, arena } = this.factorization.grid;
    const plane = padToTile(receivers);
    const sums = fields.zeros(2 * plane * columns);
    this.forBlocks(this.taps.byTap, (rows, weights, block) => {
      const memory = arena.bytes();
      rows.forEach((row, i) => {
        const from = fields.rows + 2 * bytes * row;
        memory.copyWithin(block + 2 * bytes * i, from, from + 2 * bytes);
      });
      kernels.multiply(wide, sums, weights, plane * valueBytes, block, bytes, rows.length);
    });
    const values = fields.view(sums, 2 * plane * columns);
    const data = new Float32Array(2 * sources * receivers);
    for (let s = 0, at = 0; s < sources; s++) {
      for (let i = 0; i < 2 * receivers; i++) data[at++] = values[i * columns + s];
    }
    return data;
  }

  /** Σ over pairs of strength · ∂datum/∂V at each node, times −1, as [y, x, re/im]. Call it once, last. */
  correlate(strengths: Float32Array): Float64Array {
    const { factorization, fields, columns } = this;
    const { sources, receivers } = this.counts;
    const { wide, bytes, valueBytes } = fields;
    const { kernels, arena, size, side, rowOfNode } = factorization.grid;
    const adjoint = this.adjoint!;
    kernels.pourRows(wide, fields.rows, adjoint.rows, 2 * bytes * side ** 2);

    const transposed = new Float32Array(2 * receivers * columns);
    for (let s = 0, at = 0; s < sources; s++) {
      for (let i = 0; i < 2 * receivers; i++) transposed[i * columns + s] = strengths[at++];
    }
    const byReceiver = fields.put(transposed);
    this.forBlocks(this.taps.byReceiver, (rows, weights, block) => {
      kernels.multiply(wide, block, weights, BLOCK_TAPS * valueBytes, byReceiver, bytes, receivers);
      const memory = arena.bytes();
      rows.forEach((row, i) => {
        const from = block + 2 * bytes * i;
        memory.copyWithin(adjoint.rows + 2 * bytes * row, from, from + 2 * bytes);
      });
    });
    solveSparse(factorization, adjoint, this.taps.before);

    const out = arena.allocate(16 * size ** 2);
    kernels.correlateRows(wide, fields.rows, adjoint.rows, bytes, rowOfNode, size ** 2, out);
    return arena.f64(out, 2 * size ** 2).slice();
  }
}
