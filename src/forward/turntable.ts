// Receivers that turn with the source. As a rig they are every place that one of them visits.
import { checkArray, checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Point, Rig, RigDescription } from '../core/types.js';
import { polar } from '../numerics/complex.js';

/** Places closer than one of these in a turn are one. */
const TICKS = 360_000;

export interface Turning {
  receivers: Rig['receivers'];
  /** [source][i]: the receiver that stands at `degreesFromSource[i]`. */
  columns: number[][];
}

/** Undefined if the receivers stand still. The places run anticlockwise from the first source. */
export function turningReceivers(
  description: Partial<RigDescription> | undefined,
  sources: Rig['sources'],
): Turning | undefined {
  const given = description?.receivers;
  if (typeof given !== 'object' || !given || !('degreesFromSource' in given)) return undefined;
  const { kind, radius, degreesFromSource: offsets } = given;
  if (!Array.isArray(offsets) || offsets.length === 0)
    throw badOption('rig', 'rig.receivers.degreesFromSource must list at least one angle.');
  checkArray('rig.receivers.degreesFromSource', offsets, [offsets.length]);
  if (kind === 'point') checkPositive('rig.receivers.radius', radius!);
  // A plane wave stands where it comes from.
  const bearings =
    sources.kind === 'line'
      ? sources.positions.map(([x, y]) => Math.atan2(y, x))
      : sources.angles.map((angle) => angle + Math.PI);
  const angles = new Map<number, number>();
  const ticks = bearings.map((bearing) =>
    offsets.map((degrees) => {
      const angle = bearing + (Math.PI * degrees) / 180;
      const tick =
        ((Math.round((TICKS * (angle - bearings[0])) / (2 * Math.PI)) % TICKS) + TICKS) % TICKS;
      if (!angles.has(tick)) angles.set(tick, angle % (2 * Math.PI));
      return tick;
    }),
  );
  if (new Set(ticks[0]).size < offsets.length)
    throw badOption('rig', 'rig.receivers.degreesFromSource names one place twice.');
  const places = [...angles].sort(([a], [b]) => a - b);
  const positionOf = new Map(places.map(([tick], position) => [tick, position]));
  return {
    receivers:
      kind === 'point'
        ? { kind, positions: places.map(([, angle]): Point => polar(radius!, angle)) }
        : { kind, angles: places.map(([, angle]) => angle) },
    columns: ticks.map((row) => row.map((tick) => positionOf.get(tick)!)),
  };
}
