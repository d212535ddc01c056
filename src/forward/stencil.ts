// The discrete operator. With κ = ωh and X, Y the undivided second differences,
//   A₀ = X + Y + cXY + κ²M,   M = 1 + a(X + Y) + XY/144,
// where a and c make plane waves of wavenumber ω solve A₀u = 0 almost exactly in every direction.
import type { Stencil } from './multifrontal/grid.js';

/** Nodes of perfectly matched layer on each side of the domain. */
export const PML_LAYERS = 6;
/** Damping grows as depth³. A wave that crosses the layer and returns loses exp(−half of this). */
const PML_STRENGTH = 22;
const FIT_DIRECTIONS = 16;

export interface Scheme {
  /** ωh */
  kappa: number;
  a: number;
  c: number;
  /** V = coupling · η / (1 + linear·η + quadratic·η²) */
  coupling: number;
  linear: number;
  quadratic: number;
}

/**
 * The diagonal V that gives waves in a uniform contrast η their true wavenumber k, k² = κ²(1 + η),
 * cancels the mean of A₀'s symbol on that circle. This matches its Taylor series in η to third order.
 */
function fitPotential(kappa: number, a: number, c: number): Omit<Scheme, 'kappa' | 'a' | 'c'> {
  const square = kappa ** 2;
  let [first, second, third] = [0, 0, 0];
  // Over the circle, X + Y averages 4J₀(k) − 4 and XY averages 4J₀(√2 k) − 8J₀(k) + 4.
  for (let n = 1, bessel = 1; n < 20; n++) {
    bessel *= -square / (4 * n * n);
    const term = -4 * bessel * (1 + a * square + (c + square / 144) * (2 ** n - 2));
    first += term * n;
    second += (term * n * (n - 1)) / 2;
    third += (term * n * (n - 1) * (n - 2)) / 6;
  }
  const linear = -second / first;
  return { coupling: first, linear, quadratic: linear ** 2 - third / first };
}

export function fitScheme(kappa: number): Scheme {
  // The symbols of X + Y over κ², and of XY over κ⁴.
  const symbols = Array.from({ length: FIT_DIRECTIONS }, (_, j) => {
    const angle = ((j + 0.5) * Math.PI) / (4 * FIT_DIRECTIONS);
    const [x, y] = [Math.cos(angle), Math.sin(angle)].map(
      (part) => -(((2 * Math.sin((kappa * part) / 2)) / kappa) ** 2),
    );
    return { sum: x + y, product: x * y };
  });
  const mean = (term: (sum: number, product: number) => number): number =>
    symbols.reduce((total, { sum, product }) => total + term(sum, product), 0) / FIT_DIRECTIONS;
  const square = kappa ** 2;
  let [a, c] = [1 / 12, 1 / 6];
  // Below this the limits are exact to rounding, and the fit would only amplify it.
  if (kappa > 1e-3) {
    const target = (s: number, p: number): number => -(s + 1) / square - (square * p) / 144;
    const [ss, sp, pp] = [mean((s) => s * s), mean((s, p) => s * p), mean((_, p) => p * p)];
    const [st, pt] = [mean((s, p) => s * target(s, p)), mean((s, p) => p * target(s, p))];
    a = (st * pp - pt * sp) / (ss * pp - sp * sp);
    c = (pt * ss - st * sp) / (ss * pp - sp * sp);
  }
  return { kappa, a, c, ...fitPotential(kappa, a, c) };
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

export function createStencil({ kappa, a, c }: Scheme): Stencil {
  const { stretch, difference } = stretchedAxis(kappa);
  const classes = stretch.length / 6;
  const square = kappa ** 2;
  const edge = 1 + a * square;
  // A₀ = S ⊗ (κ²S + edge·T) + T ⊗ (edge·S + (c + κ²/144)·T), for stretch S and difference T.
  const first = stretch.map((s, i) => square * s + edge * difference[i]);
  const second = stretch.map((s, i) => edge * s + (c + square / 144) * difference[i]);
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
