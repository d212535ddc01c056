// From total fields to scattered ones, by whatever reference there is.
import { digest } from '../core/digest.js';
import { InputError } from '../core/errors.js';
import { bandOf, pairCounts } from '../core/geometry.js';
import { withPremises } from '../core/premises.js';
import { warn } from '../core/task.js';
import type { Measurement, RigMeasurement, TaskOptions } from '../core/types.js';
import { frequencyLabel } from '../core/wording.js';
import { products, quotients } from '../numerics/complex-vectors.js';
import { combined } from '../numerics/vectors.js';
import {
  calibrateByEmpty,
  type EmptyCalibration,
  type EmptyOptions,
  withoutDrift,
} from './empty.js';
import { fitFactors } from './factors.js';
import { findDead, leavingOut } from './faulty-antennas.js';
import { incidentData } from './incident.js';
import { masked } from './pairs.js';

/** The samples of a series mostly share their empty measurement and their working pairs. */
const KEPT_CALIBRATIONS = 4;

interface Totals {
  /** Its data are total fields, and are zero where not `measured`. */
  totals: RigMeasurement;
  measured: Uint8Array;
  /** The scattering of a medium that was in place. */
  ofKnown?: Float32Array;
}

export function checkCalibrated(measurement: RigMeasurement): RigMeasurement {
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
export function byRatio({ totals, measured, ofKnown }: Totals, empty: Measurement): RigMeasurement {
  const ratio = quotients(totals.data, masked(empty.data, measured));
  return { ...totals, data: ofKnown ? products(ratio, ofKnown) : ratio };
}

/** Echoes have no direct wave to show the antenna's gain, so they keep their scale. */
export function byDifference(
  { totals, measured, ofKnown }: Totals,
  empty: Measurement,
): RigMeasurement {
  const change = combined(totals.data, -1, empty.data);
  return { ...totals, data: masked(ofKnown ? combined(change, 1, ofKnown) : change, measured) };
}

export function byEmpty(
  { totals, measured: pairs, ofKnown }: Totals,
  empty: Measurement,
  calibrations: Map<string, EmptyCalibration>,
  task: Task & Pick<EmptyOptions, 'asGiven'>,
): RigMeasurement {
  const { frequencies, rig, doubts } = totals;
  const recorded = { frequencies, rig, doubts, measured: pairs };
  const { data, possible, warning } = withoutDrift({ ...recorded, data: totals.data }, empty);
  const dead = findDead({ ...recorded, data }, empty.data);
  const { measured = pairs } = dead ?? {};
  const reference = { ...recorded, measured, data: masked(empty.data, measured) };
  const key = digest(reference);
  const calibration =
    calibrations.get(key) ??
    calibrateByEmpty(reference, {
      ofKnown: ofKnown && masked(ofKnown, measured),
      asGiven: task.asGiven,
    });
  calibrations.delete(key);
  calibrations.set(key, calibration);
  if (calibrations.size > KEPT_CALIBRATIONS) calibrations.delete([...calibrations.keys()][0]);
  const scattered = {
    ...withPremises(totals, calibration),
    rig: calibration.rig,
    data: calibration.scattered(masked(data, measured)),
  };
  const working = leavingOut(scattered, dead, task);
  for (const found of [...calibration.warnings, warning]) if (found) warn(task, found);
  if (!possible || totals.calibrate) return working;
  return { ...working, calibrate: 'source', fromTotal: true, incident: calibration.incident };
}

/** A first guess, which takes the object's part of the total field to be small. */
export function byIncident({ totals, measured }: Totals, task: Task): RigMeasurement {
  const incident = incidentData({ ...totals, incident: undefined });
  const { receivers } = pairCounts(totals);
  function scatteredOn(weights: Uint8Array): RigMeasurement {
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
  const dead = findDead({ ...guess, data: combined(guess.data, 1, incident) }, incident);
  return dead ? leavingOut(scatteredOn(dead.measured), dead, task) : guess;
}
