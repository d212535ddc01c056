// One answer in the terms of another, so that the two can be compared, or one can start the other.
import { nodeCoordinates } from '../core/geometry.js';
import { relativeDistance } from '../core/metrics.js';
import type { Medium } from '../core/types.js';
import { dot } from '../numerics/vectors.js';

/** η of `medium` at its node nearest to each of `grid`, and zero outside its domain. */
function onGridOf({ eta, size, domain }: Medium, grid: Medium): Float32Array {
  const [ours, theirs] = [nodeCoordinates(2, domain), nodeCoordinates(grid.size, grid.domain)];
  const [columns, rows] = (['x', 'y'] as const).map((axis) => {
    const [from, to] = ours[axis];
    return Array.from(theirs[axis], (at) => Math.round(((size - 1) * (at - from)) / (to - from)));
  });
  const isInside = (index: number): boolean => index >= 0 && index < size;
  return Float32Array.from(
    rows.flatMap((y) => columns.map((x) => (isInside(x) && isInside(y) ? eta[y * size + x] : 0))),
  );
}

/** The relative distance of the real parts, at the nodes of `reference`. */
export const distanceOf = (medium: Medium, reference: Medium): number =>
  relativeDistance(onGridOf(medium, reference), reference.eta);

/** The real contrast that comes nearest to this one when it is turned in the complex plane. */
export function turnedReal({ size, domain, eta, etaImag = eta.map(() => 0) }: Medium): Medium {
  const turn = Math.atan2(2 * dot(eta, etaImag), dot(eta, eta) - dot(etaImag, etaImag)) / 2;
  const turned = eta.map((value, i) => value * Math.cos(turn) + etaImag[i] * Math.sin(turn));
  return { size, domain, eta: turned };
}
