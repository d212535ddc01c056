// The fields of some sources, and of their adjoint sources. They never leave the solver's rows.
import { roundUp } from '../../../core/arrays.js';
import { padToTile } from '../../multifrontal/dissection.js';
import type { Factorization } from '../../multifrontal/grid.js';
import { Substitution } from '../../multifrontal/substitute.js';
import { Sweep } from '../../multifrontal/sweep.js';
import type { PutIncident } from './incident.js';
import { BLOCK_TAPS, type Taps } from './taps.js';

/** Lives within an arena scope. Data are [source, receiver, re/im]. */
export class Batch {
  private readonly columns: number;
  private readonly fields: Sweep;
  private readonly adjoint: Sweep;
  private readonly places: ReturnType<Taps['rowsIn']>;
  private readonly out: number;
  private readonly substitution: Substitution;

  constructor(
    private readonly factorization: Factorization,
    private readonly taps: Taps,
    private readonly counts: { sources: number; receivers: number },
    putIncident: PutIncident,
  ) {
    const { arena, side, size } = factorization.grid;
    this.places = taps.rowsIn(factorization.tree);
    this.columns = padToTile(counts.sources);
    this.fields = new Sweep(factorization, this.columns, side ** 2);
    this.adjoint = new Sweep(factorization, this.columns, this.places.edge.at(-1)!);
    this.out = arena.allocate(16 * size ** 2);
    this.substitution = new Substitution(this.fields, {
      incident: putIncident(arena),
      edge: arena.put(this.places.edge),
      adjoint: this.adjoint.rows,
      out: this.out,
    });
    this.substitution.solveField();
  }

  /** The kernels' `Taps` record, for the taps' `rows` in `sweep`. */
  private putTaps(sweep: Sweep, rows: Int32Array, weights: Float32Array, values: number): number {
    const { arena } = this.factorization.grid;
    const { bytes } = sweep;
    const addresses = new Int32Array(roundUp(rows.length, 4)).fill(sweep.zeros(2 * this.columns));
    rows.forEach((row, i) => (addresses[i] = sweep.rows + 2 * bytes * row));
    return arena.put(
      Int32Array.of(
        bytes,
        rows.length,
        BLOCK_TAPS,
        arena.put(addresses),
        this.counts.receivers,
        sweep.put(weights),
        values,
      ),
    );
  }

  data(): Float32Array {
    const { fields, columns, taps } = this;
    const { sources, receivers } = this.counts;
    const { threads, arena } = this.factorization.grid;
    const plane = padToTile(receivers);
    return arena.scoped(() => {
      const sums = fields.zeros(2 * plane * columns);
      const groups = Math.ceil(plane / 8 / threads.count);
      threads.run(
        'readTaps',
        Math.ceil(plane / 8 / groups),
        fields.double,
        this.putTaps(fields, this.places.rows, taps.byTap, sums),
        groups,
      );
      const values = fields.view(sums, 2 * plane * columns);
      const data = new Float32Array(2 * sources * receivers);
      for (let s = 0, at = 0; s < sources; s++) {
        for (let i = 0; i < 2 * receivers; i++) data[at++] = values[i * columns + s];
      }
      return data;
    });
  }

  /** Σ over pairs of strength · ∂datum/∂V at each node, times −1, as [y, x, re/im]. Call it once, last. */
  correlate(strengths: Float32Array): Float64Array {
    const { adjoint, columns, taps } = this;
    const { sources, receivers } = this.counts;
    const { threads, arena, size } = this.factorization.grid;
    const transposed = new Float32Array(2 * receivers * columns);
    for (let s = 0, at = 0; s < sources; s++) {
      for (let i = 0; i < 2 * receivers; i++) transposed[i * columns + s] = strengths[at++];
    }
    adjoint.view(adjoint.rows, 2 * columns * this.places.edge.at(-1)!).fill(0);
    const rows = this.places.rows.map((row) => this.places.edge[row]);
    const record = this.putTaps(adjoint, rows, taps.byReceiver, adjoint.put(transposed));
    threads.run('driveTaps', Math.ceil(rows.length / BLOCK_TAPS), adjoint.double, record);
    this.substitution.solveAdjoint();
    return arena.f64(this.out, 2 * size ** 2).slice();
  }
}
