// The forward map of one frequency, and its derivative. With u the total field of a source, v that of
// a receiver's kernel k (see ../rig.ts), and η̃ the solver's contrast,
//   datum = Σ k · η̃ · u,   and   ∂datum/∂η = v · u · dη̃/dη at each node,
// both exactly for the discrete operator. Media are [channel, y, x]: the real part, and the imaginary
// part if there are two channels. Data are [source, receiver, re/im].
import { conjugated } from '../../numerics/complex-vectors.js';
import { dot, type Vector } from '../../numerics/vectors.js';
import { addAdjoint } from '../batched/batched-map.js';
import { FieldSolver } from '../field-solver.js';
import type { HelmholtzGrid } from '../multifrontal/grid.js';
import { createGrid, Operator } from '../operator.js';
import { sampleWaves } from '../rig.js';
import { type Detector, Readout } from '../sinogram.js';
import type { WaveSet } from '../waves.js';
import type { Band } from './bands.js';
import { FieldProducts, type Fields } from './field-products.js';

/** The memory that the bands of one rig take turns with. */
export class Workspace {
  private spare?: Fields;

  private constructor(
    readonly products: FieldProducts,
    readonly grid: HelmholtzGrid,
  ) {}

  static async create(size: number): Promise<Workspace> {
    return new Workspace(await FieldProducts.create(), await createGrid(size));
  }

  /** Fields that any band may overwrite, shaped like `like`. */
  scratch(like: Fields): Fields {
    return (this.spare ??= this.products.fields(like.rows, like.columns / 2));
  }

  /** Turns incident fields into total ones, for the medium that `solver` has factored. */
  solve(solver: FieldSolver, fields: Fields): void {
    const values = fields.read();
    fields.write(solver.totalFields(values, fields.rows, values));
  }

  release(): void {
    this.products.release();
    this.grid.arena.release();
  }
}

/** It starts at the empty medium, where its derivative is the Born operator. */
export class BandMap {
  /** [source, receiver]: the squared Born response to η = 1 at one node, averaged over the nodes. */
  readonly response: Float64Array;
  private readonly nodes: number;
  private readonly solver: FieldSolver;
  private readonly readout?: Readout;
  private readonly u: Fields;
  private readonly v: Fields;
  /** dη̃/dη, [y, x, re/im]; absent where it is 1. */
  private slope?: Float64Array;

  constructor(
    private readonly space: Workspace,
    readonly band: Band,
  ) {
    const { size } = space.grid;
    const nodes = (this.nodes = size * size);
    this.solver = new FieldSolver(new Operator(space.grid, band));
    const sample = (waves: WaveSet) => {
      const values = sampleWaves(waves, band, size);
      const power = waves.amplitudes.map((_, j) => {
        const wave = values.subarray(2 * nodes * j, 2 * nodes * (j + 1));
        return dot(wave, wave) / nodes;
      });
      return { fields: space.products.fields(power.length, nodes).write(values), power };
    };
    const from = sample(band.sources);
    const to = band.receivers === band.sources ? from : sample(band.receivers);
    const { detector } = band;
    this.readout = detector && new Readout(detector);
    // The power that a point sends forwards spreads over the line.
    const toPixel = (line: Detector): number =>
      line.wavenumber ** 3 / (8 * line.count * line.pitch);
    const received = detector
      ? Array<number>(detector.count).fill(to.power[0] * toPixel(detector))
      : to.power;
    this.response = Float64Array.from(from.power.flatMap((a) => received.map((b) => a * b)));
    this.u = from.fields;
    this.v = to.fields;
  }

  /** Moves to `medium` for good: its fields replace the incident ones, and no product needs a solve. */
  settle(medium: Vector): void {
    const { space, solver, nodes, u, v } = this;
    const eta = medium.subarray(0, nodes);
    const etaImag = medium.length > nodes ? medium.subarray(nodes) : undefined;
    solver.factor(eta, etaImag);
    this.slope = solver.contrastDerivative(eta, etaImag);
    for (const fields of new Set([u, v])) space.solve(solver, fields);
  }

  /** The change of the data for a small `change` of the medium. */
  jvp(change: Vector): Float32Array {
    const { nodes, slope, u, v } = this;
    const density = new Float32Array(2 * nodes);
    for (let node = 0, i = 0; node < nodes; node++, i += 2) {
      const re = change[node];
      const im = change.length > nodes ? change[nodes + node] : 0;
      density[i] = slope ? re * slope[i] - im * slope[i + 1] : re;
      density[i + 1] = slope ? re * slope[i + 1] + im * slope[i] : im;
    }
    const data = this.space.products.pair(u, density, v, u === v);
    return this.readout?.apply(data) ?? data;
  }

  /** Adds the adjoint of `jvp` on `data`, under the real inner product, to `sum`. */
  addVjp(data: Float32Array, sum: Vector): void {
    addAdjoint(sum, this.correlate(conjugated(this.readout?.adjoint(data) ?? data)), this.slope);
  }

  /** Σ over pairs of strength · u · v, [node, re/im]. */
  private correlate(strengths: Float32Array): Float32Array {
    const { space, u, v } = this;
    const adjoint = space.scratch(u);
    if (u === v) return space.products.quadraticForm(strengths, u, adjoint);
    space.products.mix(strengths, v, adjoint);
    return space.products.correlate(u, adjoint);
  }
}
