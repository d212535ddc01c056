// From what a laboratory recorded to the scattered field of sources of unit strength.
import { checkConditions } from '../core/checks.js';
import { digest } from '../core/digest.js';
import { badOption } from '../core/errors.js';
import { isRing, sinogramOf } from '../core/geometry.js';
import type { Premises } from '../core/premises.js';
import type {
  Conditions,
  Measurement,
  RigMeasurement,
  RingMeasurement,
  TaskOptions,
} from '../core/types.js';
import { optionName } from '../core/wording.js';
import { rigOf } from '../forward/rig.js';
import { isBareEchoes } from './echoes.js';
import { type EmptyCalibration, emptyFor } from './empty.js';
import { receiverPoints } from './incident.js';
import { dataOf } from './known.js';
import { checkHasMagnitudes, withoutPhase } from './magnitudes.js';
import { asRig, commonPairs, echoPairs, masked, usablePairs } from './pairs.js';
import { selectedPositions, withFrequencies } from './select.js';
import { refuseFactors } from './sinogram.js';
import type { Selection } from './sweep.js';
import { byDifference, byEmpty, byIncident, byRatio, checkCalibrated } from './total-fields.js';

export interface CalibrationOptions extends Omit<
  Conditions,
  'fromTotal' | 'incident' | 'prepared' | keyof Premises
> {
  /**
   * Uses only these frequencies, or the nearest points of a sweep. `few` thins a long sweep to those that add something.
   * So does `auto`, unless it holds echoes for delay-and-sum. That is the default for reconstructing, and `all` is that for reading.
   */
  select?: Selection;
  /** The data are total fields, from sources of unknown strength. */
  total?: boolean;
  /** The same measurement without the object. Both hold total fields. */
  empty?: Measurement;
  /** Assumes nothing that was not stated, and only names what the data show. */
  asGiven?: boolean;
}

export const CALIBRATION_OPTIONS = {
  select: 1,
  total: 1,
  empty: 1,
  known: 1,
  calibrate: 1,
  tolerance: 1,
  phaseless: 1,
  asGiven: 1,
};

/** A measurement without its data. */
export type Header = Omit<RingMeasurement, 'data'> | Omit<RigMeasurement, 'data'>;
/** Its frequencies have been chosen. */
type Options = Omit<CalibrationOptions, 'select'> & TaskOptions & { select?: number[] };

/** A ring that still has all its pairs is a ring again. It leaves no drift to be found, so that its networks take it. */
function backOnRing(ring: RingMeasurement, calibrated: RigMeasurement): Measurement {
  const { data, measured, incident, phaseless } = calibrated;
  if (measured) return calibrated;
  if (incident && !phaseless) return { ...ring, data };
  const conditions = Object.entries(calibrated).filter(([key]) => key !== 'rig');
  return { ...ring, ...Object.fromEntries(conditions) };
}

/**
 * Checks the options against `header`, and gives the calibration of any measurement with its antennas and
 * frequencies. Each may bring an empty measurement of its own, in place of that of the options.
 */
export async function createCalibration(
  header: Header,
  options: Options,
): Promise<(measurement: Measurement, empty?: Measurement) => Measurement> {
  checkConditions(options);
  const { select, total, known, tolerance, phaseless } = options;
  const positions = select && selectedPositions(header.frequencies, select);
  const calibrate = options.calibrate ?? (total && !options.empty ? 'source' : undefined);
  const changes: Partial<RigMeasurement> = {
    ...(positions && { frequencies: positions.map((f) => header.frequencies[f]) }),
    ...(tolerance && { tolerance }),
    ...(calibrate && { calibrate }),
    ...(known && { known }),
  };
  const described = (measurement: Measurement): Measurement => ({
    ...(positions ? withFrequencies(measurement, positions) : measurement),
    ...changes,
    ...(options.empty && { prepared: { ...measurement.prepared, empty: true } }),
  });
  const shared = { ...header, ...changes };
  refuseFactors(shared, total && !options.empty);
  if (!total && !options.empty && !phaseless) return described;

  const rig = rigOf(shared);
  if (phaseless) checkHasMagnitudes(rig);
  else if (!sinogramOf(shared)) receiverPoints(rig);
  if (options.empty) emptyFor(shared, options.empty);
  const ofKnown =
    options.empty && shared.known && (await dataOf(shared.known, shared, options.signal));
  const echoes = echoPairs(rig);
  const bare = isBareEchoes(shared) && (options.empty || rig.receiverMoves);
  const calibrations = new Map<string, EmptyCalibration>();

  function scatteredFrom(given: RigMeasurement, own?: Measurement): RigMeasurement {
    if (given.fromTotal && !phaseless)
      throw badOption(
        'total',
        'These data were made from total fields already. Leave out total and empty.',
      );
    if (ofKnown && digest(given.rig) !== digest(rig))
      throw badOption(
        'known',
        `${optionName('known')} is stated relative to one bath, and these samples have several. Give the bath in ${optionName('rig')}.`,
      );
    const empty = own && emptyFor(given, own);
    const common = commonPairs(given, empty);
    const measured = bare ? common : usablePairs(common, echoes);
    const onlyEchoes =
      bare || (measured.includes(1) && measured.every((present, pair) => !present || echoes[pair]));
    if (onlyEchoes && (phaseless || !empty))
      throw badOption(
        phaseless ? 'phaseless' : 'total',
        `Only echoes were measured, so there is no direct wave to calibrate by. Give complex data, with ${optionName('empty')} if they are total fields.`,
      );
    const totals = {
      ...given,
      data: masked(given.data, measured),
      ...(measured.includes(0) && { measured }),
    };
    const fields = { totals, measured, ofKnown };
    if (phaseless) return withoutPhase(totals, { ...options, empty, ofKnown });
    if (!empty) return checkCalibrated(byIncident(fields, options));
    if (sinogramOf(given)) return checkCalibrated(byRatio(fields, empty));
    if (onlyEchoes) return byDifference(fields, empty);
    return checkCalibrated(byEmpty(fields, empty, calibrations, options));
  }

  return (recorded, own = options.empty) => {
    const given = described(recorded);
    const calibrated = scatteredFrom(asRig(given), own);
    return isRing(given) ? backOnRing(given, calibrated) : calibrated;
  };
}
