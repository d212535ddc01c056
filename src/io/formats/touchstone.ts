// Touchstone 1 and 2 files, in which network analysers save S-parameters.
import { InputError } from '../../core/errors.js';
import { polar } from '../../numerics/complex.js';
import { checkLimit, MAX_SAMPLE_NUMBERS } from '../limits.js';
import { parseNumber } from './cells.js';

export interface Sweep {
  ports: number;
  /** In hertz, ascending. */
  frequencies: number[];
  /** [frequency, port that sends, port that receives, re/im], in the file's convention exp(+iωt). */
  values: Float64Array;
}

const UNITS: Record<string, number> = { hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9, thz: 1e12 };
const FORMATS: Record<string, (a: number, b: number) => number[]> = {
  ri: (re, im) => [re, im],
  ma: (magnitude, degrees) => polar(magnitude, (Math.PI * degrees) / 180),
  db: (decibels, degrees) => polar(10 ** (decibels / 20), (Math.PI * degrees) / 180),
};
const OPTION_LINE =
  /^[ \t"]*#([ \t]*([kmgt]?hz|[syzgh]|ri|ma|db|r[ \t]*[\d.,e+-]+)\b)+[ \t"]*(!.*)?$/im;
const EXTENSION = /\.s(\d+)p$/i;
const SNIFFED_CHARACTERS = 2 ** 16;
/** A two-port file may end with noise parameters, five to a line. */
const NOISE_COLUMNS = 5;

export function looksLikeTouchstone(name: string, text: string): boolean {
  const start = text.slice(0, SNIFFED_CHARACTERS).replaceAll('\r', '\n');
  return EXTENSION.test(name) || OPTION_LINE.test(start) || /^\s*\[version\]/im.test(start);
}

interface DataLine {
  line: number;
  numbers: number[];
}

interface Sections {
  options?: string[];
  /** Version 2's keywords in lower case, with what follows each. */
  keywords: Map<string, string>;
  data: DataLine[];
}

type Fail = (fault: string, code?: 'unsupported') => never;

function readNumbers(content: string, line: number, fail: Fail): number[] {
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

function splitSections(text: string, fail: Fail): Sections {
  const sections: Sections = { keywords: new Map(), data: [] };
  let keyword = 'network data';
  for (const [index, raw] of text.split(/\r\n|[\r\n]/).entries()) {
    const content = raw.replace(/!.*/s, '').replaceAll('"', '').trim();
    const [, name, rest] = /^\[([^\]]*)\](.*)$/.exec(content) ?? [];
    if (name !== undefined) {
      const found = name
        .trim()
        .toLowerCase()
        .replace(/[\s_]+/g, ' ');
      if (keyword === 'begin information' && found !== 'end information') continue;
      sections.keywords.set((keyword = found), rest.trim().toLowerCase());
    } else if (content.startsWith('#')) {
      sections.options ??=
        content
          .slice(1)
          .toLowerCase()
          .match(/[a-z]+|[\d.][\d.,e+-]*/g) ?? [];
    } else if (/[^\s;,]/.test(content) && keyword === 'network data') {
      sections.data.push({ line: index + 1, numbers: readNumbers(content, index + 1, fail) });
    }
  }
  return sections;
}

function readOptionLine(words: string[] | undefined, fail: Fail) {
  if (!words) fail('it has no option line, such as "# GHz S RI R 50", to give its units');
  let [unit, convert] = [UNITS.ghz, FORMATS.ma];
  for (const word of words) {
    if (Object.hasOwn(UNITS, word)) unit = UNITS[word];
    else if (Object.hasOwn(FORMATS, word)) convert = FORMATS[word];
    else if (/^[yzgh]$/.test(word))
      fail(`it holds ${word.toUpperCase()}-parameters. Save it as S-parameters`, 'unsupported');
    else if (!/^([sr]|[\d.].*)$/.test(word)) fail(`its option line has the unknown word "${word}"`);
  }
  return { unit, convert };
}

/** Only a line that starts with a frequency has an odd count of numbers. */
function portsFromLayout(data: DataLine[]): number {
  const next = data.findIndex(({ numbers }, i) => i > 0 && numbers.length % 2 === 1);
  const count = data
    .slice(0, next < 0 ? undefined : next)
    .reduce((sum, { numbers }) => sum + numbers.length, 0);
  return Math.sqrt((count - 1) / 2);
}

