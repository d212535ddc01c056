// A bath or a domain that is not as the rig says.
import { bandOf, measuredPairs, regionOf } from '../../core/geometry.js';
import type { Medium, RigMeasurement } from '../../core/types.js';
import {
  ATTENUATION_UNIT,
  isLossy,
  LIGHT_SPEED,
  permittivityOf,
  VACUUM_PERMITTIVITY,
} from '../../forward/background.js';
import { CLEAR_WIN, isPoor } from '../../inverse/score/fit.js';
import { lossOption } from '../../measurement/statements.js';
import { weightedEnergy } from '../../numerics/complex-vectors.js';
import { largestMagnitude, mean } from '../../numerics/vectors.js';
import { PENALTY, type Supposition, type Trial, type TriedCause } from './cause.js';
import { unknownSource } from './scale.js';

/** Nepers across the domain, from a slightly lossy bath to one that barely lets waves through. */
const TRIAL_LOSSES = [0.4, 1.2, 3.5];
/** Further trials, each nearer to the true loss. */
const LOSS_STEPS = 2;
/** How many times as wide a domain is tried. */
const WIDER = 1.5;
/** The widest side, over the distance of the nearest antenna, whose corners stay clear of it. */
const CLEARANCE = 1.35;

/** The distances of the sources, and of the receivers, from the domain's centre. */
function reachesOf({ rig: { domain, sources, receivers } }: RigMeasurement): number[][] {
  const [cx, cy] = domain?.centre ?? [0, 0];
  return [sources, receivers].map((elements) =>
    'positions' in elements ? elements.positions.map(([x, y]) => Math.hypot(x - cx, y - cy)) : [],
  );
}

/** The option for a bath that takes `nepers` from a wave that crosses the domain at the highest frequency. */
function lossOf({ rig, frequencies }: RigMeasurement, nepers: number): Record<string, number> {
  const highest = Math.max(...frequencies);
  const [omega, decay] = [2 * Math.PI * highest, nepers / (rig.domain?.side ?? 1)];
  const [permittivity] = permittivityOf(rig, highest) ?? [];
  const extinction = (decay * LIGHT_SPEED) / omega;
  const loss = permittivity
    ? 2 * extinction * Math.sqrt(permittivity + extinction ** 2) * omega * VACUUM_PERMITTIVITY
    : decay / (ATTENUATION_UNIT * highest);
  return { [lossOption(rig)]: Number(loss.toPrecision(4)) };
}

/** The further nepers across the domain that would account for the scale which a trial found. */
function lossFromScale({ measurement, predicted }: Trial): number {
  const { frequencies, rig } = measurement;
  const [given, found] = [measurement.data, predicted].map((data) =>
    weightedEnergy(
      bandOf({ frequencies, data }, frequencies.length - 1),
      measuredPairs(measurement),
    ),
  );
  const path = reachesOf(measurement).reduce((sum, reaches) => sum + (mean(reaches) || 0), 0);
  return (Math.log(found / given) * (rig.domain?.side ?? 1)) / (2 * path);
}

/** Where the parabola through the lowest of these points and its neighbours is lowest. */
function vertex(points: [x: number, y: number][]): number {
  const sorted = points.toSorted((a, b) => a[0] - b[0]);
  const lowest = sorted.findIndex(([, y]) => y === Math.min(...points.map((point) => point[1])));
  const first = Math.max(0, Math.min(lowest - 1, sorted.length - 3));
  const [[a, p], [b, q], [c, r]] = sorted.slice(first);
  const [left, right] = [(q - p) / (b - a), (r - q) / (c - b)];
  const at =
    right > left
      ? (a + b) / 2 - (left * (c - a)) / (2 * (right - left))
      : 2 * sorted[lowest][0] - b;
  return Math.min(Math.max(at, a / 2), 2 * c);
}

export const lossyBath: TriedCause = {
  id: 'lossy-bath',
  words: 'The bath seems to be lossy.',
  // An empty measurement has shown the bath already.
  suppose: ({ measurement }) =>
    measurement.rig.receivers.kind === 'point' &&
    !isLossy(measurement.rig) &&
    !measurement.prepared?.empty &&
    lossOf(measurement, TRIAL_LOSSES[1]),
  penalty: PENALTY.map,

  // A wrong loss mostly changes the data's scale, so the source is left free until the loss is near.
  async explore(base, run) {
    const source = unknownSource.suppose(base, base);
    const free: Supposition[] = source ? [{ cause: unknownSource, options: source }] : [];
    const lossy = (nepers: number) => ({
      cause: lossyBath,
      options: lossOf(base.measurement, nepers),
    });
    const tried: [nepers: number, trial: Trial][] = [];
    const best = () => tried.toSorted((a, b) => a[1].excess - b[1].excess)[0];
    async function add(nepers: number, start?: Trial): Promise<Trial | undefined> {
      const trial = await run([lossy(nepers), ...free], start);
      if (trial) tried.push([nepers, trial]);
      return trial;
    }
    for (const nepers of TRIAL_LOSSES) await add(nepers);
    if (tried.length < TRIAL_LOSSES.length) return [];
    if (best()[1].excess > CLEAR_WIN * base.excess) return [best()[1]];
    for (let step = 0; step < LOSS_STEPS; step++)
      await add(vertex(tried.map(([nepers, { excess }]) => [nepers, excess ** 2])));

    let [nepers, trial]: [number, Trial | undefined] = best();
    for (let step = 0; source && trial && step <= LOSS_STEPS; step++) {
      nepers += lossFromScale(trial);
      if (!(nepers > best()[0] / 2 && nepers < 2 * best()[0])) break;
      if (step === LOSS_STEPS) return [best()[1], await run([lossy(nepers)], trial)];
      trial = await add(nepers, trial);
    }
    return [best()[1]];
  },
};

/** The side of a wider domain, if the antennas still stand outside that. */
function widerSide(measurement: RigMeasurement): number | false {
  const { domain, receivers } = measurement.rig;
  if (!domain || measurement.known || receivers.kind === 'sinogram') return false;
  const nearest = Math.min(...reachesOf(measurement).flat());
  const side = Number(Math.min(WIDER * domain.side, CLEARANCE * nearest).toPrecision(2));
  return side >= 1.1 * domain.side && side;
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

export const outsideDomain: TriedCause = {
  id: 'outside-domain',
  words: 'The object seems to reach outside the domain.',
  suppose(fitted) {
    const domainSide =
      (isPoor(fitted) || reachesEdge(fitted.medium)) && widerSide(fitted.measurement);
    return domainSide !== false && { domainSide };
  },
  penalty: PENALTY.map,
  hides: true,
};
