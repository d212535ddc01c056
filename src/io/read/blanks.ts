// Warns of samples that were never written. A program that stopped early leaves zeros or NaN.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { SampleReader } from '../arrays/samples.js';
import type { Catalog } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import type { Reading } from './options.js';

function isBlank(values: Float32Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i]) return false;
  return true;
}

function listSamples(first: number, last: number): string {
  if (first === last) return `sample ${first} has`;
  return `samples ${first} ${last === first + 1 ? 'and' : 'to'} ${last} have`;
}

/** Where the blank samples at the end begin, found in a few reads; `count` if there are none. */
function blankTail({ count, read }: SampleReader): number {
  try {
    if (!isBlank(read(count - 1))) return count;
    let [written, blank] = [-1, count - 1];
    while (blank - written > 1) {
      const middle = (written + blank) >> 1;
      if (isBlank(read(middle))) blank = middle;
      else written = middle;
    }
    return blank;
  } catch (error) {
    // A damaged sample is refused when it is asked for, and must not hide the others.
    if (error instanceof InputError) return count;
    throw error;
  }
}

interface BlankWatch {
  catalog: Catalog;
  /** Such as "data". */
  what: string;
  /** Of a sample's equal parts, if one of them may be blank alone. */
  frequencies?: number[];
}

/** The first read warns of a blank end. Of blanks elsewhere, the first that is read gets a warning. */
export function watchBlanks(
  reader: SampleReader,
  watch: BlankWatch,
  options: Pick<Reading, 'onWarning'>,
): SampleReader {
  const { count } = reader;
  const { catalog, what, frequencies = [] } = watch;
  // Our own files appear only when complete, so their end is not read without a reason.
  const foreign = formatVersion(catalog) === undefined;
  let tail: number | undefined;
  let warned = false;

  function say(first: number, last: number, values: Float32Array, where = ''): void {
    const state = values.includes(NaN) ? 'missing' : 'zero';
    const message = `${catalog.name}: ${listSamples(first, last)} ${what} that are all ${state}${where}. The file may be half written.`;
    warn(options, { code: 'blank-samples', message });
  }

  function inspect(index: number, values: Float32Array): boolean {
    const length = values.length / frequencies.length;
    const blank = frequencies.filter((_, i) =>
      isBlank(values.subarray(i * length, (i + 1) * length)),
    );
    if (isBlank(values)) say(index, index, values);
    else if (blank.length > 0) say(index, index, values, ` at frequency ${blank.join(', ')}`);
    else return false;
    return true;
  }

  function read(index: number): Float32Array {
    const values = reader.read(index);
    if (tail === undefined && (foreign || isBlank(values))) {
      tail = count > 1 ? blankTail(reader) : count;
      if (tail < count) say(tail, count - 1, reader.read(tail));
    }
    if (index < (tail ?? count)) warned ||= inspect(index, values);
    return values;
  }
  return { ...reader, read };
}
