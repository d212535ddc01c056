// From what a laboratory recorded to the scattered field of sources of unit strength.
import { checkConditions, checkMeasurement } from '../core/checks.js';
import { badOption, InputError, type Warning } from '../core/errors.js';
import { bandOf, measuredPairs, pairCounts, sinogramOf } from '../core/geometry.js';
import { relativeDistance } from '../core/metrics.js';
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
import { calibrateByEmpty, type EmptyCalibration, withoutDrift } from './empty.js';
import { type Faulty, findDead } from './faulty-antennas.js';
import { fitFactors } from './factors.js';
import { incidentData, incidentField, withoutEchoes } from './incident.js';
import { dataOf } from './known.js';
import { withoutPhase } from './magnitudes.js';
import { findFrequencies, selectedPositions, withFrequencies } from './select.js';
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
/** For each frequency, the step from total fields to scattered ones. */
type Steps = ((total: Float32Array) => Float32Array)[];

export function masked(values: Float32Array, measured: Uint8Array): Float32Array {
  return values.map((value, i) => (measured[(i >> 1) % measured.length] ? value : 0));
}

/** A scan that was saved twice differs from itself by rounding at most. */
const SAME_SCAN = 1e-6;

function isSameScan(measurement: Measurement, empty: Measurement, measured: Uint8Array): boolean {
  return measurement.frequencies.every((_, f) => {
    const [ours, theirs] = [measurement, empty].map((one) => masked(bandOf(one, f), measured));
    return relativeDistance(ours, theirs) <= SAME_SCAN;
  });
}

/** One frame of a series may well be its reference, and must not stop the others. */
function reportSameScan(count: number, options: Options): void {
  const message = `${count > 1 ? "One sample's" : 'The'} data equal the empty measurement, so their picture would be blank. Give the scan with the object as the data, and the one without it as ${optionName('empty')}.`;
  if (count === 1) throw badOption('empty', message);
  warn(options, { code: 'same-as-empty', message });
}

function checkEmpty(header: Header, empty: Measurement): void {
  checkMeasurement(empty);
  const [ours, theirs] = [header, empty].map((one) => Object.values(pairCounts(one)).join(' × '));
  if (ours === theirs) return;
  throw new InputError(
    'bad-shape',
    `The empty measurement has ${theirs} sources and receivers, and the measurement ${ours}.`,
  );
}

/** At the header's frequencies. */
function emptyFor(header: Header, empty: Measurement): Measurement {
  checkEmpty(header, empty);
  const { frequencies } = header;
  return withFrequencies(
    empty,
    findFrequencies(empty.frequencies, frequencies, 'empty', 'The empty measurement'),
  );
}

/** A sinogram is a ratio. */
function stepsByRatio(empty: Measurement, measured: Uint8Array, ofKnown?: Float32Array): Steps {
  return empty.frequencies.map((_, f) => (total) => {
    const ratio = quotients(total, masked(bandOf(empty, f), measured));
    return ofKnown ? products(ratio, bandOf({ ...empty, data: ofKnown }, f)) : ratio;
  });
}

/** A first guess, which takes the object's share of the total field to be small. */
function stepsByIncident(header: Header, measured: Uint8Array): Steps {
  const fit = {
    kind: header.calibrate!,
    receivers: pairCounts(header).receivers,
    weights: measured,
  };
  return header.frequencies.map((frequency) => {
    const incident = incidentField(rigOf(header), frequency, measured);
    return (total) =>
      products(total, fitFactors(total, incident, fit)).map((value, i) => value - incident[i]);
  });
}

