// A domain that does not hold the object.
import { regionOf } from '../../core/geometry.js';
import type { Medium, RigMeasurement } from '../../core/types.js';
import { wallFault } from '../../forward/wall/description.js';
import { exceeds } from '../../inverse/score/fit.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import { PENALTY, type TriedCause } from './cause.js';

/** How many times as wide a domain is tried. */
const WIDER = 1.5;
/** The widest side, over the distance of the nearest antenna, whose corners stay clear of it. */
const CLEARANCE = 1.35;

/** The distances of the sources, and of the receivers, from the domain's centre. */
export function reachesOf({ rig: { domain, sources, receivers } }: RigMeasurement): number[][] {
  const [cx, cy] = domain?.centre ?? [0, 0];
  return [sources, receivers].map((elements) =>
    'positions' in elements ? elements.positions.map(([x, y]) => Math.hypot(x - cx, y - cy)) : [],
  );
}

/** The side of a wider domain, if the antennas still stand outside that. */
function widerSide(measurement: RigMeasurement): number | false {
  const { domain, receivers } = measurement.rig;
  if (!domain || measurement.known || receivers.kind === 'sinogram') return false;
  const nearest = Math.min(...reachesOf(measurement).flat());
  const side = Number(Math.min(WIDER * domain.side, CLEARANCE * nearest).toPrecision(2));
  const wider = { ...domain, side, ...(domain.radius && { radius: side / 2 }) };
  return side >= 1.1 * domain.side && !wallFault({ ...measurement.rig, domain: wider }) && side;
}

/** Whether the answer is still strong in the outermost of its nodes. */
function reachesEdge({ eta, size, domain }: Medium): boolean {
  const region = regionOf(size, domain);
  const isOutside = (x: number, y: number): boolean =>
    Math.min(x, y) < 0 || Math.max(x, y) >= size || region?.[y * size + x] === 0;
  const rim = eta.filter((_, node) => {
    const [x, y] = [node % size, Math.floor(node / size)];
    return [-1, 1].some((step) => isOutside(x + step, y) || isOutside(x, y + step));
  });
  return largestMagnitude(rim) > largestMagnitude(eta) / 3;
}

export const outsideDomain: TriedCause = {
  id: 'outside-domain',
  words: 'The object seems to reach outside the domain.',
  suppose(fitted) {
    const domainSide =
      (exceeds(fitted, 'loose') || reachesEdge(fitted.medium)) && widerSide(fitted.measurement);
    return domainSide !== false && { domainSide };
  },
  penalty: PENALTY.map,
  hides: true,
  repeats: true,
};
