// Calibration by a measurement without the object. The difference of the two holds the scattered field,
// and the empty one, beside the field that the rig should have, shows the instrument and its antennas' gains.
import { checkMeasurement } from '../core/checks.js';
import { InputError, type Warning } from '../core/errors.js';
import { bandOf, middleOf, pairCounts } from '../core/geometry.js';
import { relativeDistance } from '../core/metrics.js';
import type { Measurement, RigMeasurement } from '../core/types.js';
import { frequencyLabel, percent } from '../core/wording.js';
import { rigOf } from '../forward/rig.js';
import { over } from '../numerics/complex.js';
import { multiplyInPlace, quotients } from '../numerics/complex-vectors.js';
import { combined } from '../numerics/vectors.js';
import type { Header } from './calibrate.js';
import { findDrift } from './drift.js';
import { doubtAboutEmpty } from './empty-check.js';
import { type Antennas, chooseAntennas, findGains } from './gains.js';
import { crossesDomain, incidentField } from './incident.js';
import { type Findings, findingsOf } from './instrument/findings.js';
import { fitInstrument } from './instrument/index.js';
import { commonPairs, echoPairs, masked, usablePairs } from './pairs.js';
import { findFrequencies, withFrequencies } from './select.js';

/** A sweep is judged by this many of its frequencies. */
const ENOUGH_FREQUENCIES = 5;
/** A scan that was saved twice differs from itself by rounding at most. */
const SAME_SCAN = 1e-6;

/** The empty measurement at the header's frequencies. */
export function emptyFor(header: Header, empty: Measurement): Measurement {
  checkMeasurement(empty);
  const [ours, theirs] = [header, empty].map((one) => Object.values(pairCounts(one)).join(' × '));
  if (ours !== theirs)
    throw new InputError(
      'bad-shape',
      `The empty measurement has ${theirs} sources and receivers, and the measurement ${ours}.`,
    );
  return withFrequencies(
    empty,
    findFrequencies(empty.frequencies, header.frequencies, 'empty', 'The empty measurement'),
  );
}

export function isSameScan(measurement: Measurement, given: Measurement): boolean {
  const empty = emptyFor(measurement, given);
  const measured = usablePairs(commonPairs(measurement, empty), echoPairs(rigOf(measurement)));
  return measurement.frequencies.every((_, f) => {
    const [ours, theirs] = [measurement, empty].map((one) => masked(bandOf(one, f), measured));
    return relativeDistance(ours, theirs) <= SAME_SCAN;
  });
}

export interface EmptyCalibration extends Pick<RigMeasurement, 'rig'>, Findings {
  /** The empty measurement as sources of unit strength would give it, less a known medium's scattering. */
  incident: Float32Array;
  /** From total fields to scattered ones. All are [frequency, source, receiver, re/im], and zero where not measured. */
  scattered(totals: Float32Array): Float32Array;
}

export interface EmptyOptions {
  /** The scattering of a medium that was in place. */
  ofKnown?: Float32Array;
  /** Their kind, where the format settles it and the rig too. */
  antennas?: Antennas;
  asGiven?: boolean;
}

/** `empty` is zero where it was not `measured`. */
export function calibrateByEmpty(
  empty: RigMeasurement & { measured: Uint8Array },
  { ofKnown, antennas, asGiven }: EmptyOptions = {},
): EmptyCalibration {
  const { frequencies, measured } = empty;
  // A graver fault would only mislead the fit, and a known medium is stated relative to the rig's own bath.
  const isOpen = !antennas && !empty.doubts?.length;
  const instrument = isOpen && !ofKnown ? fitInstrument(empty) : undefined;
  const { rig } = (!asGiven && instrument) || empty;
  const findings = instrument
    ? findingsOf(empty.rig, instrument, middleOf(frequencies), asGiven)
    : { assumed: [], doubts: [], warnings: [] };
  const known = ofKnown ?? new Float32Array(empty.data.length);
  const bands = frequencies.map((frequency, f): [Float32Array, Float32Array] => [
    bandOf(empty, f),
    combined(incidentField(rig, frequency, measured), 1, bandOf({ frequencies, data: known }, f)),
  ]);
  const telling = [...frequencies.keys()].filter(
    (f) => f % Math.ceil(frequencies.length / ENOUGH_FREQUENCIES) === 0,
  );
  const kind =
    antennas ??
    chooseAntennas(
      rig,
      telling.map((f) => bands[f]),
    );
  let doubt: Warning | undefined;
  for (const f of isOpen && findings.doubts.length === 0 ? telling : [])
    doubt ??= doubtAboutEmpty(rig, ...bands[f], frequencyLabel(empty, f), kind !== 'lines');
  const gains = new Float32Array(empty.data.length);
  bands.forEach((band, f) => gains.set(findGains(rig, ...band, kind), f * band[0].length));
  return {
    rig,
    incident: combined(quotients(empty.data, gains), -1, known),
    scattered: (totals) => combined(quotients(combined(totals, -1, empty.data), gains), 1, known),
    ...findings,
    ...(doubt && { warnings: [...findings.warnings, doubt] }),
  };
}

/** The total fields without the drift since the empty measurement, as far as that is clear, and whether some may be left. */
export function withoutDrift(
  totals: RigMeasurement,
  empty: Measurement,
): { data: Float32Array; possible: boolean; warning?: Warning } {
  const { frequencies } = totals;
  const data = totals.data.slice();
  const crosses = crossesDomain(totals.rig);
  const drifts = frequencies.map((_, f) => findDrift(crosses, bandOf(totals, f), bandOf(empty, f)));
  const possible = drifts.some((drift) => drift.possible);
  // A wall sends the object's waves to every pair, so there only an inversion can tell a drift.
  if (totals.rig.wall) return { data, possible };
  drifts.forEach(
    ({ factor }, f) =>
      factor && multiplyInPlace(bandOf({ frequencies, data }, f), over([1, 0], factor)),
  );
  const clear = drifts.findLastIndex(({ factor }) => factor);
  if (clear < 0) return { data, possible };
  const [re, im] = drifts[clear].factor!;
  const message =
    `The instrument drifted between the two scans, by ${percent(Math.hypot(re, im) - 1)} in strength and ` +
    `${Math.round((180 * Math.atan2(im, re)) / Math.PI)}° at ${frequencyLabel(totals, clear)}. That is taken out.`;
  return { data, possible, warning: { code: 'drift', cause: 'drift', message } };
}
