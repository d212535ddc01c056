// From the numbers that label parts to positions along an axis.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';

export interface Places {
  /** The label of each position, also of those that no part has. */
  labels: number[];
  of(label: number): number;
}

const SAME_STEP = 1e-3;
/** In degrees, as names round them. */
const SAME_ANGLE = 0.06;

const ascending = (labels: number[]): number[] => [...new Set(labels)].sort((a, b) => a - b);

function placesAt(labels: number[], present = labels, start = 0, step = 0): Places {
  const positions = new Map(
    present.map((label, rank) => [label, step ? Math.round((label - start) / step) : rank]),
  );
  return { labels, of: (label) => positions.get(label)! };
}

/** In the order of their values. */
export const ranked = (labels: number[]): Places => placesAt(ascending(labels));

/** The step of which all differences are multiples, if there is one. */
export function commonStep(sorted: number[]): number | undefined {
  const gaps = sorted.slice(1).map((label, i) => label - sorted[i]);
  const step = gaps.reduce((least, gap) => Math.min(least, gap), gaps[0] ?? 1);
  const isMultiple = (gap: number): boolean =>
    Math.abs(gap / step - Math.round(gap / step)) < SAME_STEP;
  return gaps.every(isMultiple) ? step : undefined;
}

/**
 * Labels that are too large or small to count antennas, and are all angles of a rig that runs anticlockwise
 * from 0°. A rig that starts elsewhere or runs the other way already says how the labels' order is meant.
 */
function placesByAngle(sorted: number[], degrees: number[]): Places | undefined {
  const turned = (angle: number): number => (((angle + SAME_STEP) % 360) + 360) % 360;
  const angles = degrees.map(turned);
  const counts = sorted[0] >= 0 && sorted.at(-1)! <= degrees.length;
  if (counts || angles[0] > 2 * SAME_STEP || angles.some((angle, i) => angle <= angles[i - 1]))
    return undefined;
  const found = sorted.map((label) =>
    angles.findIndex((angle) => Math.abs(angle - turned(label)) < SAME_ANGLE),
  );
  if (found.includes(-1)) return undefined;
  const positions = new Map(sorted.map((label, i) => [label, found[i]]));
  const labels = angles.map(
    (angle, place) => sorted[found.indexOf(place)] ?? Math.round(100 * angle) / 100,
  );
  return { labels, of: (label) => positions.get(label)! };
}

/**
 * The places of `count` antennas, of which some may have no part at all. Those must show as holes in
 * the numbering, since to close a hole would move every later antenna.
 */
export function antennaPlaces(
  {
    name,
    role,
    count,
    degrees,
  }: { name: string; role: string; count?: number; degrees?: number[] },
  labels: number[],
  options: Pick<TaskOptions, 'onWarning'>,
): Places {
  const sorted = ascending(labels);
  const byAngle = degrees && placesByAngle(sorted, degrees);
  if (byAngle) return byAngle;
  if (count === undefined || sorted.length === count) return placesAt(sorted);
  const [first, last] = [sorted[0], sorted.at(-1)!];
  const from = (start: number, step: number): Places =>
    placesAt(
      Array.from({ length: count }, (_, i) => Number((start + i * step).toPrecision(12))),
      sorted,
      start,
      step,
    );
  const step = commonStep(sorted);
  if (sorted.length < count && step) {
    if (Math.round((last - first) / step) === count - 1) return from(first, step);
    const counted = sorted.every(Number.isInteger) && first >= 0;
    if (counted && (first === 0 ? last < count : last <= count)) {
      if (first > 0 && last < count) {
        const message = `${name} numbers its ${role}s from ${first} to ${last}, and the rig has ${count}. They are taken to count from 1.`;
        warn(options, { code: 'assumed-numbering', message });
      }
      return from(Math.min(first, 1), 1);
    }
  }
  throw new InputError(
    'bad-shape',
    `${name} has ${sorted.length} ${role}s, numbered from ${first} to ${last}, and the rig has ${count}.` +
      (sorted.length < count
        ? ' The numbers do not show which are missing, so count them from 0 or 1.'
        : ''),
    { file: name },
  );
}
