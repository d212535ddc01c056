// Whether a measurement comes from the rig that a cascade was trained for, and if not, how it differs.
import { InputError } from '../../core/errors.js';
import { bandOf, measuredPairs, pairCounts } from '../../core/geometry.js';
import type { Measurement, Rig } from '../../core/types.js';
import { optionValues } from '../../core/wording.js';
import { toFarField } from '../../forward/index.js';
import { rigOf } from '../../forward/rig.js';
import {
  frequencyPositions,
  matchFrequencies,
  refuseUnknowns,
  requireRing,
  WITHOUT_NETWORK,
} from '../input.js';
import { RIG_TOLERANCE } from '../own-ring.js';
import type { Circumstances, Problem } from '../types.js';

type Elements = Rig['sources' | 'receivers'];
type Difference = string | false | undefined;

const show = (value: unknown): string =>
  JSON.stringify(value, (_, part) => (typeof part === 'number' ? +part.toPrecision(5) : part)) ??
  'not given';

const contrasted = (what: string, ours: unknown, theirs: unknown): string =>
  `${what} is ${show(ours)} in the model, and ${show(theirs)} in the data`;

function valueDifference(what: string, ours = 0, theirs = 0, scale = Math.abs(ours)): Difference {
  return Math.abs(ours - theirs) > RIG_TOLERANCE * scale && contrasted(what, ours, theirs);
}

function elementDifference(
  role: string,
  ours: Elements,
  theirs: Elements,
  side: number,
): Difference {
  if (ours.kind !== theirs.kind) return contrasted(`the kind of ${role}s`, ours.kind, theirs.kind);
  if (ours.kind === 'sinogram') {
    const line = theirs as typeof ours;
    return (
      valueDifference('the number of pixels', ours.count, line.count, 1) ||
      valueDifference('the pitch', ours.pitch, line.pitch) ||
      valueDifference("the line's distance", ours.distance, line.distance, side)
    );
  }
  const [places, others] = [ours, theirs as typeof ours].map((set) =>
    'angles' in set ? set.angles : set.positions,
  );
  if (places.length !== others.length)
    return contrasted(`the number of ${role}s`, places.length, others.length);
  const toPoint = (place: number | number[]): number[] =>
    typeof place === 'number'
      ? [Math.cos(place), Math.sin(place)]
      : place.map((length) => length / side);
  const moved = places.findIndex((place, i) => {
    const [[x, y], [otherX, otherY]] = [toPoint(place), toPoint(others[i])];
    return Math.hypot(x - otherX, y - otherY) > RIG_TOLERANCE * Math.max(1, Math.hypot(x, y));
  });
  const what = `the ${'angles' in ours ? 'angle' : 'position'} of ${role} ${moved}`;
  return moved >= 0 && contrasted(what, places[moved], others[moved]);
}

function rigDifference(ours: Rig, theirs: Rig): Difference {
  const [domain, other] = [ours, theirs].map((rig) => ({ side: 1, centre: [0, 0], ...rig.domain }));
  const { side } = domain;
  const spreadings = [ours.spreading ?? 'cylindrical', theirs.spreading ?? 'cylindrical'] as const;
  const polarizations = [ours.polarization ?? 'TM', theirs.polarization ?? 'TM'] as const;
  return (
    elementDifference('source', ours.sources, theirs.sources, side) ||
    elementDifference('receiver', ours.receivers, theirs.receivers, side) ||
    valueDifference("the domain's side", side, other.side) ||
    valueDifference("the x of the domain's centre", domain.centre[0], other.centre[0], side) ||
    valueDifference("the y of the domain's centre", domain.centre[1], other.centre[1], side) ||
    (['permittivity', 'conductivity', 'attenuation'] as const)
      .map((name) =>
        valueDifference(
          `the background's ${name}`,
          ours.background?.[name],
          theirs.background?.[name],
        ),
      )
      .find(Boolean) ||
    (show(ours.background?.table) !== show(theirs.background?.table) &&
      contrasted("the background's table", ours.background?.table, theirs.background?.table)) ||
    (polarizations[0] !== polarizations[1] && contrasted('the polarization', ...polarizations)) ||
    (show(ours.wall) !== show(theirs.wall) && contrasted('the wall', ours.wall, theirs.wall)) ||
    (spreadings[0] !== spreadings[1] && contrasted('the spreading', ...spreadings)) ||
    valueDifference('the wave speed', ours.speed ?? 1, theirs.speed ?? 1)
  );
}

function pairDifference(needed: Uint8Array, measurement: Measurement): Difference {
  const measured = measuredPairs(measurement);
  const lacking = needed.findIndex((wanted, pair) => wanted > measured[pair]);
  const { receivers } = pairCounts(measurement);
  return (
    lacking >= 0 &&
    `the data lack the pair of source ${Math.floor(lacking / receivers)} and receiver ${lacking % receivers}`
  );
}

function refuse(difference: Difference): void {
  if (!difference) return;
  throw new InputError(
    'model-mismatch',
    `The model was trained for another rig: ${difference}. Train a cascade for this one, or use ${optionValues(WITHOUT_NETWORK)}.`,
    { remedy: WITHOUT_NETWORK },
  );
}

/** The measurements that a cascade was trained for. */
export type TrainedRig = Problem & Pick<Circumstances, 'rig' | 'missing'>;

/** [source, receiver], 1 for the pairs that the model uses. */
export function pairsUsed(rig: Rig, missing: number[] = []): Uint8Array {
  const used = measuredPairs({ rig });
  for (const pair of missing) used[pair] = 0;
  return used;
}

function dataAt(measurement: Measurement, positions: number[]): Float32Array {
  const bands = positions.map((position) => bandOf(measurement, position));
  const data = new Float32Array(bands.length * bands[0].length);
  bands.forEach((band, f) => data.set(band, f * band.length));
  return data;
}

/** The part of `measurement` that the model takes: its frequencies and its pairs, and a ring's far field. */
export function conform(model: TrainedRig, measurement: Measurement): Measurement {
  const { rig, missing, frequencies, angles } = model;
  if (!rig) {
    const ring = requireRing(measurement);
    const positions = matchFrequencies(model, ring);
    const far = ring.radius === Infinity ? ring : toFarField(ring);
    return { frequencies, angles, radius: Infinity, data: dataAt(far, positions) };
  }
  refuseUnknowns(measurement);
  refuse(rigDifference(rig, rigOf(measurement)));
  const positions = frequencyPositions(model, measurement);
  refuse(
    positions.includes(-1) &&
      contrasted('the list of frequencies', frequencies, measurement.frequencies),
  );
  const measured = pairsUsed(rig, missing);
  refuse(pairDifference(measured, measurement));
  return { frequencies, rig, measured, data: dataAt(measurement, positions) };
}

export const trainedRigOf = ({
  settings,
  ...problem
}: Problem & { settings: Circumstances }): TrainedRig => ({
  ...problem,
  rig: settings.rig,
  missing: settings.missing,
});
