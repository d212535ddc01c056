// One answer at the nodes of another, so that the two can be compared.
import { nodeCoordinates } from '../core/geometry.js';
import type { Medium } from '../core/types.js';

/** η of `medium` at its node nearest to each of `grid`, and zero outside its domain. */
export function onGridOf({ eta, size, domain }: Medium, grid: Medium): Float32Array {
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
