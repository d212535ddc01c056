// From what a laboratory recorded to the scattered field of sources of unit strength.
import { checkConditions, checkMeasurement } from '../core/checks.js';
import { badOption, InputError } from '../core/errors.js';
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
import { doubtAboutEmpty, emptyCalibration, facingFit } from './empty.js';
import { fitFactors } from './factors.js';
import { incidentField, withoutEchoes } from './incident.js';
import { dataOf } from './known.js';
import { withoutPhase } from './magnitudes.js';
import { findFrequencies, selectedPositions, withFrequencies } from './select.js';
import { refuseFactors } from './sinogram.js';

export interface CalibrationOptions extends Omit<Conditions, 'fromTotal' | 'incident'> {
  /** Uses only these frequencies. */
  select?: number[];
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
type Options = CalibrationOptions & TaskOptions;
/** For each frequency, the step from total fields to scattered ones. */
type Steps = ((total: Float32Array) => Float32Array)[];

function masked(values: Float32Array, measured: Uint8Array): Float32Array {
  return values.map((value, i) => (measured[i >> 1] ? value : 0));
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

async function stepsByEmpty(
  header: Header,
  empty: Measurement,
  measured: Uint8Array,
  options: Options,
): Promise<Steps> {
  const { frequencies, known } = header;
  const rig = rigOf(header);
  const ofKnown = known && { frequencies, data: await dataOf(known, header, options.signal) };
  let doubted = false;
  return frequencies.map((frequency, f) => {
    const reference = masked(bandOf(empty, f), measured);
    if (sinogramOf(header)) {
      const ratio = (total: Float32Array): Float32Array => quotients(total, reference);
      return ofKnown ? (total) => products(ratio(total), bandOf(ofKnown, f)) : ratio;
    }
    const scattered = ofKnown
      ? masked(bandOf(ofKnown, f), measured)
      : new Float32Array(reference.length);
    const expected = combined(incidentField(rig, frequency, measured), 1, scattered);
    const doubt = !doubted && doubtAboutEmpty(rig, reference, expected, frequencyLabel(header, f));
    if (doubt) warn(options, doubt);
    doubted ||= !!doubt;
    const subtract = emptyCalibration(reference, expected, facingFit(rig, reference, expected));
    return (total) => combined(subtract(total), 1, scattered);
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
  steps.forEach((step, f) => {
    const scattered = step(masked(bandOf(measurement, f), measured));
    const bad = scattered.findIndex((value) => !Number.isFinite(value));
    if (bad < 0) return data.set(scattered, f * scattered.length);
    const { receivers } = pairCounts(measurement);
    throw new InputError(
      'bad-value',
      `The pair of source ${Math.floor((bad >> 1) / receivers)} and receiver ${(bad >> 1) % receivers} cannot be calibrated at ` +
        `${frequencyLabel(measurement, f)}: its empty measurement is zero. Leave that frequency out, or list the pair under "missing" in the rig.`,
    );
  });
  return data;
}

/** Does the work that all measurements with one header share. `count` says how many they are. */
export async function createCalibration(
  given: Header,
  options: Options,
  count = 1,
): Promise<(measurement: Measurement) => Measurement> {
  checkConditions(options);
  const { select, total, empty, known, tolerance } = options;
  const positions = select && selectedPositions(given.frequencies, select);
  const calibrate = options.calibrate ?? (total && !empty ? 'source' : undefined);
  const changes: Partial<RigMeasurement> = {
    ...(positions && { frequencies: positions.map((f) => given.frequencies[f]) }),
    ...(tolerance && { tolerance }),
    ...(calibrate && { calibrate }),
    ...(known && { known }),
  };
  const selected = (measurement: Measurement): Measurement =>
    positions ? withFrequencies(measurement, positions) : measurement;
  refuseFactors({ ...given, ...changes }, total && !empty);
  if (options.phaseless) {
    const header = { ...given, ...changes };
    const reference = empty && emptyFor(header, empty);
    const dropPhase = await withoutPhase(header, { ...options, empty: reference });
    return (measurement) => dropPhase({ ...selected(measurement), ...changes });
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
  const steps = reference
    ? await stepsByEmpty(header, reference, measured, options)
    : stepsByIncident(header, measured);
  return (measurement) => {
    const totals = selected(measurement);
    if (reference && isSameScan(totals, reference, measured)) reportSameScan(count, options);
    return { ...measurement, ...changes, data: applySteps(steps, measured, totals) };
  };
}
