// A bath or a domain that is not as the rig says.
import { regionOf } from '../../core/geometry.js';
import type { Medium, Rig, RigMeasurement } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { ATTENUATION_UNIT, isLossy, wavenumberOf } from '../../forward/background.js';
import { isPoor } from '../../inverse/score/fit.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import { PENALTY, type TriedCause } from './cause.js';
import { unscaled } from './scale.js';

/** Nepers across the domain, from a slightly lossy bath to one that barely lets waves through. */
const TRIAL_LOSSES = [0.4, 1.2, 3.5];
/** How many times as wide a domain is tried. */
const WIDER = 1.5;
/** The widest side, over the distance of the nearest antenna, whose corners stay clear of it. */
const CLEARANCE = 1.35;

/** The same rig in a bath that takes `nepers` from a wave that crosses the domain at the highest frequency. */
function inLossyBath(measurement: RigMeasurement, nepers: number): RigMeasurement {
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
function widened({ rig, known }: RigMeasurement): Rig | undefined {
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

/** Whether the answer is still strong in the outermost of its nodes. */
function reachesEdge({ eta, size, domain }: Medium): boolean {
  const region = regionOf(size, domain);
  const isOutside = (x: number, y: number): boolean =>
    Math.min(x, y) < 0 || Math.max(x, y) >= size || region?.[y * size + x] === 0;
  const rim = eta.filter((_, node) => {
    const [x, y] = [node % size, Math.floor(node / size)];
    return [-1, 1].some((step) => isOutside(x + step, y) || isOutside(x, y + step));
  });
  return largestMagnitude(rim) > largestMagnitude(eta) / 3;
}

export const lossyBath: TriedCause = {
  id: 'lossy-bath',
  suppose: (recorded) =>
    recorded.rig.receivers.kind === 'point' &&
    !isLossy(recorded.rig) &&
    TRIAL_LOSSES.map((nepers) => ({ measurement: unscaled(inLossyBath(recorded, nepers)) })),
  penalty: PENALTY.numbers,
  // The trials tell the loss only within a factor of three, which is too rough for a remedy.
  explain: () => ({
    words: `The bath seems to be lossy. Give its conductivity or attenuation as "background" in ${optionName('rig')}.`,
  }),
};

export const outsideDomain: TriedCause = {
  id: 'outside-domain',
  suppose: (recorded, evidence) => {
    const rig = (isPoor(evidence) || reachesEdge(evidence.medium)) && widened(recorded);
    return rig && [{ measurement: { ...recorded, rig } }];
  },
  penalty: PENALTY.map,
  hides: true,
  explain: (_, { measurement }) => {
    const rig = widened(measurement)!;
    return {
      words: `The object seems to reach outside the domain. Widen "domain" in ${optionName('rig')}, to about ${rig.domain!.side}${rig.domain!.unit ? ' m' : ''} across.`,
      remedy: { rig },
    };
  },
};
