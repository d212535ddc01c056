// A fixed camera under a scanned beam. Its rows are read, calibrated and stored as a sinogram's lines are.
import { checkArray, checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Point, Rig, RigDescription, SinogramLine } from '../core/types.js';
import { optionValues } from '../core/wording.js';
import { crossesRows, isScanned } from './views.js';

/** Until the data give the count of columns, a camera is taken to span its domain. */
function likelyColumns({ domain }: RigDescription, pitch: number): number {
  const side = domain?.side ?? 2 * (domain?.radius ?? 0);
  return Math.min(Math.max(Math.round(side / pitch) + 1 || 0, 64), 1024);
}

export const scannedSources = (tilts: Point[]): Rig['sources'] => ({
  kind: 'plane',
  angles: tilts.map(([x, y]) => Math.atan2(y, x)),
  tilts,
});

export function withCameraAsLine(description: RigDescription): RigDescription {
  const { sources, receivers } = description ?? {};
  const tilts = sources && 'tilts' in Object(sources) && (sources as { tilts: Point[] }).tilts;
  if (typeof receivers !== 'object' || receivers?.kind !== 'camera') {
    if (!tilts || 'angles' in sources) return description;
    throw badOption('rig', 'rig.sources with tilts need receivers of kind "camera".');
  }
  if (!Array.isArray(tilts) || tilts.length === 0)
    throw badOption(
      'rig',
      'rig.receivers of kind "camera" need sources with tilts. For an object that turns, the kind is "sinogram".',
    );
  checkTilts(tilts);
  const { count = likelyColumns(description, receivers.pitch) } = receivers;
  return {
    ...description,
    sources: scannedSources(tilts),
    receivers: { ...receivers, kind: 'sinogram', count },
  };
}

/** The description with a camera's `count` of columns, if it lacks one. */
export function withColumns<R extends Partial<RigDescription> | undefined>(
  rig: R,
  count?: number,
): R {
  const receivers = rig?.receivers;
  const isOpen = typeof receivers === 'object' && receivers.kind === 'camera' && !receivers.count;
  return isOpen && count ? { ...rig, receivers: { ...receivers, count } } : rig;
}

function checkTilts(tilts: Point[]): void {
  tilts.forEach((tilt, i) => {
    checkArray(`rig.sources.tilts[${i}]`, tilt, [2]);
    if (Math.hypot(...tilt) < 1) return;
    const message = `rig.sources.tilts[${i}] is ${JSON.stringify(tilt)}, but a tilt is the x and y of a unit direction in the medium, so its length is below 1.`;
    throw badOption('rig', message);
  });
}

export function checkOptics(rig: Rig, line: SinogramLine): void {
  const { count, pitch, axisOffset = 0, axisTiltDegrees = 0, aperture = 1 } = line;
  checkPositive('rig.receivers.aperture', aperture);
  if (!(Math.abs(axisOffset) <= count * pitch))
    throw badOption(
      'rig',
      `rig.receivers.axisOffset is ${Number((axisOffset / pitch).toPrecision(3))} pixels, which is far outside the line of ${count}. It is a length, from the line's middle.`,
    );
  if (!(Math.abs(axisTiltDegrees) < 90))
    throw badOption(
      'rig',
      `rig.receivers.axisTiltDegrees must be between -90 and 90, not ${axisTiltDegrees}.`,
    );
  if (!isScanned(rig)) return;
  checkTilts((rig.sources as { tilts: Point[] }).tilts);
  if (axisOffset || axisTiltDegrees)
    throw badOption(
      'rig',
      'Nothing turns under a scanned beam, so it has no axis to offset or tilt.',
    );
}

/** For all that works in one plane. */
export function checkPlanar(rig: Rig): void {
  const reason = crossesRows(rig);
  if (!reason) return;
  const remedy = { method: 'rytov-3d' };
  const message = `${reason}, so a row of pixels is no slice of the object. Only ${optionValues(remedy)} takes such frames, and it needs all their rows.`;
  throw badOption('method', message, remedy);
}
