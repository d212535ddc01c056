// The discrete operator. With κ = ωh and X, Y the undivided second differences,
//   A₀ = X + Y + cXY + κ²M,   M = 1 + a(X + Y) + XY/144,
// where a and c make plane waves of wavenumber ω solve A₀u = 0 almost exactly in every direction.
// The fit is analytic in κ, so it holds for the complex κ of a lossy background too.
import { addMultiple } from '../numerics/complex-vectors.js';
import { type Complex, minus, over, plus, scaled, sine, times } from '../numerics/complex.js';
import type { Stencil } from './multifrontal/grid.js';

/** Nodes of perfectly matched layer on each side of the domain. */
export const PML_LAYERS = 6;
/** Damping grows as depth³. A wave that crosses the layer and returns loses exp(−half of this). */
const PML_STRENGTH = 22;
const FIT_DIRECTIONS = 16;

export interface Scheme {
  /** ωh */
  kappa: Complex;
  a: Complex;
  c: Complex;
  /** A₀ = κ² + edge · (X + Y) + corner · XY */
  edge: Complex;
  corner: Complex;
  /** V = coupling · η / (1 + linear·η + quadratic·η²) */
  coupling: Complex;
  linear: Complex;
  quadratic: Complex;
}

/**
 * The diagonal V that gives waves in a uniform contrast η their true wavenumber k, k² = κ²(1 + η),
 * cancels the mean of A₀'s symbol on that circle. This matches its Taylor series in η to third order.
 */
function fitPotential(square: Complex, a: Complex, c: Complex): Omit<Scheme, 'kappa' | 'a' | 'c'> {
  const { edge, corner } = weightsOf(square, a, c);
  let [first, second, third, bessel]: Complex[] = [
    [0, 0],
    [0, 0],
    [0, 0],
    [1, 0],
  ];
  // Over the circle, X + Y averages 4J₀(k) − 4 and XY averages 4J₀(√2 k) − 8J₀(k) + 4.
  for (let n = 1; n < 20; n++) {
    bessel = scaled(times(bessel, square), -1 / (4 * n * n));
    const term = scaled(times(bessel, plus(edge, scaled(corner, 2 ** n - 2))), -4);
    first = plus(first, scaled(term, n));
    second = plus(second, scaled(term, (n * (n - 1)) / 2));
    third = plus(third, scaled(term, (n * (n - 1) * (n - 2)) / 6));
  }
  const linear = scaled(over(second, first), -1);
  return {
    edge,
    corner,
    coupling: first,
    linear,
    quadratic: minus(times(linear, linear), over(third, first)),
  };
}

function weightsOf(square: Complex, a: Complex, c: Complex): { edge: Complex; corner: Complex } {
  return { edge: plus([1, 0], times(a, square)), corner: plus(c, scaled(square, 1 / 144)) };
}

export function fitScheme(kappa: Complex): Scheme {
  const square = times(kappa, kappa);
  // The symbols of X + Y over κ², and of XY over κ⁴, and what a and c times them should add up to.
  const symbols = Array.from({ length: FIT_DIRECTIONS }, (_, j) => {
    const angle = ((j + 0.5) * Math.PI) / (4 * FIT_DIRECTIONS);
    const [x, y] = [Math.cos(angle), Math.sin(angle)].map((part) => {
      const ratio = over(sine(scaled(kappa, part / 2)), kappa);
      return scaled(times(ratio, ratio), -4);
    });
    const [sum, product] = [plus(x, y), times(x, y)];
    const rest = plus(over(plus(sum, [1, 0]), square), scaled(times(square, product), 1 / 144));
    return [sum, product, scaled(rest, -1)];
  });
  const moment = (i: number, j: number): Complex =>
    plus(...symbols.map((row) => times(row[i], row[j])));
  let [a, c]: Complex[] = [
    [1 / 12, 0],
    [1 / 6, 0],
  ];
  // Below this the limits are exact to rounding, and the fit would only amplify it.
  if (kappa[0] > 1e-3) {
    const [ss, sp, pp, st, pt] = [
      moment(0, 0),
      moment(0, 1),
      moment(1, 1),
      moment(0, 2),
      moment(1, 2),
    ];
    const determinant = minus(times(ss, pp), times(sp, sp));
    a = over(minus(times(st, pp), times(pt, sp)), determinant);
    c = over(minus(times(pt, ss), times(st, sp)), determinant);
  }
  return { kappa, a, c, ...fitPotential(square, a, c) };
}

/**
 * One axis in stretched coordinates, [class, neighbour, re/im]: the stretch s on the diagonal, and
 * the second difference with 1/s between nodes. Scaling the equation by s keeps it symmetric.
 */
function stretchedAxis(kappa: number): { stretch: Float64Array; difference: Float64Array } {
  const classes = 2 * PML_LAYERS + 3;
  const damping = (at: number): number =>
    (PML_STRENGTH * Math.max(0, Math.abs(at - PML_LAYERS - 1) - 1) ** 3) /
    (PML_LAYERS ** 4 * kappa);
  const stretch = new Float64Array(6 * classes);
  const difference = new Float64Array(6 * classes);
  for (let i = 0; i < classes; i++) {
    stretch.set([1, damping(i)], 6 * i + 2);
    for (const step of [-1, 1]) {
      const sigma = damping(i + step / 2);
      [1, -sigma].forEach((value, part) => {
        difference[6 * i + 2 + 2 * step + part] = value / (1 + sigma ** 2);
        difference[6 * i + 2 + part] -= value / (1 + sigma ** 2);
      });
    }
  }
  return { stretch, difference };
}

export function createStencil({ kappa, edge, corner }: Scheme): Stencil {
  const { stretch, difference } = stretchedAxis(kappa[0]);
  const classes = stretch.length / 6;
  const square = times(kappa, kappa);
  // A₀ = S ⊗ (κ²S + edge·T) + T ⊗ (edge·S + corner·T), for stretch S and difference T.
  const [first, second] = [
    [square, edge],
    [edge, corner],
  ].map(([ofStretch, ofDifference]) => {
    const sum = new Float64Array(stretch.length);
    addMultiple(sum, ...ofStretch, stretch);
    addMultiple(sum, ...ofDifference, difference);
    return sum;
  });
  const stencil = new Float64Array(18 * classes ** 2);
  for (let y = 0; y < 6 * classes; y += 2) {
    const [sr, si, tr, ti] = [stretch[y], stretch[y + 1], difference[y], difference[y + 1]];
    const row = 18 * classes * Math.floor(y / 6) + 3 * (y % 6);
    for (let x = 0; x < 6 * classes; x += 2) {
      const at = row + 3 * x - 2 * (x % 6);
      stencil[at] = sr * first[x] - si * first[x + 1] + tr * second[x] - ti * second[x + 1];
      stencil[at + 1] = sr * first[x + 1] + si * first[x] + tr * second[x + 1] + ti * second[x];
    }
  }
  return stencil;
}
