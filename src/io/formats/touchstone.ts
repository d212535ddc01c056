// Touchstone 1 and 2 files, in which network analysers save S-parameters.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';
import { hertz } from '../../core/wording.js';
import { checkLimit, MAX_SAMPLE_NUMBERS, MAX_SETTING_NUMBERS } from '../limits.js';
import { parseNumber } from './cells.js';
import { linesOf } from './text.js';
import { type Fail, type HashLine, readOptions } from './touchstone-options.js';

export interface Sweep {
  ports: number;
  /** In hertz, ascending. */
  frequencies: number[];
  /** [frequency, port that sends, port that receives, re/im], in the file's convention exp(+iωt). */
  values: Float64Array;
}

const OPTION_LINE =
  /^[ \t"]*#([ \t]*([kmgt]?hz|[syzgh]|ri|ma|db|r[ \t]*\(?[\d.,e+-]+([ij][\d.]*)?)\b)+[ \t")]*(!.*)?$/im;
const EXTENSION = /\.s(\d+)p$/i;
const PLAIN_NUMBERS = /^[\d\s.eE+-]+$/;
/** A two-port file may end with noise parameters, five to a line. */
const NOISE_COLUMNS = 5;

/** `start` is the beginning of the text. */
export function looksLikeTouchstone(name: string, start: string): boolean {
  return EXTENSION.test(name) || OPTION_LINE.test(start) || /^[ \t]*\[version\]/im.test(start);
}

/** The numbers of all data lines in one array, since a sweep has millions. */
class DataLines {
  numbers = new Float64Array(1024);
  /** Each one's number in the file. */
  readonly lines: number[] = [];
  /** Where each one's numbers start, and where the last one's end. */
  readonly starts = [0];

  add(line: number, numbers: number[]): void {
    const start = this.starts.at(-1)!;
    const end = start + numbers.length;
    if (end > this.numbers.length) {
      const kept = this.numbers;
      (this.numbers = new Float64Array(Math.max(end, 2 * kept.length))).set(kept);
    }
    this.numbers.set(numbers, start);
    this.lines.push(line);
    this.starts.push(end);
  }

  width(index: number): number {
    return this.starts[index + 1] - this.starts[index];
  }
}

interface Sections {
  hashLines: HashLine[];
  /** Version 2's keywords in lower case, with what follows each. */
  keywords: Map<string, string>;
  data: DataLines;
}

function readNumbers(content: string, line: number, fail: Fail): number[] {
  const plain = PLAIN_NUMBERS.test(content) && content.split(/\s+/).map(Number);
  if (plain && !plain.includes(NaN)) return plain;
  // A comma is a decimal mark, unless points are, or it stands at the edge of a number.
  const separates = content.includes('.') || /,\s|\s,/.test(content);
  return content
    .split(separates ? /[\s;,]+/ : /[\s;]+/)
    .filter(Boolean)
    .map((cell) => {
      // A path of no transmission is −∞ dB.
      if (/^-inf(inity)?$/i.test(cell)) return -Infinity;
      const value = parseNumber(cell);
      return value?.length === 1 && !cell.endsWith('%')
        ? value[0]
        : fail(`line ${line} has "${cell.slice(0, 40)}" where a number should be`);
    });
}

function splitSections(file: string, pieces: Iterable<string>, fail: Fail): Sections {
  const [hashLines, keywords, data] = [[] as HashLine[], new Map(), new DataLines()];
  const what = `${file}: the count of numbers so far`;
  let [keyword, line] = ['network data', 0];
  for (const raw of linesOf(file, pieces)) {
    line++;
    const content = raw.replace(/!.*/s, '').replaceAll('"', '').trim();
    const [, name, rest] = /^\[([^\]]*)\](.*)$/.exec(content) ?? [];
    if (name !== undefined) {
      const found = name
        .trim()
        .toLowerCase()
        .replace(/[\s_]+/g, ' ');
      if (keyword === 'begin information' && found !== 'end information') continue;
      keywords.set((keyword = found), rest.trim().toLowerCase());
    } else if (content.startsWith('#')) {
      const count = hashLines.push({ line, text: content });
      checkLimit(`${file}: the count of lines that start with #`, count, MAX_SETTING_NUMBERS);
    } else if (/[^\s;,]/.test(content) && keyword === 'network data') {
      data.add(line, readNumbers(content, line, fail));
      checkLimit(what, data.starts.at(-1)!, MAX_SAMPLE_NUMBERS);
    }
  }
  return { hashLines, keywords, data };
}

/** Only a line that starts with a frequency has an odd count of numbers. */
function portsFromLayout(data: DataLines): number {
  const next = data.lines.findIndex((_, i) => i > 0 && data.width(i) % 2 === 1);
  return Math.sqrt((data.starts.at(next)! - 1) / 2);
}

