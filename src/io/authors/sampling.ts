// The method's authors read their receivers by bilinear interpolation between grid nodes. Outside the
// medium the field is a sum of outgoing modes, so that is a linear map of the true values on the ring.
import type { RingMeasurement } from '../../core/types.js';
import { cartesian, ringFactors } from '../../measurement/physics/ring-modes.js';
import { hankel } from '../../numerics/bessel.js';
import { scaleColumns, transformRows } from '../../numerics/complex-matrix.js';
import { signedMode } from '../../numerics/fft.js';

export const AUTHORS_RADIUS = 0.5;

export interface Sampling {
  frequency: number;
  angles: number;
  radius: number;
  /** Nodes on the grid's side. */
  size: number;
}

/** The two nodes around a coordinate, each with its weight. */
function neighbours(coordinate: number, size: number): [node: number, weight: number][] {
  const position = (coordinate + 0.5) * (size - 1);
  const below = Math.floor(position);
  const fraction = position - below;
  return [
    [below / (size - 1) - 0.5, 1 - fraction],
    [(below + 1) / (size - 1) - 0.5, fraction],
  ];
}

/** Interpolated values from true ones, [interpolated receiver, true receiver, re/im]. */
export function samplingMatrix({ frequency, angles: n, radius, size }: Sampling): Float64Array {
  const omega = 2 * Math.PI * frequency;
  const onRing = hankel(n >> 1, omega * radius);
  const matrix = new Float64Array(2 * n * n);

  /** Adds each mode's value at a node, relative to its amplitude on the ring. */
  function addNode(receiver: number, x: number, y: number, weight: number): void {
    const [distance, angle] = [Math.hypot(x, y), Math.atan2(y, x)];
    const atNode = hankel(n >> 1, omega * distance);
    for (let k = 0; k < n; k++) {
      const mode = signedMode(k, n);
      const m = Math.abs(mode);
      const [here, there] = [atNode, onRing].map(({ j, y }) => Math.hypot(j[m], y[m]));
      // Long before H overflows, it has become a power of the distance.
      let magnitude = Number.isFinite(here + there) ? here / there : (radius / distance) ** m;
      let phase = Math.atan2(atNode.y[m], atNode.j[m]) - Math.atan2(onRing.y[m], onRing.j[m]);
      // The receivers cannot tell the highest mode from its opposite, so it stands for both.
      if (2 * m === n) magnitude *= Math.cos(m * angle);
      else phase += mode * angle;
      matrix[2 * (receiver * n + k)] += (weight / n) * magnitude * Math.cos(phase);
      matrix[2 * (receiver * n + k) + 1] += (weight / n) * magnitude * Math.sin(phase);
    }
  }

  for (let receiver = 0; receiver < n; receiver++) {
    const angle = (2 * Math.PI * receiver) / n;
    for (const [x, across] of neighbours(radius * Math.cos(angle), size)) {
      for (const [y, up] of neighbours(radius * Math.sin(angle), size))
        addNode(receiver, x, y, across * up);
    }
  }
  return transformRows(matrix, -1);
}

/**
 * One frequency's data, [source, receiver, re/im], on the authors' ring. Moving inwards multiplies high
 * modes by a fast-growing factor, so the series is cut at its smallest term: beyond it there is only noise.
 */
export function onAuthorsRing(measurement: RingMeasurement, index: number): Float64Array {
  const { angles: n, radius, frequencies, data } = measurement;
  const values = data.subarray(2 * n * n * index, 2 * n * n * (index + 1));
  if (radius === AUTHORS_RADIUS) return new Float64Array(values);
  const modes = transformRows(values, -1);
  const [from, to] = [radius, AUTHORS_RADIUS].map((r) => ringFactors(frequencies[index], r, n));
  const gains = to.map(({ magnitude, phase }, k) => ({
    magnitude: magnitude / from[k].magnitude / n,
    phase: phase - from[k].phase,
  }));
  const energy = new Float64Array(n);
  modes.forEach((value, i) => (energy[(i >> 1) % n] += value ** 2));
  const term = (m: number): number => (energy[m] + energy[(n - m) % n]) * gains[m].magnitude ** 2;
  let last = Math.min(n >> 1, Math.ceil(2 * Math.PI * frequencies[index] * AUTHORS_RADIUS));
  for (let m = last + 1; 2 * m <= n; m++) if (term(m) < term(last)) last = m;
  const dropped = { magnitude: 0, phase: 0 };
  scaleColumns(
    modes,
    cartesian(gains.map((gain, k) => (Math.abs(signedMode(k, n)) <= last ? gain : dropped))),
  );
  return transformRows(modes, 1);
}
