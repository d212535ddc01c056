// Moves a density on a square grid to a coarser grid over the same square. It is the transpose of
// polynomial interpolation, so the density's integral against any smooth function is kept.
import type { LinearLink } from './links.js';

/** Interpolation through this many nodes errs by 1e-3 at six nodes a wavelength. Near an edge it takes fewer. */
const NODES = 8;

/** A row of a matrix: its entries from the column `first` on. The rest are zero. */
interface Stencil {
  first: number;
  weights: number[];
}

/** One for each fine node, over the coarse nodes. */
function interpolation(fine: number, coarse: number): Stencil[] {
  const ratio = (coarse - 1) / (fine - 1);
  return Array.from({ length: fine }, (_, i) => {
    const cell = Math.min(Math.floor(i * ratio), coarse - 2);
    const count = 2 * Math.min(NODES / 2, cell + 1, coarse - 1 - cell);
    const first = cell + 1 - count / 2;
    const weights = Array<number>(count).fill(ratio);
    for (let j = 0; j < count; j++) {
      for (let k = 0; k < count; k++) if (k !== j) weights[j] *= (i * ratio - first - k) / (j - k);
    }
    return { first, weights };
  });
}

function transposed(stencils: Stencil[], columns: number): Stencil[] {
  const result = Array.from({ length: columns }, (): Stencil => ({ first: 0, weights: [] }));
  stencils.forEach(({ first, weights }, row) =>
    weights.forEach((weight, j) => {
      const column = result[first + j];
      if (column.weights.length === 0) column.first = row;
      column.weights.push(weight);
    }),
  );
  return result;
}

/** Applies the stencils to each row of `values`, [channel, rows, length], which gives [channel, stencil, rows]. */
function alongRows(
  stencils: Stencil[],
  values: Float64Array,
  rows: number,
  length: number,
): Float64Array {
  const out = new Float64Array((values.length / length) * stencils.length);
  for (let channel = 0; channel * rows * length < values.length; channel++) {
    // Four sums at once do not wait for each other, which is twice as fast. The last four may overlap those before.
    for (let next = 0; next < rows; next += 4) {
      const row = Math.min(next, rows - 4);
      let to = channel * stencils.length * rows + row;
      for (let s = 0; s < stencils.length; s++) {
        const { first, weights } = stencils[s];
        let a = 0;
        let b = 0;
        let c = 0;
        let d = 0;
        for (
          let k = 0, at = (channel * rows + row) * length + first;
          k < weights.length;
          k++, at++
        ) {
          const weight = weights[k];
          a += weight * values[at];
          b += weight * values[at + length];
          c += weight * values[at + 2 * length];
          d += weight * values[at + 3 * length];
        }
        out[to] = a;
        out[to + 1] = b;
        out[to + 2] = c;
        out[to + 3] = d;
        to += rows;
      }
    }
  }
  return out;
}

/** From [channel, side, side] to a square with a node for each stencil. */
const alongBoth = (stencils: Stencil[], values: Float64Array, side: number): Float64Array =>
  side === stencils.length
    ? values
    : alongRows(stencils, alongRows(stencils, values, side, side), stencils.length, side);

/** Both grids have at least four nodes a side. */
export class Coarsening implements LinearLink {
  private readonly up: Stencil[];
  private readonly down: Stencil[];

  constructor(fine: number, coarse: number) {
    this.up = interpolation(fine, coarse);
    this.down = transposed(this.up, coarse);
  }

  /** Both are [channel, y, x]. */
  apply(values: Float64Array): Float64Array {
    return alongBoth(this.down, values, this.up.length);
  }

  adjoint(values: Float64Array): Float64Array {
    return alongBoth(this.up, values, this.down.length);
  }
}
