// What is to be solved, in the one form that every method takes.
import { checkMeasurement } from '../core/checks.js';
import { badOption, InputError } from '../core/errors.js';
import { isRing, nodeCoordinates, regionOf } from '../core/geometry.js';
import { MAPS, withImages } from '../core/maps.js';
import { relativeDistance } from '../core/metrics.js';
import type { Measurement, Medium, RigMeasurement, RingMeasurement } from '../core/types.js';
import { checkPlanar } from '../forward/camera.js';
import { toFarField } from '../forward/far-field.js';
import { checkRig } from '../forward/rig.js';
import { asRig } from '../measurement/pairs.js';
import { refuseFactors } from '../measurement/sinogram.js';
import { ringSize, wavelengthsAcross } from './grid.js';

interface Placing {
  size?: number;
  initial?: Medium;
}

export interface Problem<Options = object> {
  /** The calibrated data, against which answers are scored. */
  recorded: RigMeasurement;
  /** What methods fit: the same, or a ring's far field. */
  measurement: RigMeasurement;
  /** The data as they came, if that was as a ring. */
  ring?: RingMeasurement;
  /** Nodes a side, unless each method is to choose. */
  size?: number;
  /** What the user asked for. */
  options: Options;
}

/** A ring measures in sides of the domain, whatever a medium says of its own. */
export const withoutDomain = (medium: Medium): Medium => ({ ...medium, domain: undefined });

/** That loses nothing if the ring encloses the domain's inscribed disc, and has a receiver for each mode that leaves it. */
export function inFarField(ring: RingMeasurement): RingMeasurement {
  const { radius, angles, calibrate, phaseless } = ring;
  const modes = 2 * Math.PI * wavelengthsAcross(ring);
  return radius >= 0.5 && angles > modes && !calibrate && !phaseless ? toFarField(ring) : ring;
}

/** A rig without a domain takes that of the initial medium, as it does in a simulation. */
function placed(measurement: RigMeasurement, initial?: Medium): RigMeasurement {
  if (!initial?.domain) return measurement;
  const { domain = initial.domain } = measurement.rig;
  const [ours, theirs] = [domain, initial.domain].map((square) => nodeCoordinates(2, square));
  if (relativeDistance([...theirs.x, ...theirs.y], [...ours.x, ...ours.y]) > 1e-6)
    throw badOption('initial', "The initial medium's domain is not the rig's.");
  return { ...measurement, rig: { ...measurement.rig, domain } };
}

/** Checks the measurement. `usualSize` holds where the options give none. */
export function toProblem<Options extends object>(
  given: Measurement,
  options: Options & Placing,
  usualSize?: number,
): Problem<Options> {
  checkMeasurement(given);
  const { initial, size = initial?.size ?? usualSize } = options;
  if (initial && size !== initial.size)
    throw badOption('size', `size is ${size}, but the initial medium has size ${initial.size}.`);
  if (isRing(given)) {
    const ring = given.known ? { ...given, known: withoutDomain(given.known) } : given;
    const [recorded, measurement] = [ring, inFarField(ring)].map(asRig);
    return { recorded, measurement, ring, size: size ?? ringSize(ring), options };
  }
  checkRig(given.rig);
  checkPlanar(given.rig);
  refuseFactors(given);
  if (given.measured && !given.measured.some(Boolean))
    throw new InputError(
      'bad-value',
      'measured marks every pair of source and receiver as missing.',
    );
  const measurement = placed(given, initial);
  return { recorded: measurement, measurement, size, options };
}

/** The medium with nothing outside the domain's radius, unless a known medium is there. */
export function withinRegion(medium: Medium, { measurement }: Problem): Medium {
  const region = !measurement.known && regionOf(medium.size, measurement.rig.domain);
  if (!region) return medium;
  return withImages(medium, (image, name) =>
    image.map((value, node) => (region[node] ? value : MAPS[name].blank)),
  );
}
