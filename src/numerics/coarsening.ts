// Moves a density on a square grid to a coarser grid over the same square. It is the transpose of
// polynomial interpolation, so the density's integral against any smooth function is kept.
import type { LinearLink } from './links.js';

/** Interpolation through this many nodes errs by 1e-3 at six nodes a wavelength. Near an edge it takes fewer. */
const NODES = 8;

/** For each fine node: its first coarse node, and how many follow with which weights, [fine node, NODES]. */
function stencils(
  fine: number,
  coarse: number,
): { first: Int32Array; count: Int32Array; weights: Float64Array } {
  const ratio = (coarse - 1) / (fine - 1);
  const [first, count] = [new Int32Array(fine), new Int32Array(fine)];
  const weights = new Float64Array(fine * NODES).fill(ratio);
  for (let i = 0; i < fine; i++) {
    const cell = Math.min(Math.floor(i * ratio), coarse - 2);
    count[i] = 2 * Math.min(NODES / 2, cell + 1, coarse - 1 - cell);
    first[i] = cell + 1 - count[i] / 2;
    for (let j = 0; j < count[i]; j++) {
      for (let k = 0; k < count[i]; k++)
        if (k !== j) weights[i * NODES + j] *= (i * ratio - first[i] - k) / (j - k);
    }
  }
  return { first, count, weights };
}

export class Coarsening implements LinearLink {
  private readonly stencils: ReturnType<typeof stencils>;

  constructor(
    private readonly fine: number,
    private readonly coarse: number,
  ) {
    this.stencils = stencils(fine, coarse);
  }

  /** Coarsens each row of `values`, [channel, rows, fine], into [channel, coarse, rows]. */
  private down(values: Float64Array, rows: number): Float64Array {
    const { fine, coarse } = this;
    const { first, count, weights } = this.stencils;
    const out = new Float64Array((values.length / fine) * coarse);
    const line = new Float64Array(coarse);
    for (let row = 0, at = 0; at < values.length; row++) {
      line.fill(0);
      for (let i = 0; i < fine; i++) {
        const value = values[at++];
        for (let to = first[i], end = to + count[i], k = i * NODES; to < end; to++)
          line[to] += weights[k++] * value;
      }
      const start = (row - (row % rows)) * coarse + (row % rows);
      for (let j = 0; j < coarse; j++) out[start + j * rows] = line[j];
    }
    return out;
  }

  /** Interpolates each row of `values`, [channel, rows, coarse], into [channel, fine, rows]. */
  private up(values: Float64Array, rows: number): Float64Array {
    const { fine, coarse } = this;
    const { first, count, weights } = this.stencils;
    const out = new Float64Array((values.length / coarse) * fine);
    for (let row = 0; row * coarse < values.length; row++) {
      const start = (row - (row % rows)) * fine + (row % rows);
      for (let i = 0; i < fine; i++) {
        let sum = 0;
        for (
          let from = row * coarse + first[i], end = from + count[i], k = i * NODES;
          from < end;
          from++
        )
          sum += weights[k++] * values[from];
        out[start + i * rows] = sum;
      }
    }
    return out;
  }

  /** Both are [channel, y, x]. */
  apply(values: Float64Array): Float64Array {
    return this.fine === this.coarse
      ? values
      : this.down(this.down(values, this.fine), this.coarse);
  }

  adjoint(values: Float64Array): Float64Array {
    return this.fine === this.coarse ? values : this.up(this.up(values, this.coarse), this.fine);
  }
}
