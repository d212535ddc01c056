// Whole files in memory, as for a download in a browser.
import { checkChoice } from '../../core/checks.js';
import { asDataset } from '../../core/dataset.js';
import { InputError } from '../../core/errors.js';
import type { Dataset, Medium, Sample } from '../../core/types.js';
import { refuseUnknownOptions } from '../../core/unknown-options.js';
import { memoryStore } from '../bytes/source.js';
import { checkLimit, MAX_MEMORY_BYTES } from '../limits.js';
import { type Extra, mayVaryInAnswers, reconstructionArrays } from './answers.js';
import type { OutputFormat, PlannedArray } from './layout.js';
import { copyRecords, layOut, OUTPUT_FORMATS, planFor, writeRecord } from './plan.js';
import type { FileSettings, PlannedFile } from './plan.js';
import { mayVaryInDataset, sampleArrays, type Provenance, type RecordArray } from './records.js';

export interface EncodeOptions {
  /** "h5" by default. */
  format?: OutputFormat;
  provenance?: Provenance;
}

function fileInMemory(format: OutputFormat, plan: PlannedArray[]) {
  const layout = layOut(format, plan);
  const advice = ' In Node, createDatasetWriter streams larger files.';
  checkLimit('The byte count of a file in memory', layout.workingSize, MAX_MEMORY_BYTES, advice);
  const bytes = new Uint8Array(layout.workingSize);
  return { plan, layout, store: memoryStore('The file', bytes), bytes };
}

function encode(
  recordAt: (index: number) => RecordArray[],
  { format = 'h5', ...settings }: EncodeOptions & FileSettings,
): Uint8Array<ArrayBuffer> {
  checkChoice('format', format, OUTPUT_FORMATS);
  let file: (PlannedFile & { bytes: Uint8Array<ArrayBuffer> }) | undefined;
  for (let index = 0; index < settings.count; index++) {
    const record = recordAt(index);
    const plan = planFor(record, index, settings, file?.plan);
    if (plan !== file?.plan) {
      const wider = fileInMemory(format, plan);
      if (file) copyRecords(file, wider, index);
      file = wider;
    }
    writeRecord(file, record, index);
  }
  if (!file) throw new InputError('bad-shape', 'A file needs at least one sample.');
  const { layout, store, bytes } = file;
  layout.seal(store);
  return layout.size < bytes.length ? bytes.slice(0, layout.size) : bytes;
}

export async function encodeDataset(
  samples: Dataset | readonly Sample[],
  options: EncodeOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  refuseUnknownOptions(options, { format: 1, provenance: 1 });
  const dataset = asDataset(samples);
  const settings = { ...options, count: dataset.count, mayVary: mayVaryInDataset };
  return encode((index) => sampleArrays(dataset.read(index)), settings);
}

export function encodeAnswers(
  count: number,
  read: (index: number) => { medium: Medium; extra: Extra; z?: ArrayLike<number> },
  options: EncodeOptions,
): Uint8Array<ArrayBuffer> {
  function recordAt(index: number): RecordArray[] {
    const { medium, extra, z } = read(index);
    return reconstructionArrays(medium, extra, z);
  }
  return encode(recordAt, { ...options, count, mayVary: mayVaryInAnswers });
}

/** `extra` holds further results by name, with an array for each medium, or `undefined` for one that has none. */
export async function encodeReconstruction(
  media: Medium | readonly Medium[],
  options: EncodeOptions & {
    extra?: Record<string, readonly (ArrayLike<number> | undefined)[]>;
  } = {},
): Promise<Uint8Array<ArrayBuffer>> {
  refuseUnknownOptions(options, { format: 1, provenance: 1, extra: 1 });
  const list = [media].flat();
  const extra = Object.entries(options.extra ?? {});
  const odd = extra.find(([, arrays]) => arrays.length !== list.length);
  if (odd) {
    throw new InputError(
      'bad-shape',
      `extra.${odd[0]} needs one entry for each of the ${list.length} media.`,
    );
  }
  const extraAt = (index: number) =>
    Object.fromEntries(extra.map(([name, arrays]) => [name, arrays[index]]));
  const read = (index: number) => ({ medium: list[index], extra: extraAt(index) });
  return encodeAnswers(list.length, read, options);
}
