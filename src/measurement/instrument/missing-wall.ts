// The search for a wall that the rig lacks, on a few antennas at the lowest frequencies.
import { rigCounts } from '../../core/geometry.js';
import type { Rig, Wall } from '../../core/types.js';
import { ATTENUATION_UNIT, isElectric, wavenumberOf } from '../../forward/background.js';
import { antennaPositions, domainReach, farthestOf } from '../../forward/wall/description.js';
import { type Empty, misfitOf, Scan } from './scan.js';

/** It is sought up to this many times as far out as the antennas. */
const REACH = 2.2;
const STEPS = { radians: 0.25, least: 20, most: 200 };
const ENOUGH_ANTENNAS = 12;
/** In nepers across the rig. Under less loss a vessel rings, and the steps would miss its radius. */
const DAMPING = 1;
/** A wall is worth a fit if it leaves under this share of the misfit. */
const LEAST_GAIN = 0.85;
/** A ring's pairs repeat a few values, and some wall would fit any fewer than these. */
const LEAST_VALUES = 8;
/** A plastic, against water. */
const PLASTIC = { speed: 1.7, density: 1.2 };

function onFewAntennas(empty: Empty): Scan {
  const { sources, receivers } = rigCounts(empty.rig);
  // Odd, so that antennas that take turns to send and to receive both remain.
  const [rows, columns] = [sources, receivers].map(
    (count) => Math.floor(count / (2 * ENOUGH_ANTENNAS)) * 2 + 1,
  );
  const measured = empty.measured.map((present, pair) =>
    Math.floor(pair / receivers) % rows || (pair % receivers) % columns ? 0 : present,
  );
  return new Scan({ ...empty, measured });
}

function distancesIn(rig: Rig, { ends: [from, to] }: Scan): number {
  const points = antennaPositions(rig)!.flat();
  const distances = Array.from(from, (source, pair) => {
    const [[x, y], [u, v]] = [points[source], points[to[pair]]];
    return Math.hypot(x - u, y - v).toPrecision(3);
  });
  return new Set(distances).size;
}

/** The simple walls that come nearest to the echoes, if any helps. */
export function likeliestWalls(empty: Empty): Wall[] {
  const { rig } = empty;
  const scan = onFewAntennas(empty);
  const bands = scan.bands.slice(0, 2);
  if (distancesIn(rig, scan) * scan.bands.length < LEAST_VALUES) return [];
  const [{ frequency }] = bands;
  const [k, loss] = wavenumberOf(rig, frequency);
  const inner = Math.max(
    farthestOf(antennaPositions(rig)!.flat()),
    rig.domain ? domainReach(rig.domain) : 0,
  );
  const damped: Rig = {
    ...rig,
    speed: (2 * Math.PI * frequency) / k,
    background: {
      attenuation: Math.max(loss, DAMPING / (2 * inner)) / (ATTENUATION_UNIT * frequency),
    },
  };
  const outsides: Wall['outside'][] = isElectric(rig)
    ? ['metal', 'air']
    : ['rigid', 'air', { ...PLASTIC, speed: PLASTIC.speed * (rig.speed ?? 1) }];
  const span = (REACH - 1) * inner;
  const step = Math.min(STEPS.radians / k, span / STEPS.least);
  const walls = Array.from({ length: Math.min(STEPS.most, span / step) }, (_, i) =>
    outsides.map((outside) => ({ radius: inner + (i + 1) * step, outside })),
  ).flat();
  const [open, ...fits] = [undefined, ...walls].map((wall) =>
    scan.fitsOf({ ...damped, wall }, bands),
  );
  // One frequency can mistake the radius by half a wave, and two blur it.
  const likeliest = bands.flatMap((_, last) => {
    const [without, ...misfits] = [open, ...fits].map((fit) =>
      misfitOf(fit.slice(0, last + 1), bands),
    );
    const least = Math.min(...misfits);
    return least < LEAST_GAIN * without ? walls[misfits.indexOf(least)] : [];
  });
  return [...new Set(likeliest)];
}
