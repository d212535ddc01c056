// How a rig's antennas stand to one another.
import type { Point, Rig } from '../core/types.js';
import { polar } from '../numerics/complex.js';
import { mean } from '../numerics/vectors.js';

/** The length of the mean of the antennas' directions is 0 on a whole circle, and 0.64 on half of one. */
const ONE_SIDED = 0.5;

/** Of the sources and then the receivers, from the domain's centre. Directions count as points on a circle. */
export function placesOf({ sources, receivers, domain }: Rig): Point[][] {
  const [cx, cy] = domain?.centre ?? [0, 0];
  return [sources, receivers].map((elements) => {
    if ('positions' in elements) return elements.positions.map(([x, y]) => [x - cx, y - cy]);
    return 'angles' in elements ? elements.angles.map((angle) => polar(1, angle)) : [];
  });
}

export function standOnOneSide(places: Point[]): boolean {
  const direction = [0, 1].map((axis) => mean(places.map((at) => at[axis] / Math.hypot(...at))));
  return Math.hypot(...direction) > ONE_SIDED;
}

/** The two that are nearest. */
export function neighboursOf(places: Point[], antenna: number): number[] {
  const [x, y] = places[antenna];
  const distances = places.map(([u, v]) => Math.hypot(x - u, y - v));
  const others = [...places.keys()].filter((other) => other !== antenna);
  return others.sort((a, b) => distances[a] - distances[b]).slice(0, 2);
}
