// The empty measurement measures the instrument: the antennas' places, the wall's radius, the bath and the spreading.
// All are fitted at once, and then each is given up again unless the data need it.
import { middleOf } from '../../core/geometry.js';
import type { Rig } from '../../core/types.js';
import { isElectric, isLossy } from '../../forward/background.js';
import { antennaPositions } from '../../forward/wall/description.js';
import { combined } from '../../numerics/vectors.js';
import { incidentAt } from '../incident.js';
import { withPhaseOf } from '../phaseless.js';
import {
  asStated,
  descended,
  type Estimate,
  estimateAt,
  fitted,
  surpriseOf,
  valuesToTry,
} from './descent.js';
import { type Freedom, InstrumentModel, SCALARS } from './model.js';
import { likeliestWalls } from './missing-wall.js';
import { type Empty, misfitOf, Scan } from './scan.js';

/** A misfit that does a picture no harm, and one that no refinement of the rig accounts for. */
const HARMLESS = 0.01;
const IMPLAUSIBLE = 0.2;
/** A richer model must leave under this share of the misfit. Coupling and beams can give it less. */
const CLEAR_GAIN = 0.6;
/** As a χ²: two standard deviations. */
const SURPRISING = 4;
/** A conducting bath is a mixture, whose stated value deserves less trust, so this gain will do for its speed. */
const MIXTURE_GAIN = 0.85;

/** The misfit per degree of freedom, so that more unknowns earn nothing by themselves. */
function levelOf(scan: Scan, { model, free, misfit }: Estimate): number {
  const unknowns = free.flatMap((freedom) => model.placesOf(freedom)).length;
  const left = 1 - unknowns / (scan.bands.length * scan.redundancy);
  // With as many unknowns as spare values, anything fits.
  return left > 1 / 2 ? misfit / Math.sqrt(left) : Infinity;
}

function isClearlyBetter(scan: Scan, richer: Estimate, simpler: Estimate): boolean {
  const [ours, theirs] = [levelOf(scan, richer), levelOf(scan, simpler)];
  return ours < CLEAR_GAIN * theirs && theirs ** 2 - ours ** 2 > HARMLESS ** 2;
}

const isExplained = (scan: Scan, { fits, misfit }: Estimate): boolean =>
  misfit < Infinity && scan.systematic(fits) < Math.max(HARMLESS, CLEAR_GAIN * misfit);

/** The best fit with `freedom` as it was stated. */
function without(scan: Scan, estimate: Estimate, freedom: Freedom): Estimate {
  const { model } = estimate;
  const free = estimate.free.filter((other) => other !== freedom);
  let x = estimate.x.slice();
  if (freedom === 'speed' && free.includes('positions')) {
    // A larger rig in the stated bath has the same phases.
    const [slower] = x;
    x = combined(
      x,
      slower,
      model.motion((place) => place),
    );
    if (model.stated.wall) x[SCALARS.indexOf('radius')] += slower;
  }
  for (const unknown of model.placesOf(freedom)) x[unknown] = 0;
  return descended(scan, estimateAt(scan, { ...estimate, x: model.bounded(x), free }));
}

function simplified(scan: Scan, full: Estimate): Estimate {
  return full.free.reduce((kept, freedom) => {
    const simpler = without(scan, kept, freedom);
    const isNeeded =
      isClearlyBetter(scan, kept, simpler) || surpriseOf(simpler) > surpriseOf(kept) + SURPRISING;
    return isNeeded ? kept : simpler;
  }, full);
}

/** Beams and coupling spoil the waves' strength far more than their phase, which still shows a mixture's speed. */
function mixtureSpeed(scan: Scan, stated: Estimate): Estimate | undefined {
  const { model, bands } = stated;
  if (!isElectric(model.stated) || !isLossy(model.stated) || !model.freedoms.includes('speed'))
    return undefined;
  const at = (slower: number): Float64Array => stated.x.with(SCALARS.indexOf('speed'), slower);
  function misfit(slower: number): number {
    const rig = model.rigAt(at(slower));
    const fits = bands.map((band) =>
      scan.fit(
        band,
        new Float64Array(withPhaseOf(band.field, incidentAt(rig, band.frequency, scan.pairs))),
      ),
    );
    return misfitOf(fits, bands);
  }
  const best = (values: number[]): number => {
    const misfits = values.map(misfit);
    return values[misfits.indexOf(Math.min(...misfits))];
  };
  const values = valuesToTry(stated, 'speed');
  let slower = best(values);
  for (let step = (values[1] - values[0]) / 2; step > 1e-4; step /= 2)
    slower = best([slower, slower - step, slower + step]);
  if (!(misfit(slower) < MIXTURE_GAIN * misfit(0) && misfit(0) > 2 * HARMLESS)) return undefined;
  return estimateAt(scan, { ...stated, x: at(slower), free: ['speed'] });
}

export interface Instrument {
  rig: Rig;
  /** The share of the empty measurement that the stated rig leaves unexplained, and that this one does. */
  misfits: [stated: number, found: number];
}

/** The instrument that the `empty` measurement shows, if that is not its rig. */
export function fitInstrument(empty: Empty): Instrument | undefined {
  const { rig } = empty;
  const scan = new Scan(empty);
  if (scan.bands.length === 0 || !(scan.redundancy > 0)) return undefined;
  const frequency = middleOf(empty.frequencies);
  const modelWith = (change: Partial<Rig>): InstrumentModel =>
    new InstrumentModel({ ...rig, ...change }, frequency);
  const stated = asStated(scan, modelWith({}));
  if (isExplained(scan, stated)) return undefined;
  const instrumentOf = ({ model, x, misfit }: Estimate): Instrument => ({
    rig: model.rigAt(x),
    misfits: [stated.misfit, misfit],
  });

  const canImprove = (estimate: Estimate): boolean =>
    !!antennaPositions(rig) && !isExplained(scan, estimate);
  /** Points are dear to try, and are not if lines leave more than `most`. */
  function withEitherSpreading(change: Partial<Rig>, most = Infinity): Estimate {
    const lines = fitted(scan, modelWith(change));
    if (rig.spreading || !canImprove(lines) || !(lines.misfit < most)) return lines;
    const points = fitted(scan, modelWith({ ...change, spreading: 'spherical' }));
    return points.misfit < CLEAR_GAIN * lines.misfit ? points : lines;
  }
  let best = withEitherSpreading({});
  for (const wall of !rig.wall && canImprove(best) ? likeliestWalls(empty) : []) {
    const walled = withEitherSpreading({ wall }, best.misfit);
    if (isClearlyBetter(scan, walled, best)) best = walled;
    if (best === walled && best.misfit < IMPLAUSIBLE) break;
  }
  if (best.misfit < IMPLAUSIBLE) best = simplified(scan, best);
  const isLikely = surpriseOf(best) < SURPRISING * best.model.unknowns;
  const found =
    best.misfit < IMPLAUSIBLE && isLikely && isClearlyBetter(scan, best, stated)
      ? best
      : mixtureSpeed(scan, stated);
  return found && instrumentOf(found);
}
