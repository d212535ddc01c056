// From what a laboratory recorded to the scattered field of sources of unit strength.
import { checkConditions } from '../core/checks.js';
import { digest } from '../core/digest.js';
import { badOption, InputError } from '../core/errors.js';
import { bandOf, measuredPairs, pairCounts, sinogramOf } from '../core/geometry.js';
import { warn } from '../core/task.js';
import type {
  Conditions,
  Measurement,
  RigMeasurement,
  RingMeasurement,
  TaskOptions,
} from '../core/types.js';
import { frequencyLabel, optionName } from '../core/wording.js';
import { rigOf } from '../forward/rig.js';
import { products, quotients } from '../numerics/complex-vectors.js';
import { combined } from '../numerics/vectors.js';
import { calibrateByEmpty, type EmptyCalibration, emptyFor, withoutDrift } from './empty.js';
import { findDead, leavingOut } from './faulty-antennas.js';
import { fitFactors } from './factors.js';
import { incidentData, receiverPoints } from './incident.js';
import { dataOf } from './known.js';
import { checkHasMagnitudes, withoutPhase } from './magnitudes.js';
import { commonPairs, echoPairs, masked, usablePairs, withMask } from './pairs.js';
import { selectedPositions, withFrequencies } from './select.js';
import { refuseFactors } from './sinogram.js';
import type { Selection } from './sweep.js';

export interface CalibrationOptions extends Omit<
  Conditions,
  'fromTotal' | 'incident' | 'prepared'
> {
  /**
   * Uses only these frequencies, or the nearest points of a sweep. `auto` thins a long sweep to those that add
   * something. That is the default for reconstructing, and `all` is that for reading.
   */
  select?: Selection;
  /** The data are total fields, from sources of unknown strength. */
  total?: boolean;
  /** The same measurement without the object. Both hold total fields. */
  empty?: Measurement;
}

export const CALIBRATION_OPTIONS = {
  select: 1,
  total: 1,
  empty: 1,
  known: 1,
  calibrate: 1,
  tolerance: 1,
  phaseless: 1,
};

/** A measurement without its data. */
export type Header = Omit<RingMeasurement, 'data'> | Omit<RigMeasurement, 'data'>;
/** Its frequencies have been chosen. */
type Options = Omit<CalibrationOptions, 'select'> & TaskOptions & { select?: number[] };

/** The samples of a series mostly share their empty measurement and their working pairs. */
const KEPT_CALIBRATIONS = 4;

interface Totals {
  /** Its data are total fields, and are zero where not `measured`. */
  totals: Measurement;
  measured: Uint8Array;
  /** The scattering of a medium that was in place. */
  ofKnown?: Float32Array;
}

function checkCalibrated(measurement: Measurement): Measurement {
  const bad = measurement.data.findIndex((value) => !Number.isFinite(value)) >> 1;
  if (bad < 0) return measurement;
  const { sources, receivers } = pairCounts(measurement);
  throw new InputError(
    'bad-value',
    `The pair of source ${Math.floor(bad / receivers) % sources} and receiver ${bad % receivers} cannot be calibrated at ` +
      `${frequencyLabel(measurement, Math.floor(bad / (sources * receivers)))}: its empty measurement is zero. Leave that frequency out, or list the pair under "missing" in the rig.`,
  );
}

type Task = Pick<TaskOptions, 'onWarning'>;

/** A sinogram is a ratio. */
function byRatio({ totals, measured, ofKnown }: Totals, empty: Measurement): Measurement {
  const ratio = quotients(totals.data, masked(empty.data, measured));
  return { ...totals, data: ofKnown ? products(ratio, ofKnown) : ratio };
}

/** Echoes have no direct wave to show the antenna's gain, so they keep their scale. */
function byDifference({ totals, measured, ofKnown }: Totals, empty: Measurement): Measurement {
  const change = combined(totals.data, -1, empty.data);
  return { ...totals, data: masked(ofKnown ? combined(change, 1, ofKnown) : change, measured) };
}

