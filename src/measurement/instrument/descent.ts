// Least squares for an instrument's unknowns, by Levenberg and Marquardt's method. The gains are solved for anew at
// each point, and a weak pull towards the stated rig settles what the data leave open.
import type { Point, Rig } from '../../core/types.js';
import { wavenumberOf } from '../../forward/background.js';
import { antennaPositions } from '../../forward/wall/description.js';
import { SparseSystem } from '../../numerics/sparse-least-squares.js';
import { combined, dot } from '../../numerics/vectors.js';
import { incidentAt } from '../incident.js';
import { type Freedom, type InstrumentModel, SCALARS } from './model.js';
import { type BandFit, misfitOf, type Scan, type ScanBand } from './scan.js';

/** Of the finite differences. */
const NUDGE = 1e-5;
const MOST_STEPS = 12;
/** A step that lowers the cost by less than this share is the last. */
const LEAST_GAIN = 0.03;
/** It starts small, since a resonance raises the curvature of the speed and the radius a millionfold, but not that of their ratio. */
const DAMPING = { first: 1e-8, factor: 100, most: 1 };
/** No instrument is modelled better than this, so the pull never vanishes. */
const LEAST_MISFIT = 1e-3;
/** In radians across the rig, between the values that a search tries. A wall's resonances are sharper. */
const PHASE_STEP = { speed: 0.5, radius: 0.1 };
const MOST_TRIES = 100;
/** A model that leaves this misfit at the lower frequencies is given up. */
const HOPELESS = 0.4;

/** An instrument, and how it fits the scan's `bands`. */
export interface Estimate {
  model: InstrumentModel;
  x: Float64Array;
  free: Freedom[];
  bands: ScanBand[];
  fits: BandFit[];
  /** Infinite for one that cannot be built. */
  misfit: number;
}

export function estimateAt(scan: Scan, given: Omit<Estimate, 'fits' | 'misfit'>): Estimate {
  const rig = given.model.possibleRigAt(given.x);
  const fits = rig ? scan.fitsOf(rig, given.bands) : [];
  const misfit = misfitOf(fits, given.bands);
  return { ...given, fits, misfit: misfit >= 0 ? misfit : Infinity };
}

export const asStated = (scan: Scan, model: InstrumentModel, bands = scan.bands): Estimate =>
  estimateAt(scan, { model, x: new Float64Array(model.unknowns), free: [], bands });

const bestOf = (estimates: Estimate[]): Estimate =>
  estimates.reduce((best, other) => (other.misfit < best.misfit ? other : best));

/** How unlikely it was beforehand, as a χ². */
export const surpriseOf = ({ model, x }: Estimate): number =>
  x.reduce((sum, value, i) => sum + (value && (value / model.spreadOf(i)) ** 2), 0);

/** The values of one scalar that are worth a try, since the misfit has a minimum for each cycle. */
export function valuesToTry({ model, bands }: Estimate, name: keyof typeof PHASE_STEP): number[] {
  const range = model.ranges[SCALARS.indexOf(name)];
  const radians = wavenumberOf(model.stated, bands[0].frequency)[0] * model.width;
  const steps = Math.min(MOST_TRIES / 2, Math.ceil((range * radians) / PHASE_STEP[name]) + 1);
  return Array.from({ length: 2 * steps + 1 }, (_, i) => range * (i / steps - 1));
}

export function searched(scan: Scan, start: Estimate, name: keyof typeof PHASE_STEP): Estimate {
  if (!start.free.includes(name)) return start;
  const at = (value: number): Estimate =>
    estimateAt(scan, { ...start, x: start.x.with(SCALARS.indexOf(name), value) });
  return valuesToTry(start, name).reduce((best, value) => bestOf([best, at(value)]), start);
}

/** The motions of all antennas that no scan can show. A larger rig looks just like a slower bath. */
function blindMotions({ model, free }: Estimate, length: number): Float64Array[] {
  if (!free.includes('positions')) return [];
  const motions: ((place: Point) => Point)[] = [([x, y]) => [-y, x]];
  if (!model.stated.wall)
    motions.push(
      () => [1, 0],
      () => [0, 1],
    );
  if (free.includes('speed')) motions.push((place) => place);
  return motions.map((of) => {
    const [motion, padded] = [model.motion(of), new Float64Array(length)];
    const norm = Math.sqrt(dot(motion, motion));
    padded.set(motion.map((value) => value / norm));
    return padded;
  });
}

