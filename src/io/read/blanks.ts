// Warns of samples that were never written. A program that stopped early leaves zeros or NaN.
import { InputError } from '../../core/errors.js';
import { measuredPairs, pairCounts } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import type { Rig } from '../../core/types.js';
import { listed } from '../../core/wording.js';
import { twinReceivers } from '../../forward/rig.js';
import type { SampleReader } from '../arrays/samples.js';
import type { Catalog, Gap } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import type { Columns } from './columns.js';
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

/** Whether some pair of `data` holds no number at any frequency. */
export function lacksPair(data: Float32Array, pairs: number): boolean {
  const held = new Uint8Array(pairs);
  for (let i = 0; i < data.length; i += 2)
    if (!Number.isNaN(data[i] + data[i + 1])) held[(i >> 1) % pairs] = 1;
  return held.includes(0) && held.includes(1);
}

/**
 * `measured`, less the pairs of `data` that hold no number or zero at every frequency. That is how
 * a bare array marks the pairs that it lacks.
 */
export function withoutBlankPairs(
  name: string,
  data: Float32Array,
  pairs: number,
  measured: Uint8Array | undefined,
  options: Reading,
): Uint8Array | undefined {
  const filled = new Uint8Array(pairs);
  for (let i = 0; i < data.length; i += 2) {
    if (Number.isFinite(data[i] + data[i + 1]) && (data[i] || data[i + 1]))
      filled[(i >> 1) % pairs] = 1;
  }
  const blank = filled.filter((present, pair) => !present && measured?.[pair] !== 0).length;
  if (blank === 0 || !filled.includes(1)) return measured;
  const message = `${name}: ${blank} of ${pairs} pairs hold zero or no number at every frequency, and are taken as not measured. To confirm that, list them under "missing" in the rig.`;
  warn(options, { code: 'missing-pairs', message });
  return filled.map((present, pair) => (measured?.[pair] === 0 ? 0 : present));
}

/** `measured`, less the pairs of any part that is missing. An antenna's own echo is not missed. */
export function withoutGaps(
  name: string,
  gaps: Gap[],
  acquisition: { rig: Rig; measured?: Uint8Array },
  columns: Columns | undefined,
  options: Reading,
): Uint8Array | undefined {
  if (gaps.length === 0) return acquisition.measured;
  const { sources, receivers } = pairCounts(acquisition);
  const twin = twinReceivers(acquisition.rig);
  const left = measuredPairs(acquisition);
  const positions = (count: number, only?: number): number[] =>
    only === undefined ? [...Array(count).keys()] : [only];
  const missed = new Set<string>();
  let lost = 0;
  for (const gap of gaps)
    for (const source of positions(sources, gap.source))
      for (const column of positions(columns?.[0].length ?? receivers, gap.receiver)) {
        const receiver = columns?.[source][column] ?? column;
        const isEcho = acquisition.rig.sources.kind === 'line' && twin[source] === receiver;
        if (left[source * receivers + receiver] && !isEcho) {
          missed.add(gap.name);
          lost++;
        }
        left[source * receivers + receiver] = 0;
      }
  const message = `${name} has nothing for ${listed([...missed], 6, '; ')}. So ${lost} of ${left.length} pairs count as not measured.`;
  if (lost > 0) warn(options, { code: 'missing-pairs', message });
  return left;
}
