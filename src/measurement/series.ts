// Calibrates every measurement, whether it is alone or one of a series, and from a file or from memory.
// A sample gets what it would get alone, except that all share their choice of frequencies.
import { evenlyChosen } from '../core/arrays.js';
import { checkArray } from '../core/checks.js';
import { badOption, InputError, type Warning } from '../core/errors.js';
import { type Assumption, optionsOf, type Premises, withPremises } from '../core/premises.js';
import { warn } from '../core/task.js';
import type { Measurement, Sample, TaskOptions } from '../core/types.js';
import { optionName, optionValues } from '../core/wording.js';
import { type CalibrationOptions, createCalibration, type Header } from './calibrate.js';
import { isBareEchoes, withFixedReceivers } from './echoes.js';
import { emptyFor, isSameScan } from './empty.js';
import { inspectScans } from './scans.js';
import { LONG_SWEEP, selectedPositions, withFrequencies } from './select.js';
import {
  checkRigStatements,
  inConvention,
  type RigStatements,
  withoutDelay,
  withRigStatements,
} from './statements.js';
import { chooseFrequencies, isThinning, type Scan } from './sweep.js';

/** A sweep's frequencies are chosen by this many of its samples. */
const ENOUGH_SAMPLES = 32;

/** Samples as they were recorded, with the antennas and frequencies of `acquisition`. */
export interface Recording {
  acquisition: Header;
  count: number;
  read(index: number): Sample;
  /** The sample's own empty measurement, in place of that of the options. */
  readEmpty?(index: number): Measurement;
}

/** A damaged sample is refused when it is asked for, and must not stop the others. */
function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export interface SeriesOptions extends CalibrationOptions, RigStatements {
  /** That in which the data and the empty measurement were recorded: "exp(-iwt)", which is ours and the default, or "exp(+iwt)". */
  timeConvention?: string;
  /** In seconds: when the pulse's peak leaves the source, counted from a trace's first sample. For a sweep, the delay of cables and antennas. */
  delay?: number;
}

/** The options that leave no trace of themselves in a calibrated measurement. */
const statedIn = ({
  select,
  calibrate,
  timeConvention,
  delay,
  focusDistance,
}: SeriesOptions): string[] =>
  Object.entries({
    select: !isThinning(select) && select,
    calibrate,
    timeConvention,
    delay: delay !== undefined,
    focusDistance: focusDistance !== undefined,
  }).flatMap(([name, value]) => (value ? name : []));

/** For a caller that has no other place to learn of them. */
export const premiseWarnings = ({ assumed = [], doubts = [] }: Premises): Warning[] => [
  ...assumed.map(({ cause, options: remedy, message }) => ({
    code: 'assumed',
    cause,
    message: remedy.rig ? message : `${message} So ${optionValues(remedy)} is assumed.`,
    remedy,
  })),
  ...doubts,
];

