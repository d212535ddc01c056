// Wide-band reflections from one side, such as those of an array on steel or of ground radar.
import { middleOf } from '../core/geometry.js';
import type { Measurement, Point, Rig } from '../core/types.js';
import { wavenumberOf } from '../forward/background.js';
import { following } from '../forward/moving-receivers.js';
import { checkDataCount } from '../forward/rig-description.js';
import { polar } from '../numerics/complex.js';
import { LONG_SWEEP } from './select.js';

/** A band that resolves fewer ranges across the domain shows next to nothing. */
const LEAST_RANGES = 4;
/** On one side, no path between antennas comes nearer to the domain's centre than this share of its side. */
const CLEARANCE = 0.25;

/** A source or a receiver, as the domain's centre sees it. */
export interface Antenna {
  /** The unit vector towards it. */
  bearing: Point;
  /** Infinity for a plane wave or a far receiver. */
  distance: number;
  /** How far its wave has come when it passes the centre. For a direction, that counts from the rig's origin. */
  path: number;
}

/** A receiver that moves is one antenna for each source. */
export function antennasAround(rig: Rig): [sources: Antenna[], receivers: Antenna[]] {
  const [cx, cy] = rig.domain?.centre ?? [0, 0];
  function antennas(elements: Rig['sources' | 'receivers']): Antenna[] {
    if ('positions' in elements)
      return elements.positions.map(([x, y]) => {
        const distance = Math.hypot(x - cx, y - cy);
        return { bearing: polar(1, Math.atan2(y - cy, x - cx)), distance, path: distance };
      });
    return ('angles' in elements ? elements.angles : []).map((angle) => {
      const bearing = polar(elements.kind === 'plane' ? -1 : 1, angle);
      return { bearing, distance: Infinity, path: -(cx * bearing[0] + cy * bearing[1]) };
    });
  }
  return [antennas(rig.sources), antennas(fixedReceivers(rig))];
}

const fixedReceivers = ({ sources, receivers, receiverMoves }: Rig): Rig['receivers'] =>
  receiverMoves && 'positions' in receivers
    ? following(sources, receivers.positions[0]).receivers
    : receivers;

/** In the background, at the middle of the frequencies. */
export function speedOf(rig: Rig, frequencies: number[]): number {
  const frequency = middleOf(frequencies);
  return (2 * Math.PI * frequency) / wavenumberOf(rig, frequency)[0];
}

/** Bounds on the time that a wave takes from a source to a receiver by way of the domain. */
export function travelTimes(rig: Rig, frequencies: number[]): [first: number, last: number] {
  const reach = (rig.domain?.side ?? 1) / Math.SQRT2;
  const bound = (sign: number): number =>
    antennasAround(rig).reduce((sum, antennas) => {
      const paths = antennas.map(({ path, distance }) => path + Math.max(sign * reach, -distance));
      return sum + paths.reduce((a, b) => (sign * (a - b) > 0 ? a : b), paths[0] ?? 0);
    }, 0) / speedOf(rig, frequencies);
  return [bound(-1), bound(1)];
}

function isOneSided(rig: Rig): boolean {
  const { side = 1 } = rig.domain ?? {};
  const [sources, receivers] = antennasAround(rig);
  if (receivers.length === 0) return false;
  const around = [...sources, ...receivers]
    .map(({ bearing: [x, y], distance }) => ({
      angle: Math.atan2(y, x),
      radius: Number.isFinite(distance) ? distance : side,
    }))
    .sort((a, b) => a.angle - b.angle);
  // The two antennas beside a gap of over half a turn have the path that comes nearest.
  return around.some((first, i) => {
    const last = around.at(i - 1)!;
    if (first.angle - last.angle + (i ? 0 : 2 * Math.PI) <= Math.PI) return false;
    const [[x, y], [u, v]] = [first, last].map(({ radius, angle }) => polar(radius, angle));
    const share = (x * (x - u) + y * (y - v)) / ((x - u) ** 2 + (y - v) ** 2) || 0;
    const along = Math.min(1, Math.max(0, share));
    return Math.hypot(x + along * (u - x), y + along * (v - y)) >= CLEARANCE * side;
  });
}

/** Whether these are wide-band data that hold only echoes from one side. */
export function isEchoScan({ rig, frequencies }: { rig?: Rig; frequencies: number[] }): boolean {
  if (!rig || frequencies.length <= LONG_SWEEP) return false;
  const band = 2 * (frequencies.reduce((a, b) => Math.max(a, b)) - middleOf(frequencies));
  const ranges = (2 * (rig.domain?.side ?? 1) * band) / speedOf(rig, frequencies);
  return ranges >= LEAST_RANGES && isOneSided(rig);
}

/** The direct waves of such data run along a surface, so they say nothing of the antennas' gains. */
export const isBareEchoes = (acquisition: { rig?: Rig; frequencies: number[] }): boolean =>
  !!acquisition.rig?.receiverMoves || isEchoScan(acquisition);

/** As the solver takes it: a receiver that moves becomes one at each of its places. */
export function withFixedReceivers(measurement: Measurement): Measurement {
  if (!('rig' in measurement) || !measurement.rig.receiverMoves) return measurement;
  const { rig, frequencies, data: column, measured: present } = measurement;
  const count = column.length / (2 * frequencies.length);
  checkDataCount({ frequencies: frequencies.length, sources: count, receivers: count });
  const [data, measured] = [new Float32Array(count * column.length), new Uint8Array(count ** 2)];
  for (let row = 0; row < column.length / 2; row++)
    data.set(column.subarray(2 * row, 2 * row + 2), 2 * (row * count + (row % count)));
  for (let i = 0; i < count; i++) measured[i * (count + 1)] = present?.[i] ?? 1;
  const fixed = { ...rig, receivers: fixedReceivers(rig) };
  delete fixed.receiverMoves;
  return { ...measurement, rig: fixed, data, measured };
}