/** Which entries of the matrix are written, and whether column by column. */
function matrixLayout(ports: number, { keywords }: Sections, fail: Fail) {
  const part = keywords.get('matrix format') ?? 'full';
  if (!['full', 'lower', 'upper'].includes(part)) fail(`its [Matrix Format] is "${part}"`);
  const order = keywords.get('two-port data order') ?? (keywords.has('version') ? '' : '21_12');
  const ordered = ports === 2 && part === 'full';
  if (ordered && !/^(12_21|21_12)$/.test(order))
    fail('it needs [Two-Port Data Order] 12_21 or 21_12');
  const entries = part === 'full' ? ports ** 2 : (ports * (ports + 1)) / 2;
  return { part, entries, byColumn: ordered && order === '21_12' };
}

/** Where each record starts among the numbers. It is a frequency and then its entries, and starts a line. */
function findRecords(data: DataLines, length: number, twoPort: boolean, fail: Fail): number[] {
  const { numbers, lines, starts } = data;
  const lastOfNetwork = lines.findLastIndex((_, i) => data.width(i) !== NOISE_COLUMNS);
  const records: number[] = [];
  for (let first = 0, next = 0; first < lines.length; first = next) {
    const start = starts[first];
    if (twoPort && first > lastOfNetwork && numbers[start] <= numbers[records.at(-1)!]) break;
    while (next < lines.length && starts[next] - start < length) next++;
    const [held, where] = [starts[next] - start, `the frequency on line ${lines[first]}`];
    if (held > length)
      fail(
        `${where} has more than its ${length - 1} numbers by line ${lines[next - 1]}. Check the count of ports`,
      );
    if (held < length)
      fail(`it is truncated: ${where} has ${held - 1} of its ${length - 1} numbers`);
    records.push(start);
  }
  return records;
}

/** The records of each frequency, in ascending order. The segments of a sweep may overlap, and come in any order. */
function byFrequency({ numbers }: DataLines, records: number[], unit: number) {
  const groups = new Map<number, number[]>();
  for (const start of records) {
    const frequency = Number((unit * numbers[start]).toPrecision(15));
    if (!groups.get(frequency)?.push(start)) groups.set(frequency, [start]);
  }
  // A sweep may start at zero frequency, where there is no wave.
  groups.delete(0);
  return [...groups].sort(([a], [b]) => a - b);
}

/** `pieces` are the file's text, cut anywhere. */
export function parseTouchstone(
  name: string,
  pieces: Iterable<string>,
  options: Pick<TaskOptions, 'onWarning'> = {},
): Sweep {
  const fail: Fail = (fault, code) => {
    throw new InputError(code ?? 'corrupt-file', `${name} is a Touchstone file, but ${fault}.`, {
      file: name,
    });
  };
  const sections = splitSections(name, pieces, fail);
  const { hashLines, keywords, data } = sections;
  const { numbers, lines } = data;
  const { unit, convert } = readOptions(hashLines, [lines[0], lines.at(-1)!], fail);
  if (keywords.has('mixed-mode order'))
    fail('it holds mixed-mode parameters. Save single-ended ones', 'unsupported');
  if (lines.length === 0) fail('it holds no network data');
  const ports = Number(
    keywords.get('number of ports') ?? EXTENSION.exec(name)?.[1] ?? portsFromLayout(data),
  );
  if (!(Number.isInteger(ports) && ports > 0))
    fail('its count of ports is not clear. End its name with .sNp, for N ports');
  checkLimit(`${name}: the count of numbers at one frequency`, 2 * ports ** 2, MAX_SAMPLE_NUMBERS);
  const { part, entries, byColumn } = matrixLayout(ports, sections, fail);
  const length = 1 + 2 * entries;
  const records = findRecords(data, length, ports === 2, fail);
  const promised = Number(keywords.get('number of frequencies') ?? records.length);
  if (promised !== records.length)
    fail(`it promises ${promised} frequencies and holds ${records.length}`);

  /** S(row, column) is what port `row` receives from port `column`. */
  function addRecord(matrix: Float64Array, start: number, weight: number): void {
    for (let row = 0, at = start + 1; row < ports; row++) {
      const end = part === 'lower' ? row + 1 : ports;
      for (let column = part === 'upper' ? row : 0; column < end; column++, at += 2) {
        const value = convert(numbers[at], numbers[at + 1]);
        const [place, mirrored] = [2 * (column * ports + row), 2 * (row * ports + column)];
        for (let i = 0; i < 2; i++) {
          matrix[(byColumn ? mirrored : place) + i] += weight * value[i];
          if (part !== 'full') matrix[mirrored + i] = matrix[place + i];
        }
      }
    }
  }

  const groups = byFrequency(data, records, unit);
  const values = new Float64Array(2 * groups.length * ports ** 2);
  groups.forEach(([, starts], f) => {
    const matrix = values.subarray(2 * f * ports ** 2);
    for (const start of starts) addRecord(matrix, start, 1 / starts.length);
  });
  const unequal = groups.filter(([, [first, ...others]]) =>
    others.some((start) =>
      numbers.subarray(start, start + length).some((value, i) => value !== numbers[first + i]),
    ),
  );
  if (unequal.length > 0) {
    const others = unequal.length > 1 ? ` and ${unequal.length - 1} more` : '';
    const message = `${name} repeats the frequency ${hertz(unequal[0][0])}${others} with other values. Their mean is used.`;
    warn(options, { code: 'repeated-frequency', message });
  }
  return { ports, frequencies: groups.map(([frequency]) => frequency), values };
}
