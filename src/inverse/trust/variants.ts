// A measurement as it would be described if a cause were true.
import { sinogramOf } from '../../core/geometry.js';
import type { Measurement, Rig, RigMeasurement } from '../../core/types.js';
import { ATTENUATION_UNIT, wavenumberOf } from '../../forward/background.js';
import { rigOf } from '../../forward/rig.js';

/** How many times as wide a domain is tried. */
const WIDER = 1.5;
/** The widest side, over the distance of the nearest antenna, whose corners stay clear of it. */
const CLEARANCE = 1.35;

export const otherPolarization = (measurement: Measurement): 'TE' | 'TM' =>
  rigOf(measurement).polarization === 'TE' ? 'TM' : 'TE';

/** A sinogram is a ratio, and has no factor to find. */
export const unscaled = (measurement: Measurement): Measurement =>
  sinogramOf(measurement)
    ? measurement
    : { ...measurement, calibrate: measurement.calibrate ?? 'source' };

/** The same rig in a bath that takes `nepers` from a wave that crosses the domain at the highest frequency. */
export function inLossyBath(measurement: RigMeasurement, nepers: number): RigMeasurement {
  const { rig } = measurement;
  const highest = Math.max(...measurement.frequencies);
  const speed = (2 * Math.PI * highest) / wavenumberOf(rig, highest)[0];
  const attenuation = nepers / (ATTENUATION_UNIT * highest * (rig.domain?.side ?? 1));
  return {
    ...measurement,
    rig: { ...rig, speed, background: { attenuation } },
  };
}

/** The same rig round a wider domain, if its antennas still stand outside that. */
export function widened({ rig, known }: RigMeasurement): Rig | undefined {
  const { domain, sources, receivers } = rig;
  if (!domain || known || receivers.kind === 'sinogram') return undefined;
  const { centre: [cx, cy] = [0, 0] } = domain;
  const reaches = [sources, receivers].flatMap((elements) =>
    'positions' in elements ? elements.positions.map(([x, y]) => Math.hypot(x - cx, y - cy)) : [],
  );
  const side = Number(
    Math.min(WIDER * domain.side, CLEARANCE * Math.min(...reaches)).toPrecision(2),
  );
  if (side < 1.1 * domain.side) return undefined;
  return { ...rig, domain: { ...domain, side, ...(domain.radius && { radius: side / 2 }) } };
}