function byEmpty(
  { totals, measured: pairs, ofKnown }: Totals,
  empty: Measurement,
  calibrations: Map<string, EmptyCalibration>,
  task: Task,
): Measurement {
  const { frequencies, prepared } = totals;
  const recorded = { frequencies, rig: rigOf(totals), prepared, measured: pairs };
  const { data, possible, warning } = withoutDrift({ ...recorded, data: totals.data }, empty);
  const dead = 'rig' in totals ? findDead({ ...recorded, data }, empty.data) : undefined;
  const { measured = pairs } = dead ?? {};
  const reference = { ...recorded, measured, data: masked(empty.data, measured) };
  const key = digest(reference);
  const calibration =
    calibrations.get(key) ??
    calibrateByEmpty(reference, { ofKnown: ofKnown && masked(ofKnown, measured) });
  calibrations.delete(key);
  calibrations.set(key, calibration);
  if (calibrations.size > KEPT_CALIBRATIONS) calibrations.delete([...calibrations.keys()][0]);
  const scattered = {
    ...totals,
    ...('rig' in totals && { rig: calibration.rig }),
    data: calibration.scattered(masked(data, measured)),
  };
  const working = leavingOut(scattered, dead, task);
  for (const found of [...calibration.warnings, warning]) if (found) warn(task, found);
  if (!possible || totals.calibrate || !('rig' in totals)) return working;
  return { ...working, calibrate: 'source', fromTotal: true, incident: calibration.incident };
}

/** A first guess, which takes the object's part of the total field to be small. */
function byIncident({ totals, measured }: Totals, task: Task): Measurement {
  const incident = incidentData({ ...totals, incident: undefined });
  const { receivers } = pairCounts(totals);
  function scatteredOn(weights: Uint8Array): Measurement {
    const data = new Float32Array(incident.length);
    totals.frequencies.forEach((_, f) => {
      const [total, direct] = [totals.data, incident].map((values) =>
        masked(bandOf({ ...totals, data: values }, f), weights),
      );
      const factors = fitFactors(total, direct, { kind: totals.calibrate!, receivers, weights });
      data.set(combined(products(total, factors), -1, direct), f * total.length);
    });
    return { ...totals, data, fromTotal: true };
  }
  const guess = scatteredOn(measured);
  const dead =
    'rig' in totals && findDead({ ...guess, data: combined(guess.data, 1, incident) }, incident);
  return dead ? leavingOut(scatteredOn(dead.measured), dead, task) : guess;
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

  if (phaseless) checkHasMagnitudes(shared);
  else if (!sinogramOf(shared)) receiverPoints(rigOf(shared));
  if (options.empty) emptyFor(shared, options.empty);
  const ofKnown =
    options.empty && shared.known && (await dataOf(shared.known, shared, options.signal));
  const echoes = echoPairs(rigOf(shared));
  const calibrations = new Map<string, EmptyCalibration>();

  return (recorded, own = options.empty) => {
    const given = described(recorded);
    if (given.fromTotal && !phaseless)
      throw badOption(
        'total',
        'These data were made from total fields already. Leave out total and empty.',
      );
    if (ofKnown && digest(rigOf(given)) !== digest(rigOf(shared)))
      throw badOption(
        'known',
        `${optionName('known')} is stated relative to one bath, and these samples have several. Give the bath in ${optionName('rig')}.`,
      );
    const empty = own && emptyFor(given, own);
    const measured = usablePairs(commonPairs(given, empty), echoes);
    const onlyEchoes = measured.every((present, pair) => !present || echoes[pair]);
    if (onlyEchoes && measuredPairs(given).includes(1) && (phaseless || !empty))
      throw badOption(
        phaseless ? 'phaseless' : 'total',
        `Only each antenna's own echo was measured, so there is no direct wave to calibrate by. Give complex data, with ${optionName('empty')} if they are total fields.`,
      );
    const totals = withMask({ ...given, data: masked(given.data, measured) }, measured);
    const fields = { totals, measured, ofKnown };
    if (phaseless) return withoutPhase(totals, { ...options, empty, ofKnown });
    if (!empty) return checkCalibrated(byIncident(fields, options));
    if (sinogramOf(given)) return checkCalibrated(byRatio(fields, empty));
    if (onlyEchoes) return byDifference(fields, empty);
    return checkCalibrated(byEmpty(fields, empty, calibrations, options));
  };
}
