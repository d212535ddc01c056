// Receivers that turn or move with the source. As a rig they are every place that one of them visits.
import { checkArray, checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Point, Rig, RigDescription } from '../core/types.js';
import { polar } from '../numerics/complex.js';

/** Places closer than one of these in a turn are one. */
const TICKS = 360_000;

export interface Moving {
  receivers: Rig['receivers'];
  /** [source][i]: the receiver that stands at `degreesFromSource[i]`, or at the offset. */
  columns: number[][];
}

export function offsetOf(description?: Partial<RigDescription>): Point | undefined {
  const given = description?.receivers;
  return typeof given === 'object' && given && 'offset' in given ? given.offset : undefined;
}

export function following(sources: Rig['sources'], offset: Point): Moving {
  checkArray('rig.receivers.offset', offset, [2]);
  if (sources?.kind !== 'line')
    throw badOption('rig', 'rig.receivers.offset needs line sources, which have positions.');
  const positions = sources.positions.map(([x, y]): Point => [x + offset[0], y + offset[1]]);
  return { receivers: { kind: 'point', positions }, columns: positions.map((_, i) => [i]) };
}

/** The same rig with one column of data, which a long scan needs to fit in memory. */
export function withMovingReceiver(rig: Rig): Rig {
  const [[x, y], [u, v]] = [rig.sources, rig.receivers].map(
    (elements) => (elements as { positions: Point[] }).positions[0],
  );
  return { ...rig, receivers: { kind: 'point', positions: [[u - x, v - y]] }, receiverMoves: true };
}

/** Undefined if the receivers stand still. A turntable's places run anticlockwise from the first source. */
export function movingReceivers(
  description: Partial<RigDescription> | undefined,
  sources: Rig['sources'],
): Moving | undefined {
  const offset = offsetOf(description);
  if (offset) return following(sources, offset);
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
