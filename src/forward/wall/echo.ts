// What the antennas hear of one another by way of the wall, with no object in place.
import type { Point, Rig } from '../../core/types.js';
import { addMultiple, multiplyEach } from '../../numerics/complex-vectors.js';
import { times } from '../../numerics/complex.js';
import { axialRule, reverberation, type Section } from '../spreading.js';
import { antennaPositions, farthestOf } from './description.js';
import { ordersNeeded, tilted, type Vessel, vesselOf, WallModes } from './reflection.js';

/** Of the rule for point antennas. The empty field is far stronger than the scattered one, so it needs more than the solver. */
const ACCURACY = 7;

/** Distances that differ by rounding, on the scale of `radius`, count as one. */
function remembered(make: (distance: number) => Float64Array, radius: number): typeof make {
  const known = new Map<number, Float64Array>();
  return (distance) => {
    const key = Math.round((1e13 * distance) / radius);
    if (!known.has(key)) known.set(key, make(distance));
    return known.get(key)!;
  };
}

/** Of the wave H₀, as [pair, re/im]. */
function planeEcho(
  vessel: Vessel,
  [sources, receivers]: Point[][],
  pairs: Int32Array,
): Float64Array {
  const modes = new WallModes(
    vessel,
    ordersNeeded(vessel, farthestOf(sources), farthestOf(receivers)),
  );
  /** Only for the antennas that a pair asks for, and once for all those of a circle. */
  function lazily(points: Point[], make: (distance: number) => Float64Array) {
    const known: { values: Float64Array; angle: number }[] = [];
    const valuesAt = remembered(make, vessel.radius);
    return (i: number) =>
      (known[i] ??= {
        values: valuesAt(Math.hypot(...points[i])),
        angle: Math.atan2(points[i][1], points[i][0]),
      });
  }
  const modesAt = remembered((distance) => modes.at(distance), vessel.radius);
  const heard = lazily(receivers, modesAt);
  const sent = lazily(sources, (distance) =>
    multiplyEach(new Float64Array(2 * modes.count), modesAt(distance), modes.reflection),
  );
  const echo = new Float64Array(2 * pairs.length);
  pairs.forEach((pair, at) => {
    const [from, to] = [sent(Math.floor(pair / receivers.length)), heard(pair % receivers.length)];
    const [a, b] = [from.values, to.values];
    const step = 2 * Math.cos(from.angle - to.angle);
    let re = a[0] * b[0] - a[1] * b[1];
    let im = a[0] * b[1] + a[1] * b[0];
    // The orders ±n together have the factor 2 cos nφ.
    for (let i = 2, before = 2, cosine = step; i < a.length; i += 2) {
      re += cosine * (a[i] * b[i] - a[i + 1] * b[i + 1]);
      im += cosine * (a[i] * b[i + 1] + a[i + 1] * b[i]);
      const next = step * cosine - before;
      before = cosine;
      cosine = next;
    }
    echo[2 * at] = re;
    echo[2 * at + 1] = im;
  });
  return echo;
}

/** [pair, re/im], for `pairs` given as source · receivers + receiver. */
export function echoAt(rig: Rig, frequency: number, pairs: Int32Array): Float64Array {
  const vessel = vesselOf(rig, frequency);
  const antennas = antennaPositions(rig)!;
  const { k, radius } = vessel;
  const lengths = [radius / 3, 4 * radius + 2 * reverberation(k, radius)];
  const sections: Section[] =
    rig.spreading === 'spherical'
      ? axialRule(k, lengths, ACCURACY)
      : [{ axial: [0, 0], weight: [1, 0] }];
  const echo = new Float64Array(2 * pairs.length);
  for (const { axial, weight } of sections)
    addMultiple(
      echo,
      ...times(weight, [0, 1 / 4]),
      planeEcho(tilted(vessel, axial), antennas, pairs),
    );
  return echo;
}
