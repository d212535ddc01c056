// Rigs that are well formed, and plainly in the wrong units. These checks stand apart from `checkRig`
// because a stored dataset or model must open whatever its rig.
import { badOption } from '../core/errors.js';
import type { Rig } from '../core/types.js';
import { wavenumberOf } from './background.js';

/** A slip of one unit is a factor of 1,000, and a real line is about as long as its domain. */
const MAX_LENGTH_RATIO = 200;
/** In wavelengths. The time and memory of a readout grow with the reach, from the origin to the line's end. */
const LINE_LIMITS = { pitch: 100, reach: 2 ** 15, leastLength: 0.05 };

const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-4;
const rounded = (value: number): string => String(Number(value.toPrecision(3)));

/** Radians may run over several turns, but then they are not whole, and do not span 180 or 360. */
function looksLikeDegrees(angles: number[]): boolean {
  const sorted = Float64Array.from(angles).sort();
  const [least, most] = [sorted[0], sorted.at(-1)!];
  const span = most - least;
  if (span <= 3 * Math.PI && Math.max(most, -least) <= 4 * Math.PI) return false;
  if (angles.every(isWhole)) return true;
  const sweeps = span > 3 * Math.PI ? [span, span + span / (angles.length - 1)] : [];
  return sweeps.some(
    (sweep) => isWhole(sweep) || [180, 360].some((turn) => Math.abs(sweep / turn - 1) < 0.05),
  );
}

/** What is wrong with the rig's units, if anything. */
export function unitMistake(rig: Rig): string | undefined {
  if (rig.domain?.unit && rig.speed === undefined && !rig.background)
    return 'The lengths have a unit, but rig.speed is missing. Give it in m/s, such as 299792458 for microwaves in air or 1480 for sound in water, or give rig.background';
  const role = (['sources', 'receivers'] as const).find(
    (name) => 'angles' in rig[name] && looksLikeDegrees(rig[name].angles),
  );
  return (
    role &&
    `rig.${role}.angles look like degrees, and must be in radians. Multiply them by π/180, or if they are radians, take whole turns off them`
  );
}

/** Refuses a sinogram's line that is out of scale with its domain or its waves, before it takes gigabytes. */
export function checkLineScale(rig: Rig, frequencies: number[] = []): void {
  if (rig.receivers.kind !== 'sinogram') return;
  const { count, pitch, distance } = rig.receivers;
  const length = count * pitch;
  const { side = length, centre = [0, 0] } = rig.domain ?? {};
  function refuse(field: string, fault: string): never {
    throw badOption(
      'rig',
      `rig.${field} ${fault}. Check its unit: all lengths of a rig share one.`,
    );
  }
  if (Math.max(length / side, side / length) > MAX_LENGTH_RATIO)
    refuse(
      'receivers.pitch',
      `makes the line ${rounded(length / side)} times as long as rig.domain.side`,
    );
  const offsets = {
    'receivers.distance': Math.abs(distance),
    'domain.centre': Math.hypot(...centre),
  };
  for (const [field, offset] of Object.entries(offsets))
    if (offset > MAX_LENGTH_RATIO * length)
      refuse(field, `is ${rounded(offset / length)} times the length of the line, count × pitch`);
  for (const frequency of frequencies) {
    const waves = wavenumberOf(rig, frequency)[0] / (2 * Math.PI);
    const inWaves = (size: number): string =>
      `is ${rounded(size * waves)} wavelengths at the frequency ${Number(frequency.toPrecision(4))}`;
    if (pitch * waves > LINE_LIMITS.pitch || length * waves < LINE_LIMITS.leastLength)
      refuse('receivers.pitch', inWaves(pitch));
    if (Math.hypot(length / 2, distance) * waves <= LINE_LIMITS.reach) continue;
    if (Math.abs(distance) > length / 2) refuse('receivers.distance', inWaves(Math.abs(distance)));
    refuse('receivers.pitch', `makes a line that ${inWaves(length)}`);
  }
}

export function checkPlausible(rig: Rig, frequencies?: number[]): void {
  const mistake = unitMistake(rig);
  if (mistake) throw badOption('rig', `${mistake}.`);
  checkLineScale(rig, frequencies);
}
