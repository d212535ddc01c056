// The derivative of one frequency's data, from all of its fields. With u the total field of a source, v that of
// a receiver's kernel k (see ../rig.ts), and q the potential,
//   datum = Σ k · q · u,   and   ∂datum/∂q = v · u at each node,
// both exactly for the discrete operator. assembly/helmholtz/kept.ts has the products and their layouts.
import { roundUp } from '../../core/arrays.js';
import { conjugateInPlace } from '../../numerics/complex-vectors.js';
import type { LinearLink } from '../../numerics/links.js';
import { padToTile } from '../multifrontal/dissection.js';
import type { Factorization, HelmholtzGrid } from '../multifrontal/grid.js';
import type { Scratch } from '../multifrontal/kernels.js';
import { Substitution } from '../multifrontal/substitute.js';
import { Sweep } from '../multifrontal/sweep.js';
import type { UnitRig } from '../rig.js';
import { sliceWaves, type WaveSet } from '../waves.js';
import { incidentTables, type PutIncident } from './batched/incident.js';
import { sourceRanges } from './batched/index.js';

const NODE_STEP = 16;
/** Enough for threads to even out their loads. */
const TASKS_A_THREAD = 4;

/** The factor by which the receivers' waves are the sources', if there is one. Their fields are then kept once. */
function commonGain({ sources, receivers }: UnitRig): number | undefined {
  const places = (waves: WaveSet): unknown => ('angles' in waves ? waves.angles : waves.positions);
  const [from, to] = [sources, receivers].map(({ amplitudes }) => amplitudes.flat());
  const gain = Math.hypot(to[0], to[1]) / Math.hypot(from[0], from[1]);
  const isMultiple = (value: number, i: number): boolean =>
    Math.abs(value - gain * from[i]) <= 1e-12 * Math.abs(value);
  return places(sources) === places(receivers) && to.every(isMultiple) ? gain : undefined;
}

/** From [y, x, re/im] to [source, receiver, re/im]. Its fields take the grid's memory for good. */
export class KeptFields implements LinearLink<Float64Array, Float32Array> {
  private readonly gain?: number;
  private readonly nodes: number;
  private readonly counts: { sources: number; receivers: number };
  private readonly batches: { fields: number; columns: number; putIncident: PutIncident }[] = [];
  /** The kernels' `Kept` record. */
  private readonly record: number;

  constructor(
    private readonly grid: HelmholtzGrid,
    rig: UnitRig,
  ) {
    const { arena, size } = grid;
    const nodes = (this.nodes = roundUp(size ** 2, NODE_STEP));
    const reserve = (waves: WaveSet): number[] => {
      const count = waves.amplitudes.length;
      const fields = arena.zeros(2 * nodes * padToTile(count));
      for (const [first, end] of sourceRanges(count, size))
        this.batches.push({
          fields: fields + 8 * nodes * first,
          columns: padToTile(end - first),
          putIncident: incidentTables(size, rig, sliceWaves(waves, first, end)),
        });
      return [fields, padToTile(count) / 8];
    };
    this.gain = commonGain(rig);
    this.counts = {
      sources: rig.sources.amplitudes.length,
      receivers: rig.receivers.amplitudes.length,
    };
    const sources = reserve(rig.sources);
    const receivers = this.gain ? sources : reserve(rig.receivers);
    this.record = arena.put(Int32Array.of(nodes, ...sources, ...receivers));
  }

  /** Without a factorization it becomes the Born operator. */
  solve(factorization?: Factorization): this {
    const { arena, threads, side, size } = this.grid;
    for (const { fields, columns, putIncident } of this.batches) {
      arena.scoped(() => {
        const incident = putIncident(arena);
        const sweep = factorization && new Sweep(factorization, columns, side ** 2);
        if (sweep) new Substitution(sweep, { incident }).solveField();
        const solved = [sweep?.rows ?? 0, factorization?.tree.rowOfNode ?? 0] as const;
        threads.run(
          'keepLines',
          size,
          !!sweep?.double,
          this.record,
          fields,
          incident,
          ...solved,
          ...this.scratch(16 * columns),
        );
      });
    }
    return this;
  }

  private scratch(bytes: number): Scratch {
    const { arena, threads } = this.grid;
    return [arena.allocate(threads.count * bytes), bytes];
  }

  /** Visits each pair's place in the data, and that of its real part among the kernels' sums. */
  private forPairs(visit: (datum: number, sum: number) => void): void {
    const { sources, receivers } = this.counts;
    const padded = padToTile(sources);
    for (let s = 0, datum = 0; s < sources; s++) {
      for (let r = 0; r < receivers; r++, datum += 2) {
        const swapped = this.gain !== undefined && s > r;
        const row = swapped ? r : s;
        const column = swapped ? s : r;
        visit(datum, 16 * ((column >> 3) * padded + row) + (column & 7));
      }
    }
  }

  private get sumCount(): number {
    return 2 * padToTile(this.counts.sources) * padToTile(this.counts.receivers);
  }

  apply(change: Float64Array): Float32Array {
    const { arena, threads } = this.grid;
    const { sources, receivers } = this.counts;
    return arena.scoped(() => {
      const [density, sums] = [arena.zeros(2 * this.nodes), arena.zeros(this.sumCount)];
      arena.f32(density, change.length).set(change);
      // Each task reads all the sources' fields, so one thread takes one task.
      const groups = padToTile(receivers) / 8;
      const each = Math.ceil(groups / (2 * threads.count - Number(threads.count === 1)));
      threads.run(
        'pairFields',
        Math.ceil(groups / each),
        this.record,
        density,
        sums,
        each,
        ...this.scratch(8192),
      );
      const [values, factor] = [arena.f32(sums, this.sumCount), -(this.gain ?? 1)];
      const data = new Float32Array(2 * sources * receivers);
      this.forPairs((datum, sum) => {
        data[datum] = factor * values[sum];
        data[datum + 1] = factor * values[sum + 8];
      });
      return data;
    });
  }

  adjoint(data: Float32Array): Float64Array {
    const { arena, threads, size } = this.grid;
    return arena.scoped(() => {
      const [weights, out] = [arena.zeros(this.sumCount), arena.allocate(16 * this.nodes)];
      const [values, factor] = [arena.f32(weights, this.sumCount), -(this.gain ?? 1)];
      this.forPairs((datum, sum) => {
        values[sum] += factor * data[datum];
        values[sum + 8] -= factor * data[datum + 1];
      });
      const each = roundUp(this.nodes / (TASKS_A_THREAD * threads.count), NODE_STEP);
      const scratch = this.scratch(2048 + 128 * padToTile(this.counts.sources));
      threads.run(
        'weighPairs',
        Math.ceil(this.nodes / each),
        this.record,
        weights,
        out,
        each,
        ...scratch,
      );
      const sum = arena.f64(out, 2 * size ** 2).slice();
      conjugateInPlace(sum);
      return sum;
    });
  }
}
