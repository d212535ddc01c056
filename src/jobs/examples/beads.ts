// The frames of layered spheres, by the exact series for a scalar wave. It shares nothing with the methods that invert them.
import { createRandom } from '../../core/random.js';
import type { Rig } from '../../core/types.js';
import { freeWavenumber, wavenumberOf } from '../../forward/background.js';
import { inView, type Vector3, viewsOf } from '../../forward/views.js';
import { lineOf, rowPitchOf } from '../../inverse/volume/frames.js';
import { transformRows, transposed } from '../../numerics/complex-matrix.js';
import { type Complex, over } from '../../numerics/complex.js';
import { signedMode } from '../../numerics/fft.js';

export interface Bead {
  centre: Vector3;
  /** From the inside out: each outer radius, and the index over the medium's. */
  layers: [radius: number, index: number][];
}

/** Angles at which the far field is tabulated. */
const ANGLES = 4096;

/** The spherical Bessel functions of orders below `count` and their slopes, as [j, j′, y, y′]. */
function sphericalBessel(count: number, x: number): number[][] {
  const [j, y] = [[] as number[], [-Math.cos(x) / x, -Math.cos(x) / x ** 2 - Math.sin(x) / x]];
  for (let l = 1; l < count; l++) y[l + 1] = ((2 * l + 1) * y[l]) / x - y[l - 1];
  // The ratio of neighbouring orders is stable downwards, and the Wronskian gives the scale.
  for (let l = Math.ceil(Math.max(count, x)) + 40, ratio = 0; l >= 0; l--) {
    ratio = 1 / ((2 * l + 3) / x - ratio);
    if (l >= count) continue;
    j[l] = 1 / (x * x * (ratio * y[l] - y[l + 1]));
    j[l + 1] ??= ratio * j[l];
  }
  return Array.from({ length: count }, (_, l) =>
    [j, y].flatMap((f) => [f[l], (l * f[l]) / x - f[l + 1]]),
  );
}

/** The scattered wave is this times exp(ikr) / r, at even steps of the angle from 0 to π. */
function farField({ layers }: Bead, k: number): Complex[] {
  const size = k * layers.at(-1)![0];
  const count = Math.ceil(size + 4 * Math.cbrt(size) + 4);
  let waves = Array.from({ length: count }, () => [1, 0]);
  layers.forEach(([radius, index], i) => {
    const next = layers[i + 1]?.[1] ?? 1;
    const [inner, outer] = [index, next].map((n) => sphericalBessel(count, k * n * radius));
    waves = waves.map(([a, b], l) => {
      const value = a * inner[l][0] + b * inner[l][2];
      const slope = ((a * inner[l][1] + b * inner[l][3]) * index) / next;
      const [j, dj, y, dy] = outer[l];
      const joined = [value * dy - slope * y, slope * j - value * dj];
      const scale = Math.hypot(...joined);
      // An order that is far above a layer's size does not reach it.
      return scale > 0 && scale < Infinity ? joined.map((part) => part / scale) : [1, 0];
    });
  });
  const terms = waves.map(([a, b], l) => over([-(2 * l + 1) * b, 0], [k * a, k * b]));
  return Array.from({ length: ANGLES + 1 }, (_, i) => {
    const cosine = Math.cos((Math.PI * i) / ANGLES);
    const sum: Complex = [0, 0];
    for (let l = 0, before = 0, legendre = 1; l < count; l++) {
      sum[0] += legendre * terms[l][0];
      sum[1] += legendre * terms[l][1];
      [before, legendre] = [legendre, ((2 * l + 1) * cosine * legendre - l * before) / (l + 1)];
    }
    return sum;
  });
}

/**
 * Total over incident field, [view, row, column, re/im], as a microscope focused on the rig's plane records it.
 * The beads do not light each other. `noise` is the deviation of a pixel, and `margin` the period over the frame's width.
 */
export function framesOfBeads(
  beads: Bead[],
  { rig, frequency, rows }: { rig: Rig; frequency: number; rows: number },
  { noise = 0, seed = 0, margin = 2 } = {},
): Float32Array {
  const { count, pitch, aperture = Infinity } = lineOf(rig);
  const [k] = wavenumberOf(rig, frequency);
  const pupil = Math.min(0.999 * k, aperture * freeWavenumber(rig, frequency));
  const fields = beads.map((bead) => farField(bead, k));
  const n = Math.round(margin * Math.max(count, rows));
  const periods = [n * pitch, n * rowPitchOf(rig)];
  const first = [((1 - count) * pitch) / 2, ((1 - rows) * rowPitchOf(rig)) / 2, 0];
  const random = createRandom('beads', seed);
  const views = viewsOf(rig);
  const frames = new Float32Array(2 * views.length * rows * count);
  views.forEach((view, index) => {
    const [bu, bv, bw] = view.beam;
    const spectrum = new Float64Array(2 * n * n);
    beads.forEach(({ centre }, b) => {
      const [du, dv, dw] = inView(view, centre).map((at, i) => view.middle[i] + first[i] - at);
      for (let at = 0; at < n * n; at++) {
        const u = (2 * Math.PI * signedMode(Math.floor(at / n), n)) / periods[0] + k * bu;
        const v = (2 * Math.PI * signedMode(at % n, n)) / periods[1] + k * bv;
        if (u * u + v * v >= pupil ** 2) continue;
        const w = Math.sqrt(k * k - u * u - v * v);
        const angle = Math.acos(Math.min(1, (u * bu + v * bv + w * bw) / k));
        const far = fields[b][Math.round((ANGLES * angle) / Math.PI)];
        // Weyl's expansion of exp(ikr) / r into plane waves.
        const gain = (2 * Math.PI) / (w * periods[0] * periods[1]);
        const phase = (u - k * bu) * du + (v - k * bv) * dv + (w - k * bw) * dw + Math.PI / 2;
        const [cosine, sine] = [gain * Math.cos(phase), gain * Math.sin(phase)];
        spectrum[2 * at] += far[0] * cosine - far[1] * sine;
        spectrum[2 * at + 1] += far[0] * sine + far[1] * cosine;
      }
    });
    const field = transformRows(transposed(transformRows(spectrum, 1)), 1);
    for (let i = 0; i < 2 * rows * count; i++)
      frames[2 * index * rows * count + i] =
        field[2 * n * Math.floor(i / (2 * count)) + (i % (2 * count))] +
        (1 - (i % 2)) +
        noise * Math.SQRT1_2 * random.normal();
  });
  return frames;
}