/** The recordings, one after another, are one series. `assumed` is what their reading took. */
export async function calibrateSeries<R extends Recording>(
  recordings: R[],
  options: SeriesOptions & Omit<TaskOptions, 'onProgress'>,
  assumed: Assumption[] = [],
): Promise<R[]> {
  checkRigStatements(options);
  checkArray('delay', [options.delay ?? 0], [1]);
  const count = recordings.reduce((sum, recording) => sum + recording.count, 0);
  const emptyOf = (recording: R, index: number): Measurement | undefined =>
    recording.readEmpty?.(index) ?? options.empty;
  const scansOf = (some: R[], most = Infinity): (() => Scan)[] =>
    evenlyChosen(
      some.flatMap((recording) =>
        Array.from({ length: recording.count }, (_, index) => () => ({
          measurement: recording.read(index).measurement,
          empty: emptyOf(recording, index),
        })),
      ),
      most,
    );

  const [{ acquisition }] = recordings;
  function* sweeps(): Iterable<Scan> {
    const alike = recordings.filter(
      (other) => other.acquisition.frequencies.length === acquisition.frequencies.length,
    );
    for (const read of scansOf(alike, ENOUGH_SAMPLES)) {
      const scan = count > 1 ? unlessDamaged(read) : read();
      if (scan) yield scan;
    }
  }
  const select = chooseFrequencies(acquisition, sweeps(), options);

  const selected = (measurement: Measurement): Measurement =>
    select
      ? withFrequencies(measurement, selectedPositions(measurement.frequencies, select))
      : measurement;

  const asMeant = (measurement: Measurement, convention?: string): Measurement =>
    withoutDelay(inConvention(measurement, convention), options.delay);
  const kept = { ...acquisition, frequencies: select ?? acquisition.frequencies };

  // The instrument is the same for all, so one pair of scans speaks for it.
  const hasDirectWaves = (recordings[0].readEmpty || options.empty) && !isBareEchoes(kept);
  const stated = statedIn(options);
  let shown: Premises | undefined;
  for (const read of hasDirectWaves ? scansOf(recordings, 3) : [])
    shown ??= unlessDamaged(() => {
      const scan = read();
      const [ours, empty] = [scan.measurement, scan.empty!].map((one) =>
        asMeant(one, options.timeConvention),
      );
      const placed = withRigStatements(selected(ours), options);
      const measurement = { ...withPremises(placed, { stated }), known: options.known };
      return inspectScans(measurement, emptyFor(measurement, empty), options);
    });
  const premises = withPremises<Premises>({ stated, assumed }, shown ?? {});
  const settled = { ...options, ...optionsOf(shown?.assumed ?? []) };
  const { timeConvention } = settled;

  const showsNothing = ({ measurement, empty }: Scan): boolean =>
    !!empty && isSameScan(selected(measurement), empty);
  let allShowNothing: boolean | undefined;
  /** One frame of a series may well be its reference, and must not stop the others. */
  function sameScanWarning(): Warning {
    allShowNothing ??= scansOf(recordings).every((read) =>
      unlessDamaged(() => showsNothing(read())),
    );
    const message = `${allShowNothing ? 'The' : "One sample's"} data equal the empty measurement, so their picture would be blank. Give the scan with the object as the data, and the one without it as ${optionName('empty')} or ${optionName('emptyVariable')}.`;
    if (allShowNothing) throw badOption('empty', message);
    return { code: 'same-as-empty', message };
  }

  const said = new Set<string>();
  let current = 0;
  function onWarning(warning: Warning): void {
    const where = count > 1 ? ` (First seen in sample ${current}.)` : '';
    if (!said.has(warning.message)) warn(options, { ...warning, message: warning.message + where });
    said.add(warning.message);
  }

  function announce(found: Premises): void {
    for (const warning of premiseWarnings(found)) {
      if (!said.has(warning.message)) warn(options, warning);
      said.add(warning.message);
    }
  }
  announce(premises);

  const calibrated: R[] = [];
  let total = 0;
  for (const recording of recordings) {
    const first = total;
    total += recording.count;
    const header = withRigStatements(recording.acquisition, options);
    const calibrate = await createCalibration(header, {
      ...settled,
      select,
      empty: emptyOf(recording, 0),
      onWarning,
    });
    const read = (index: number): Sample => {
      const { measurement, ...rest } = recording.read(index);
      const empty = emptyOf(recording, index);
      current = first + index;
      if (showsNothing({ measurement, empty })) onWarning(sameScanWarning());
      const placed = withRigStatements(asMeant(measurement, timeConvention), options);
      const given = withPremises(placed, premises);
      const result = calibrate(given, empty && asMeant(empty, timeConvention));
      announce(result);
      const isLong = result.frequencies.length > LONG_SWEEP;
      return { measurement: isLong ? result : withFixedReceivers(result), ...rest };
    };
    // Files that differ only in frequencies that are not selected still form one dataset.
    const frequencies = select ?? recording.acquisition.frequencies;
    calibrated.push({ ...recording, acquisition: { ...header, frequencies }, read });
  }
  return calibrated;
}
