// Whole files in memory, as for a download in a browser.
import { checkChoice } from '../../core/checks.js';
import { asDataset } from '../../core/dataset.js';
import { InputError } from '../../core/errors.js';
import type { Dataset, Medium, Sample } from '../../core/types.js';
import { warnOfUnknown } from '../../core/unknown-options.js';
import { memoryStore } from '../bytes/source.js';
import { checkLimit, MAX_MEMORY_BYTES } from '../limits.js';
import type { OutputFormat } from './layout.js';
import { layOut, OUTPUT_FORMATS, planArrays, writeRecord } from './plan.js';
import { reconstructionArrays, sampleArrays } from './records.js';
import type { Provenance, RecordArray } from './records.js';

export interface EncodeOptions {
  /** "h5" by default. */
  format?: OutputFormat;
  provenance?: Provenance;
}

function encode(
  count: number,
  recordAt: (index: number) => RecordArray[],
  { format = 'h5', provenance }: EncodeOptions,
): Uint8Array {
  checkChoice('format', format, OUTPUT_FORMATS);
  if (!(count > 0)) throw new InputError('bad-shape', 'A file needs at least one sample.');
  const plan = planArrays(recordAt(0), count, provenance);
  const layout = layOut(format, plan);
  const advice = ' In Node, createDatasetWriter streams larger files.';
  checkLimit('The byte count of a file in memory', layout.workingSize, MAX_MEMORY_BYTES, advice);
  const bytes = new Uint8Array(layout.workingSize);
  const store = memoryStore('The file', bytes);
  for (let index = 0; index < count; index++) {
    writeRecord({ plan, layout, store }, recordAt(index), index);
  }
  layout.seal(store);
  return layout.size < bytes.length ? bytes.slice(0, layout.size) : bytes;
}

export async function encodeDataset(
  samples: Dataset | readonly Sample[],
  options: EncodeOptions = {},
): Promise<Uint8Array> {
  warnOfUnknown(options, { format: 1, provenance: 1 });
  const dataset = asDataset(samples);
  return encode(dataset.count, (index) => sampleArrays(dataset.read(index)), options);
}

/** `extra` holds further results by name, with one array for each medium. */
export async function encodeReconstruction(
  media: Medium | readonly Medium[],
  options: EncodeOptions & { extra?: Record<string, readonly ArrayLike<number>[]> } = {},
): Promise<Uint8Array> {
  warnOfUnknown(options, { format: 1, provenance: 1, extra: 1 });
  const list = [media].flat();
  const extra = Object.entries(options.extra ?? {});
  const uneven = extra.find(([, arrays]) => arrays.length !== list.length);
  if (uneven) {
    throw new InputError(
      'bad-shape',
      `extra.${uneven[0]} needs one array for each of the ${list.length} media.`,
    );
  }
  const extraAt = (index: number) =>
    Object.fromEntries(extra.map(([name, arrays]) => [name, arrays[index]]));
  return encode(list.length, (index) => reconstructionArrays(list[index], extraAt(index)), options);
}