function applySteps(steps: Steps, measured: Uint8Array, measurement: Measurement): Float32Array {
  const data = new Float32Array(measurement.data.length);
  steps.forEach((step, f) =>
    data.set(step(masked(bandOf(measurement, f), measured)), 2 * f * measured.length),
  );
  return data;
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

type Say = (warning?: Warning) => void;
type Calibrate = (totals: Measurement) => Measurement;

/** The measurement with only the pairs that `faulty` leaves. */
export function leavingOut(
  measurement: Measurement,
  faulty: Faulty | undefined,
  say: Say,
): Measurement {
  if (!faulty || !('rig' in measurement)) return measurement;
  say(faulty.warning);
  return {
    ...measurement,
    measured: faulty.measured,
    data: masked(measurement.data, faulty.measured),
  };
}

/** In a series, all samples leave the drift to the inversion, so that they still form one dataset. */
function byEmpty(
  empty: Measurement,
  pairs: Uint8Array,
  ofKnown: Float32Array | undefined,
  series: boolean,
  say: Say,
): Calibrate {
  // By the pairs that work.
  const calibrations = new Map<string, EmptyCalibration>();
  return (given) => {
    const rig = rigOf(given);
    const recorded = {
      frequencies: given.frequencies,
      rig,
      prepared: given.prepared,
      measured: pairs,
      data: masked(given.data, pairs),
    };
    const { data, possible, warning } = withoutDrift(recorded, empty);
    const dead = 'rig' in given ? findDead({ ...recorded, data }, empty.data) : undefined;
    const { measured = pairs } = dead ?? {};
    const key = measured.join('');
    const calibration =
      calibrations.get(key) ??
      calibrateByEmpty(
        { ...recorded, measured, data: masked(empty.data, measured) },
        { ofKnown: ofKnown && masked(ofKnown, measured) },
      );
    calibrations.set(key, calibration);
    const scattered = {
      ...given,
      ...('rig' in given && { rig: calibration.rig }),
      data: calibration.scattered(masked(data, measured)),
    };
    const working = leavingOut(scattered, dead, say);
    for (const found of [...calibration.warnings, warning]) say(found);
    if (!(possible || series) || given.calibrate || !('rig' in given)) return working;
    return { ...working, calibrate: 'source', fromTotal: true, incident: calibration.incident };
  };
}

function byIncident(header: Header, measured: Uint8Array, say: Say): Calibrate {
  const steps = stepsByIncident(header, measured);
  return (totals) => {
    const guess = { ...totals, data: applySteps(steps, measured, totals) };
    const incident = incidentData(guess);
    const dead =
      'rig' in totals && findDead({ ...guess, data: combined(guess.data, 1, incident) }, incident);
    if (!dead) return guess;
    return leavingOut(
      {
        ...totals,
        data: applySteps(stepsByIncident(header, dead.measured), dead.measured, totals),
      },
      dead,
      say,
    );
  };
}

/**
 * Does the work that all measurements with one header share. `count` says how many they are. Each may bring an
 * empty measurement of its own, in place of that of the options.
 */
export async function createCalibration(
  given: Header,
  options: Options,
  count = 1,
): Promise<(measurement: Measurement, empty?: Measurement) => Measurement> {
  checkConditions(options);
  const { select, total, empty, known, tolerance } = options;
  const positions = select && selectedPositions(given.frequencies, select);
  const calibrate = options.calibrate ?? (total && !empty ? 'source' : undefined);
  const changes: Partial<RigMeasurement> = {
    ...(positions && { frequencies: positions.map((f) => given.frequencies[f]) }),
    ...(tolerance && { tolerance }),
    ...(calibrate && { calibrate }),
    ...(known && { known }),
    ...(empty && { prepared: { ...given.prepared, empty: true } }),
  };
  const selected = (measurement: Measurement): Measurement =>
    positions ? withFrequencies(measurement, positions) : measurement;
  refuseFactors({ ...given, ...changes }, total && !empty);
  if (options.phaseless) {
    const header = { ...given, ...changes };
    const reference = empty && emptyFor(header, empty);
    const dropPhase = await withoutPhase(header, { ...options, empty: reference });
    return (measurement, own) =>
      dropPhase({ ...selected(measurement), ...changes }, own && emptyFor(header, own));
  }
  if (!total && !empty) return (measurement) => ({ ...selected(measurement), ...changes });

  if (given.fromTotal)
    throw badOption(
      'total',
      'These data were made from total fields already. Leave out total and empty.',
    );
  let measured = measuredPairs(given);
  if (!sinogramOf(given)) measured = withoutEchoes(rigOf(given), measured);
  if (empty) {
    checkEmpty(given, empty);
    const inBoth = measuredPairs(empty);
    measured = measured.map((present, pair) => present & inBoth[pair]);
  } else changes.fromTotal = true;
  if ('rig' in given && measured.includes(0)) changes.measured = measured;
  const header = { ...given, ...changes };
  const reference = empty && emptyFor(header, empty);
  const said = new Set<string>();
  const say: Say = (warning) => {
    if (warning && !said.has(warning.message)) warn(options, warning);
    said.add(warning?.message ?? '');
  };
  const ofKnown = reference && header.known && (await dataOf(header.known, header, options.signal));
  const stepFrom = (from?: Measurement): Calibrate => {
    if (!from) return byIncident(header, measured, say);
    if (!sinogramOf(header)) return byEmpty(from, measured, ofKnown, count > 1, say);
    const ratios = stepsByRatio(from, measured, ofKnown);
    return (totals) => ({ ...totals, data: applySteps(ratios, measured, totals) });
  };
  const shared = stepFrom(reference);
  return (measurement, own) => {
    const totals = { ...selected(measurement), ...changes } as Measurement;
    const from = own ? emptyFor(header, own) : reference;
    if (from && isSameScan(totals, from, measured)) reportSameScan(count, options);
    return checkCalibrated((own ? stepFrom(from) : shared)(totals));
  };
}