/** [receives, sends] of each entry, in the file's order. S(i, j) is what port i receives from port j. */
function entryOrder(ports: number, { keywords }: Sections, fail: Fail): number[][] {
  const matrix = keywords.get('matrix format') ?? 'full';
  if (!['full', 'lower', 'upper'].includes(matrix)) fail(`its [Matrix Format] is "${matrix}"`);
  const order = keywords.get('two-port data order') ?? (keywords.has('version') ? '' : '21_12');
  if (ports === 2 && matrix === 'full' && !/^(12_21|21_12)$/.test(order))
    fail('it needs [Two-Port Data Order] 12_21 or 21_12');
  const all = Array.from({ length: ports ** 2 }, (_, i) => [Math.floor(i / ports), i % ports]);
  if (matrix !== 'full')
    return all.filter(([row, column]) => (matrix === 'lower' ? column <= row : column >= row));
  return ports === 2 && order === '21_12' ? all.map((entry) => entry.reverse()) : all;
}

/** Each is a frequency and then its entries, and starts a line. */
function splitRecords(data: DataLine[], length: number, twoPort: boolean, fail: Fail): DataLine[] {
  const records: DataLine[] = [];
  for (const { line, numbers } of data) {
    const last = records.at(-1);
    if (last && last.numbers.length < length) {
      for (const number of numbers) last.numbers.push(number);
    } else if (last && numbers[0] <= last.numbers[0]) {
      if (twoPort && numbers.length === NOISE_COLUMNS) break;
      fail(`the frequency ${numbers[0]} on line ${line} is not above the one before`);
    } else records.push({ line, numbers });
    const { numbers: held, line: first } = records.at(-1)!;
    if (held.length > length)
      fail(
        `the frequency on line ${first} has more than its ${length - 1} numbers by line ${line}. Check the count of ports`,
      );
  }
  const last = records.at(-1)!;
  if (last.numbers.length < length)
    fail(
      `it is truncated: the frequency on line ${last.line} has ${last.numbers.length - 1} of its ${length - 1} numbers`,
    );
  return records;
}

export function parseTouchstone(name: string, text: string): Sweep {
  const fail: Fail = (fault, code) => {
    throw new InputError(code ?? 'corrupt-file', `${name} is a Touchstone file, but ${fault}.`, {
      file: name,
    });
  };
  const sections = splitSections(text, fail);
  const { keywords, data } = sections;
  const { unit, convert } = readOptionLine(sections.options, fail);
  if (keywords.has('mixed-mode order'))
    fail('it holds mixed-mode parameters. Save single-ended ones', 'unsupported');
  if (data.length === 0) fail('it holds no network data');
  const ports = Number(
    keywords.get('number of ports') ?? EXTENSION.exec(name)?.[1] ?? portsFromLayout(data),
  );
  if (!(Number.isInteger(ports) && ports > 0))
    fail('its count of ports is not clear. End its name with .sNp, for N ports');
  checkLimit(
    `${name}: the count of numbers at one frequency`,
    ports ** 2,
    Math.min(text.length, MAX_SAMPLE_NUMBERS),
  );
  const entries = entryOrder(ports, sections, fail);
  const all = splitRecords(data, 1 + 2 * entries.length, ports === 2, fail);
  const promised = Number(keywords.get('number of frequencies') ?? all.length);
  if (promised !== all.length) fail(`it promises ${promised} frequencies and holds ${all.length}`);
  // A sweep may start at zero frequency, where there is no wave.
  const records = all.filter(({ numbers }) => numbers[0] !== 0);
  const values = new Float64Array(2 * records.length * ports ** 2);
  records.forEach(({ numbers }, f) =>
    entries.forEach(([receives, sends], i) => {
      const value = convert(numbers[1 + 2 * i], numbers[2 + 2 * i]);
      values.set(value, 2 * ((f * ports + sends) * ports + receives));
      if (entries.length < ports ** 2)
        values.set(value, 2 * ((f * ports + receives) * ports + sends));
    }),
  );
  const frequencies = records.map(({ numbers }) => Number((unit * numbers[0]).toPrecision(15)));
  return { ports, frequencies, values };
}
