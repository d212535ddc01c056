// Calibrates every measurement, whether it is alone or one of a series, and from a file or from memory.
// A sample gets what it would get alone, except that all share their choice of frequencies.
import { evenlyChosen } from '../core/arrays.js';
import { badOption, InputError, type Warning } from '../core/errors.js';
import { warn } from '../core/task.js';
import type { Measurement, Sample, TaskOptions } from '../core/types.js';
import { optionName } from '../core/wording.js';
import { type CalibrationOptions, createCalibration, type Header } from './calibrate.js';
import { isSameScan } from './empty.js';
import { selectedPositions, withFrequencies } from './select.js';
import { chooseFrequencies, type Scan } from './sweep.js';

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

/** The recordings, one after another, are one series. */
export async function calibrateSeries<R extends Recording>(
  recordings: R[],
  options: CalibrationOptions & Omit<TaskOptions, 'onProgress'>,
): Promise<R[]> {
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

  function showsNothing({ measurement, empty }: Scan): boolean {
    if (!empty) return false;
    const positions = select && selectedPositions(measurement.frequencies, select);
    return isSameScan(positions ? withFrequencies(measurement, positions) : measurement, empty);
  }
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

  const calibrated: R[] = [];
  let total = 0;
  for (const recording of recordings) {
    const first = total;
    total += recording.count;
    const calibrate = await createCalibration(recording.acquisition, {
      ...options,
      select,
      empty: emptyOf(recording, 0),
      onWarning,
    });
    const read = (index: number): Sample => {
      const { measurement, ...rest } = recording.read(index);
      const empty = emptyOf(recording, index);
      current = first + index;
      if (showsNothing({ measurement, empty })) onWarning(sameScanWarning());
      return { measurement: calibrate(measurement, empty), ...rest };
    };
    // Files that differ only in frequencies that are not selected still form one dataset.
    const frequencies = select ?? recording.acquisition.frequencies;
    calibrated.push({ ...recording, acquisition: { ...recording.acquisition, frequencies }, read });
  }
  return calibrated;
}
