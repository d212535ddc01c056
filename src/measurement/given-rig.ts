// The geometry that the caller gives beside a measurement.
import { badOption } from '../core/errors.js';
import { isRing, pairCounts, rigCounts } from '../core/geometry.js';
import type { Measurement, Rig, RigDescription, RigMeasurement } from '../core/types.js';
import { isElectric } from '../forward/background.js';
import { withColumns } from '../forward/camera.js';
import { offsetOf, withMovingReceiver } from '../forward/moving-receivers.js';
import { checkPlausible } from '../forward/plausible.js';
import {
  resolveBackground,
  resolveDomain,
  resolveRig,
  resolveSlicePitch,
  resolveWall,
  withoutPairs,
} from '../forward/rig-description.js';
import { checkRig } from '../forward/rig.js';

/** A whole rig replaces the measurement's own, which is then not read. One without antennas changes only what it gives. */
export function givenRig(
  given: Partial<RigDescription> | undefined,
  readOwn?: () => Rig | undefined,
): Rig | undefined {
  if (given?.sources) return resolveRig(given as RigDescription);
  const own = readOwn?.();
  if (!given) return own;
  if (!own)
    throw badOption(
      'rig',
      'The rig needs sources and receivers, since the measurement has none of its own.',
    );
  const { sources, receivers } = own;
  const { polarization = own.polarization, spreading = own.spreading } = given;
  const background = resolveBackground(given) ?? (given.speed ? undefined : own.background);
  const speed = given.speed ?? (isElectric({ background }) ? undefined : own.speed);
  const domain = resolveDomain({ ...given, background }) ?? own.domain;
  const unit = own.domain?.unit;
  const rig = {
    sources,
    receivers,
    ...(own.receiverMoves && { receiverMoves: true }),
    ...(speed && { speed }),
    ...(background && { background }),
    ...(polarization && { polarization }),
    ...(domain && { domain: { ...(unit && { unit }), ...domain } }),
    ...(own.slicePitch && { slicePitch: own.slicePitch }),
    ...resolveSlicePitch(given),
    ...(spreading && { spreading }),
    ...(own.wall && { wall: own.wall }),
    ...resolveWall(given),
  };
  checkRig(rig);
  return rig;
}

/** A measurement that is already read, on the caller's rig. */
export function withRig(
  name: string,
  measurement: Measurement,
  given?: Partial<RigDescription>,
): Measurement {
  if (!given) return measurement;
  const own = isRing(measurement) ? undefined : measurement;
  // A file that states its polarization keeps it under a rig that does not.
  const { polarization = own?.rig.polarization } = given;
  const whole = withColumns(given, pairCounts(measurement).receivers);
  const stated = givenRig({ ...whole, ...(polarization && { polarization }) }, () => own?.rig)!;
  const rig = own?.rig.receiverMoves && offsetOf(given) ? withMovingReceiver(stated) : stated;
  checkPlausible(rig, measurement.frequencies);
  const [ours, theirs] = [pairCounts(measurement), rigCounts(rig)].map((counts) =>
    Object.values(counts).join(' × '),
  );
  if (ours !== theirs)
    throw badOption('rig', `${name} has ${ours} sources and receivers, and the rig ${theirs}.`);
  const measured = withoutPairs(rig, given, own?.measured);
  const rest = Object.entries(measurement).filter(([key]) => key !== 'angles' && key !== 'radius');
  return { ...(Object.fromEntries(rest) as RigMeasurement), rig, ...(measured && { measured }) };
}
