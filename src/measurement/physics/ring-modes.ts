// How the modes of a field on a ring relate to those of its far field.
import { hankel } from '../../numerics/bessel.js';
import { signedMode } from '../../numerics/fft.js';

export interface Polar {
  magnitude: number;
  phase: number;
}

/**
 * ω² (i/4) iᵐ H_m(ωR) for each index of a length-n transform: the ring's mode over the far field's.
 * The magnitude is Infinity where H overflows.
 */
export function ringFactors(frequency: number, radius: number, n: number): Polar[] {
  if (radius === Infinity) return Array(n).fill({ magnitude: 1, phase: 0 });
  const omega = 2 * Math.PI * frequency;
  const { j, y } = hankel(n >> 1, omega * radius);
  return Array.from({ length: n }, (_, k) => {
    const m = Math.abs(signedMode(k, n));
    return {
      magnitude: (omega ** 2 / 4) * Math.hypot(j[m], y[m]),
      phase: Math.atan2(y[m], j[m]) + ((m + 1) * Math.PI) / 2,
    };
  });
}

/** [index, re/im] */
export function cartesian(values: Polar[]): number[] {
  return values.flatMap(({ magnitude, phase }) => [
    magnitude * Math.cos(phase),
    magnitude * Math.sin(phase),
  ]);
}
