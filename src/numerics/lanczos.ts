// Solves (H + λ) x = b roughly for several λ at once, since they share their Krylov space.
import { addScaled, dot } from './vectors.js';

export interface DampedSolution {
  x: Float64Array;
  /** 2 b·x − x·Hx: by how much x lowers a sum of squares whose half gradient is b. */
  gain: number;
}

/** A smaller remainder, as a share of the curvature, is the rounding of float32 products. */
const EXHAUSTED = 1e-5;

/** `beside[i]` joins rows i and i + 1. The right side is the first unit vector. */
function solveTridiagonal(diagonal: number[], beside: number[]): number[] {
  const [pivots, y] = [diagonal.slice(), diagonal.map((_, i) => Number(i === 0))];
  for (let i = 1; i < y.length; i++) {
    pivots[i] -= beside[i - 1] ** 2 / pivots[i - 1];
    y[i] -= (beside[i - 1] * y[i - 1]) / pivots[i - 1];
  }
  for (let i = y.length - 1; i >= 0; i--)
    y[i] = (y[i] - (i + 1 < y.length ? beside[i] * y[i + 1] : 0)) / pivots[i];
  return y;
}

/**
 * `apply` is H: symmetric and positive semi-definite, with `b` in its range. Each of `dampings` is a λ in units of
 * H's curvature along `b`, so H may have any scale. Of the last product only x·Hx is needed, which
 * `curvatureAlong` may give more cheaply.
 */
export async function solveDamped(
  apply: (x: Float64Array) => Float64Array | Promise<Float64Array>,
  b: Float64Array,
  dampings: number[],
  products: number,
  curvatureAlong?: (x: Float64Array) => number,
): Promise<DampedSolution[]> {
  const norm = Math.sqrt(dot(b, b));
  const basis: Float64Array[] = [];
  const [diagonal, beside]: number[][] = [[], []];
  let [rest, length] = [b, norm];
  while (basis.length < products && length > EXHAUSTED * (diagonal[0] ?? 0)) {
    const direction = new Float64Array(b.length);
    addScaled(direction, 1 / length, rest);
    if (basis.push(direction) === products && curvatureAlong) {
      diagonal.push(curvatureAlong(direction));
      break;
    }
    rest = await apply(direction);
    diagonal.push(dot(direction, rest));
    for (const earlier of basis) addScaled(rest, -dot(earlier, rest), earlier);
    beside.push((length = Math.sqrt(dot(rest, rest))));
  }
  return dampings.map((damping) => {
    const x = new Float64Array(b.length);
    if (!(diagonal[0] > 0)) return { x, gain: 0 };
    const shift = damping * diagonal[0];
    const shares = solveTridiagonal(
      diagonal.map((value) => value + shift),
      beside,
    );
    shares.forEach((share, i) => addScaled(x, norm * share, basis[i]));
    return { x, gain: dot(b, x) + shift * dot(x, x) };
  });
}
