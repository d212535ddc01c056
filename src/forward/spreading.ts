// Antennas that are points in three dimensions, beside an object and a wall that are long. Their field in the
// antennas' plane is an integral of plane problems over the wavenumber κ along the axis:
//
//   u = (1/π) ∫₀^∞ u₂(κ) dκ,   where each k² of u₂ is lowered by κ².
//
// On the path of steepest descent, √(k² − κ²) = k + is², a wave that has gone the length L has the factor exp(−s²L).
// The midpoint rule in s then needs very few terms.
import { checkChoice } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Rig } from '../core/types.js';
import { type Complex, minus, over, scaled, squareRoot, times } from '../numerics/complex.js';
import { mean } from '../numerics/vectors.js';
import { antennaPositions } from './wall/description.js';

/** For the solver, as the logarithm of the rule's error on the longest and shortest paths. Without a wall it takes two terms. */
const ACCURACY = 4;
/** A wave that is trapped in a vessel is followed for this many nepers of the bath's loss, or this many crossings. */
const REVERBERATION = { nepers: 2, crossings: 100 };

/** One term of the rule. */
export interface Section {
  /** κ² */
  axial: Complex;
  weight: Complex;
}

export const inPlane = (k: Complex, axial: Complex): Complex =>
  squareRoot(minus(times(k, k), axial));

/** How much a vessel of this `radius` adds to the longest path that counts. */
export const reverberation = (k: Complex, radius: number): number =>
  Math.min(REVERBERATION.nepers / k[1], 2 * REVERBERATION.crossings * radius);

/** For paths within a range of lengths. The longest sets the first step, and steps then grow as a sinh to reach the shortest. */
export function axialRule(k: Complex, [shortest, longest]: number[], accuracy: number): Section[] {
  const first = Math.PI / Math.sqrt(accuracy * longest);
  const span = Math.sqrt(accuracy / shortest) / first;
  let growth = Math.PI / accuracy;
  const count = Math.ceil(Math.asinh(span * growth) / growth - 1 / 2);
  while (growth > 0.05 && Math.sinh((count + 1 / 2) * growth) > span * growth) growth *= 0.95;
  return Array.from({ length: count }, (_, i) => {
    const square = ((first / growth) * Math.sinh((i + 1 / 2) * growth)) ** 2;
    const step = first * Math.cosh((i + 1 / 2) * growth);
    const radicand = minus([square, 0], times([0, 2], k));
    // dκ/ds, for κ = s √(s² − 2ik).
    const slope = over(times([0, -2], [k[0], k[1] + square]), squareRoot(radicand));
    return { axial: scaled(radicand, square), weight: scaled(slope, step / Math.PI) };
  });
}

/** In units of the domain's `side`, and over their `strength`: that of a typical scattered wave, against a line source's. */
export function sectionsOf(
  rig: Rig,
  k: Complex,
  side: number,
): { sections: Section[]; strength: number } | undefined {
  if (rig.spreading !== 'spherical') return undefined;
  const [cx, cy] = rig.domain?.centre ?? [0, 0];
  const [out, back] = antennaPositions(rig)!.map((points) =>
    mean(points.map(([x, y]) => Math.hypot(x - cx, y - cy))),
  );
  const length = Math.max(out + back, side / 2);
  const strength = Math.sqrt(Math.hypot(...k) / (2 * Math.PI * length));
  const longest = 2 * length + (rig.wall ? reverberation(k, rig.wall.radius) : 0);
  const sections = axialRule(k, [length / 2, longest], ACCURACY).map(({ axial, weight }) => ({
    axial: scaled(axial, side ** 2),
    weight: scaled(weight, 1 / strength),
  }));
  return { sections, strength };
}

export function checkSpreading(rig: Rig): void {
  checkChoice('rig.spreading', rig.spreading ?? 'cylindrical', ['spherical', 'cylindrical']);
  if (rig.spreading === 'spherical' && !antennaPositions(rig))
    throw badOption(
      'rig',
      'rig.spreading can be "spherical" only for antennas: sources of kind "line", and receivers of kind "point".',
    );
}
