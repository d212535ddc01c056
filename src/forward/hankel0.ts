// H₀⁽¹⁾ at millions of points, which the recurrences of numerics/bessel are too slow for, and at the
// complex arguments of a lossy background.
import { type Complex, over, scaled, squareRoot, times, wave } from '../numerics/complex.js';

const EULER_GAMMA = 0.5772156649015329;
/** Nearer to the logarithm's singularity, interpolation would err. */
const TABLE_START = 2;
const TABLE_END = 2048;
/** Here the series loses as many digits to cancellation as the expansion lacks: both keep about eight. */
const ASYMPTOTIC_START = 11;
/** Cubic interpolation at this many knots a unit errs by about 1e-7. */
const KNOTS = 16;

/** Hankel's expansion of H_order(z) exp(−iz), up to its smallest term. */
function envelope(order: number, z: Complex): Complex {
  const [stepRe, stepIm] = over([0, 1], z);
  let [sumRe, sumIm, termRe, termIm] = [1, 0, 1, 0];
  for (let k = 1; k < 2 * ASYMPTOTIC_START && termRe ** 2 + termIm ** 2 > 1e-22; k++) {
    const factor = (4 * order ** 2 - (2 * k - 1) ** 2) / (8 * k);
    const next = factor * (termRe * stepRe - termIm * stepIm);
    termIm = factor * (termRe * stepIm + termIm * stepRe);
    termRe = next;
    sumRe += termRe;
    sumIm += termIm;
  }
  // (−i)^order √(2 / πiz)
  const root = squareRoot([(-2 / Math.PI) * stepRe, (-2 / Math.PI) * stepIm]);
  return times(order ? [sumIm, -sumRe] : [sumRe, sumIm], root);
}

const asymptotic = (order: 0 | 1, z: Complex): Complex => times(envelope(order, z), wave(z));

/** H₀(z), or with `slope` z H₀′(z), from the series Σ (−z²/4)ᵏ / k!² · (1 + (2i/π)(log(z/2) + γ − Hₖ)). */
function series(re: number, im: number, slope: boolean): Complex {
  const [stepRe, stepIm] = [(im * im - re * re) / 4, (-re * im) / 2];
  const weightRe = 1 - (2 / Math.PI) * Math.atan2(im, re);
  let weightIm = (2 / Math.PI) * (Math.log((re * re + im * im) / 4) / 2 + EULER_GAMMA);
  let [sumRe, sumIm, termRe, termIm] = [0, 0, 1, 0];
  for (let k = 0; Math.abs(termRe) + Math.abs(termIm) > 1e-15;) {
    const a = slope ? 2 * k * weightRe : weightRe;
    const b = slope ? 2 * k * weightIm + 2 / Math.PI : weightIm;
    sumRe += termRe * a - termIm * b;
    sumIm += termRe * b + termIm * a;
    k++;
    weightIm -= 2 / (Math.PI * k);
    const next = (termRe * stepRe - termIm * stepIm) / (k * k);
    termIm = (termRe * stepIm + termIm * stepRe) / (k * k);
    termRe = next;
  }
  return [sumRe, sumIm];
}

/** For z ≠ 0 with an argument from 0 to π/2. */
export function hankel0(z: Complex): Complex {
  return Math.hypot(...z) < ASYMPTOTIC_START ? series(...z, false) : asymptotic(0, z);
}

/** z H₀′(z) */
function hankel0Slope(z: Complex): Complex {
  if (Math.hypot(...z) < ASYMPTOTIC_START) return series(...z, true);
  return scaled(times(z, asymptotic(1, z)), -1);
}

/** H₀(z) exp(−iz) and H₁(z) / H₀(z), neither of which underflows in a conductor. */
export function hankelStart(z: Complex): { envelope: Complex; ratio: Complex } {
  if (Math.hypot(...z) >= ASYMPTOTIC_START)
    return { envelope: envelope(0, z), ratio: over(envelope(1, z), envelope(0, z)) };
  const value = series(...z, false);
  const ratio = over(series(...z, true), times(scaled(z, -1), value));
  return { envelope: over(value, wave(z)), ratio };
}

/** H₀(x (1 + i · decay)) for x > 0, by a table that grows on demand. */
export class HankelRay {
  /** [knot, (value, derivative per knot), re/im] */
  private table = new Float64Array(0);

  constructor(private readonly decay: number) {}

  private extend(knots: number): void {
    const longer = new Float64Array(4 * knots);
    longer.set(this.table);
    for (let knot = Math.max(this.table.length / 4, TABLE_START * KNOTS); knot < knots; knot++) {
      const z = scaled([1, this.decay], knot / KNOTS);
      longer.set([...hankel0(z), ...scaled(hankel0Slope(z), 1 / knot)], 4 * knot);
    }
    this.table = longer;
  }

  /** Writes the real and imaginary parts to out[at] and out[at + 1]. */
  write(x: number, out: Float32Array | Float64Array, at: number): void {
    if (x < TABLE_START || x >= TABLE_END) {
      const value =
        x < TABLE_START ? series(x, x * this.decay, false) : asymptotic(0, [x, x * this.decay]);
      out[at] = value[0];
      out[at + 1] = value[1];
      return;
    }
    const knot = (x * KNOTS) | 0;
    const i = 4 * knot;
    if (i + 8 > this.table.length) this.extend(Math.ceil(1.5 * knot));
    const t = x * KNOTS - knot;
    const rise = t * t * (3 - 2 * t);
    const slope0 = t * (1 - t) * (1 - t);
    const slope1 = t * t * (t - 1);
    const v = this.table;
    out[at] = v[i] + rise * (v[i + 4] - v[i]) + slope0 * v[i + 2] + slope1 * v[i + 6];
    out[at + 1] = v[i + 1] + rise * (v[i + 5] - v[i + 1]) + slope0 * v[i + 3] + slope1 * v[i + 7];
  }
}

/** All frequencies of all lossless backgrounds share one table. */
const lossless = /* @__PURE__ */ new HankelRay(0);

export function hankelRay(decay: number): HankelRay {
  return decay ? new HankelRay(decay) : lossless;
}
