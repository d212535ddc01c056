// The potential that a varying density adds. In ∇·(∇u / ρ) + k²(1 + η)u / ρ = 0, put b = 1 / √ρ and v = bu. With
// b_i b_j as the coefficient between two nodes, v obeys the plain operator with −(L b) / b added to its diagonal,
// where L is the operator's Laplacian. Outside the object b = 1, so the data are those of v.
// TE waves obey the same equation, with the permittivity as ρ.
import { multiplyEach } from '../../numerics/complex-vectors.js';
import { type Complex, minus, over, scaled, squareRoot } from '../../numerics/complex.js';
import type { Tangent } from '../../numerics/links.js';
import { addScaled } from '../../numerics/vectors.js';
import type { Scheme } from '../stencil.js';

/** A symmetric stencil's weights for the node itself, for those beside it and for those at its corners. */
type Weights = [Complex, Complex, Complex];

/** Both are [y, x, re/im], and zero beyond the grid. */
function convolved(values: Float64Array, size: number, weights: Weights): Float64Array {
  const result = new Float64Array(values.length);
  for (let node = 0; node < size * size; node++) {
    const [re, im] = [values[2 * node], values[2 * node + 1]];
    if (re === 0 && im === 0) continue;
    const [y, x] = [Math.floor(node / size), node % size];
    for (let row = Math.max(0, y - 1); row <= Math.min(size - 1, y + 1); row++) {
      for (let column = Math.max(0, x - 1); column <= Math.min(size - 1, x + 1); column++) {
        const weight = weights[Math.abs(row - y) + Math.abs(column - x)];
        const at = 2 * (row * size + column);
        result[at] += weight[0] * re - weight[1] * im;
        result[at + 1] += weight[0] * im + weight[1] * re;
      }
    }
  }
  return result;
}

/** The outermost nodes count as background, or L b would leave the grid. */
const isInner = (node: number, size: number): boolean =>
  node % size > 0 && (node + 1) % size > 0 && node >= size && node < size * (size - 1);

/** √ρ from ρ − 1, both [y, x, re/im]. */
export function rootOfDensity(size: number, excess: Float64Array): Float64Array {
  const root = new Float64Array(excess.length);
  for (let node = 0, i = 0; i < root.length; node++, i += 2) {
    if (!isInner(node, size)) root[i] = 1;
    else if (excess[i + 1] === 0 && excess[i] > -1) root[i] = Math.sqrt(1 + excess[i]);
    else root.set(squareRoot([1 + excess[i], excess[i + 1]]), i);
  }
  return root;
}

/** From ρ − 1 to its share of q, both [y, x, re/im]. */
export function densityAt(
  { edge, corner, coupling }: Scheme,
  size: number,
  excess: Float64Array,
): Tangent {
  // L = edge · (X + Y) + corner · XY
  const weights = [scaled(minus(corner, edge), 4), minus(edge, scaled(corner, 2)), corner].map(
    (weight) => over(scaled(weight, -1), coupling),
  ) as Weights;
  const product = (a: Float64Array, b: Float64Array, sign = 1): Float64Array =>
    multiplyEach(new Float64Array(a.length), a, b, sign);
  const root = rootOfDensity(size, excess);
  const b = root.map((part, i) => (i % 2 ? -part : part) / (part ** 2 + root[i ^ 1] ** 2));
  const slope = product(b, product(b, b)).map((part, i) => (isInner(i >> 1, size) ? -part / 2 : 0));
  const rise = b.map((part, i) => (i % 2 ? part : part - 1));
  const value = product(convolved(rise, size, weights), root);
  return {
    value,
    apply(change) {
      const ofB = product(change, slope);
      const above = convolved(ofB, size, weights);
      addScaled(above, -1, product(ofB, value));
      return product(above, root);
    },
    adjoint(values) {
      const above = product(values, root, -1);
      const ofB = convolved(above, size, weights.map(([re, im]) => [re, -im]) as Weights);
      addScaled(ofB, -1, product(above, value, -1));
      return product(ofB, slope, -1);
    },
  };
}