/** The rig with some unknowns nudged, and which of them each pair feels. A pair feels only its own two antennas. */
function nudges(
  scan: Scan,
  { model, x, free }: Estimate,
): { rig: Rig; unknownOf(pair: number): number }[] {
  const scalars = SCALARS.flatMap((name, i) =>
    free.includes(name) ? { rig: model.rigAt(x.with(i, x[i] + NUDGE)), unknownOf: () => i } : [],
  );
  if (!free.includes('positions')) return scalars;
  const rig = model.rigAt(x);
  const sites = model.siteOf.flat();
  const moves = (['sources', 'receivers'] as const).flatMap((role, end) =>
    [0, 1].map((axis) => {
      const positions = antennaPositions(rig)![end].map((point) =>
        point.with(axis, point[axis] + NUDGE * model.step),
      );
      return {
        rig: { ...rig, [role]: { ...rig[role], positions } },
        unknownOf: (pair: number) => SCALARS.length + 2 * sites[scan.ends[end][pair]] + axis,
      };
    }),
  );
  return [...scalars, ...moves];
}

/** For the step of the model's unknowns, and then of the logarithm of each band's gains. */
function linearized(
  scan: Scan,
  estimate: Estimate,
  pull: number,
): (damping: number) => Float64Array {
  const { model, x, free, bands, fits } = estimate;
  const length = model.unknowns + 2 * bands.length * scan.gainCount;
  const system = new SparseSystem(length);
  const changes = nudges(scan, estimate);
  bands.forEach(({ frequency, weights }, f) => {
    const { expected, gains, residual } = fits[f];
    const nudged = changes.map(({ rig }) => incidentAt(rig, frequency, scan.pairs));
    weights.forEach((weight, pair) => {
      const [root, i] = [Math.sqrt(weight), 2 * pair];
      const add = (unknown: number, re: number, im: number): void =>
        system.term(
          unknown,
          root * (gains[i] * re - gains[i + 1] * im),
          root * (gains[i] * im + gains[i + 1] * re),
        );
      system.equation(root * residual[i], root * residual[i + 1]);
      nudged.forEach((field, n) =>
        add(
          changes[n].unknownOf(pair),
          (field[i] - expected[i]) / NUDGE,
          (field[i + 1] - expected[i + 1]) / NUDGE,
        ),
      );
      for (const end of scan.ends) {
        const unknown = model.unknowns + 2 * (f * scan.gainCount + end[pair]);
        add(unknown, expected[i], expected[i + 1]);
        add(unknown + 1, -expected[i + 1], expected[i]);
      }
    });
  });
  for (const unknown of free.flatMap((freedom) => model.placesOf(freedom))) {
    const stiffness = Math.sqrt(pull) / model.spreadOf(unknown);
    system.equation(-stiffness * x[unknown]);
    system.term(unknown, stiffness);
  }
  const held = blindMotions(estimate, length);
  return (damping) => system.solve(damping, held);
}

export function descended(scan: Scan, start: Estimate): Estimate {
  let [best, damping] = [start, DAMPING.first];
  for (let step = 0; step < MOST_STEPS && best.free.length > 0 && best.misfit < Infinity; step++) {
    // The variance of one value, which the misfit so far bounds.
    const pull = Math.max(best.misfit, LEAST_MISFIT) ** 2 / scan.redundancy;
    const costOf = (one: Estimate): number =>
      one.bands.length * one.misfit ** 2 + pull * surpriseOf(one);
    const [solve, before] = [linearized(scan, best, pull), costOf(best)];
    for (; damping <= DAMPING.most; damping *= DAMPING.factor) {
      const next = estimateAt(scan, {
        ...best,
        x: best.model.bounded(combined(best.x, 1, solve(damping))),
      });
      if (costOf(next) >= before) continue;
      best = next;
      damping = Math.max(DAMPING.first, damping / DAMPING.factor);
      break;
    }
    if (!(costOf(best) < (1 - LEAST_GAIN) * before)) break;
  }
  return best;
}

/** From the lowest frequency, which has the fewest false minima, to all. */
export function fitted(scan: Scan, model: InstrumentModel): Estimate {
  const free = model.freedoms;
  const x = new Float64Array(model.unknowns);
  let best = estimateAt(scan, { model, x, free, bands: scan.bands.slice(0, 1) });
  for (const name of ['radius', 'speed'] as const) best = searched(scan, best, name);
  if (best.x[SCALARS.indexOf('speed')]) best = searched(scan, best, 'radius');
  for (const count of new Set([1, Math.ceil(scan.bands.length / 2), scan.bands.length])) {
    if (count > 1 && best.misfit > HOPELESS)
      return estimateAt(scan, { ...best, bands: scan.bands });
    best = descended(scan, estimateAt(scan, { ...best, bands: scan.bands.slice(0, count) }));
  }
  return best;
}
