// Scattering by a uniform disc, from its Bessel series. A disc is { centre, radius, eta, etaImag?, density? },
// where the density is complex, as [re, im].
import { hankel } from '../../src/numerics/bessel.js';

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const over = (z, [c, d]) => times(z, [c / (c * c + d * d), -d / (c * c + d * d)]);
const minus = ([a, b], [c, d]) => [a - c, b - d];
const turn = (phase) => [Math.cos(phase), Math.sin(phase)];

/** Outgoing over incoming amplitude of modes 0 … top, for x = wavenumber · radius. */
function reflections(x, { eta, etaImag = 0, density = [1, 0] }, top) {
  const inside = [x * x * (1 + eta), x * x * etaImag];
  // z J_m′(z) / J_m(z) inside the disc, by a downward recurrence that needs only z².
  const slopes = [];
  const start = top + 30 + 2 * Math.ceil(Math.sqrt(Math.hypot(...inside)));
  slopes[start] = [start, 0];
  for (let m = start; m > 0; m--) {
    slopes[m - 1] = minus([m - 1, 0], over(inside, [slopes[m][0] + m, slopes[m][1]]));
  }
  const { j, y } = hankel(top + 1, x);
  return Array.from({ length: top + 1 }, (_, m) => {
    const mismatch = (value, next) =>
      minus(times(minus([m, 0], over(slopes[m], density)), value), times([x, 0], next));
    return over(mismatch([-j[m], 0], [-j[m + 1], 0]), mismatch([j[m], y[m]], [j[m + 1], y[m + 1]]));
  });
}

/** Each element's direction from the disc, and its factor for modes ±m. */
function elementModes(elements, k, [cx, cy], top) {
  if (elements.positions) {
    const scale = elements.kind === 'line' ? [0, 1 / 4] : [1, 0];
    return elements.positions.map(([px, py]) => {
      const { j, y } = hankel(top, k * Math.hypot(px - cx, py - cy));
      return {
        angle: Math.atan2(py - cy, px - cx),
        modes: Array.from(j, (_, m) => times(scale, [j[m], y[m]])),
      };
    });
  }
  const [sign, scale] = elements.kind === 'plane' ? [1, [1, 0]] : [-1, [0, -4 / k ** 2]];
  return elements.angles.map((angle) => {
    const phase = k * (cx * Math.cos(angle) + cy * Math.sin(angle));
    const mode = (_, m) => times(scale, turn(sign * (phase + (m * Math.PI) / 2)));
    return { angle, modes: Array.from({ length: top + 1 }, mode) };
  });
}

/** Data [frequency, source, receiver, re/im] for a rig whose elements lie outside the disc. */
export function discSeries(disc, rig, frequencies) {
  const data = frequencies.flatMap((frequency) => {
    const k = (2 * Math.PI * frequency) / (rig.speed ?? 1);
    const top = Math.ceil(k * disc.radius + 4 * Math.cbrt(k * disc.radius)) + 8;
    const reflection = reflections(k * disc.radius, disc, top);
    const receivers = elementModes(rig.receivers, k, disc.centre, top);
    return elementModes(rig.sources, k, disc.centre, top).flatMap((source) => {
      const outgoing = source.modes.map((mode, m) => times(mode, reflection[m]));
      return receivers.flatMap(({ angle, modes }) => {
        const sum = [0, 0];
        for (let m = 0; m <= top; m++) {
          const weight = m ? 2 * Math.cos(m * (angle - source.angle)) : 1;
          const term = times(outgoing[m], modes[m]);
          sum[0] += weight * term[0];
          sum[1] += weight * term[1];
        }
        return sum;
      });
    });
  });
  return Float32Array.from(data);
}

/** The disc on a grid: each node gets the share of its cell that the disc covers. */
export function discMedium({ centre, radius, eta, etaImag, density }, size, domain) {
  const { side = 1, centre: middle = [0, 0] } = domain ?? {};
  const h = side / (size - 1);
  const [cx, cy] = centre.map((c, axis) => (c - middle[axis] + side / 2) / h);
  const slices = 64;
  const cover = Float32Array.from({ length: size * size }, (_, node) => {
    const [x, y] = [(node % size) - cx, Math.floor(node / size) - cy];
    const gap = Math.hypot(x, y) - radius / h;
    if (Math.abs(gap) > 1) return Number(gap < 0);
    let area = 0;
    for (let i = 0; i < slices; i++) {
      const half = Math.sqrt(Math.max(0, (radius / h) ** 2 - (x + (i + 0.5) / slices - 0.5) ** 2));
      area += Math.max(0, Math.min(y + 0.5, half) - Math.max(y - 0.5, -half)) / slices;
    }
    return area;
  });
  return {
    size,
    eta: cover.map((share) => share * eta),
    ...(etaImag && { etaImag: cover.map((share) => share * etaImag) }),
    ...(density && { density: cover.map((share) => 1 + share * (density[0] - 1)) }),
    ...(domain && { domain }),
  };
}
