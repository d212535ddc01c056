// H₀⁽¹⁾ at millions of points, which the recurrences of core/bessel are too slow for.
import { hankel } from '../numerics/bessel.js';

const EULER_GAMMA = 0.5772156649015329;
const SERIES_END = 2;
const ASYMPTOTIC_START = 25;
const TABLE_END = 2048;
/** Cubic interpolation at this many knots a unit errs by about 1e-7. */
const KNOTS = 16;

/** [knot, (J₀, Y₀, J₀′, Y₀′)], with derivatives per knot. It grows on demand. */
let table = new Float64Array(0);

/** Hankel's expansion of H_order(x), as [re, im]. */
function asymptotic(order: number, x: number): [number, number] {
  let [re, im, termRe, termIm] = [1, 0, 1, 0];
  for (let k = 1; Math.abs(termRe + termIm) > 1e-11; k++) {
    const ratio = (4 * order ** 2 - (2 * k - 1) ** 2) / (8 * k * x);
    [termRe, termIm] = [-ratio * termIm, ratio * termRe];
    re += termRe;
    im += termIm;
  }
  const phase = x - ((2 * order + 1) * Math.PI) / 4;
  const amplitude = Math.sqrt(2 / (Math.PI * x));
  const [cos, sin] = [amplitude * Math.cos(phase), amplitude * Math.sin(phase)];
  return [re * cos - im * sin, re * sin + im * cos];
}

function extendTable(knots: number): void {
  const known = Math.max(table.length / 4, SERIES_END * KNOTS);
  const longer = new Float64Array(4 * knots);
  longer.set(table);
  for (let knot = known; knot < knots; knot++) {
    const x = knot / KNOTS;
    const exact = x < ASYMPTOTIC_START && hankel(1, x);
    for (const order of [0, 1]) {
      const [re, im] = exact ? [exact.j[order], exact.y[order]] : asymptotic(order, x);
      const scale = order ? -1 / KNOTS : 1;
      longer[4 * knot + 2 * order] = scale * re;
      longer[4 * knot + 2 * order + 1] = scale * im;
    }
  }
  table = longer;
}

function powerSeries(x: number, out: Float32Array | Float64Array, at: number): void {
  let j = 1;
  let rest = 0;
  for (let k = 1, term = 1, harmonic = 0; k <= 8; k++) {
    term *= (-x * x) / (4 * k * k);
    harmonic += 1 / k;
    j += term;
    rest -= harmonic * term;
  }
  out[at] = j;
  out[at + 1] = (2 / Math.PI) * ((Math.log(x / 2) + EULER_GAMMA) * j + rest);
}

/** Writes J₀(x) and Y₀(x) to out[at] and out[at + 1]. x > 0. */
export function writeHankel0(x: number, out: Float32Array | Float64Array, at: number): void {
  if (x < SERIES_END) return powerSeries(x, out, at);
  if (x >= TABLE_END) return out.set(asymptotic(0, x), at);
  const knot = (x * KNOTS) | 0;
  const i = 4 * knot;
  if (i + 8 > table.length) extendTable(Math.ceil(1.5 * knot));
  const t = x * KNOTS - knot;
  const rise = t * t * (3 - 2 * t);
  const slope0 = t * (1 - t) * (1 - t);
  const slope1 = t * t * (t - 1);
  const v = table;
  out[at] = v[i] + rise * (v[i + 4] - v[i]) + slope0 * v[i + 2] + slope1 * v[i + 6];
  out[at + 1] = v[i + 1] + rise * (v[i + 5] - v[i + 1]) + slope0 * v[i + 3] + slope1 * v[i + 7];
}
