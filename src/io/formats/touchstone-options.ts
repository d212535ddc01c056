// A Touchstone file's option line, told apart from remarks that also start with #.
import { polar } from '../../numerics/complex.js';

export type Fail = (fault: string, code?: 'unsupported') => never;

/** A line that starts with #. */
export interface HashLine {
  line: number;
  text: string;
}

const UNITS: Record<string, number> = { hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9, thz: 1e12 };
const FORMATS: Record<string, (a: number, b: number) => number[]> = {
  ri: (re, im) => [re, im],
  ma: (magnitude, degrees) => polar(magnitude, (Math.PI * degrees) / 180),
  db: (decibels, degrees) => polar(10 ** (decibels / 20), (Math.PI * degrees) / 180),
};
const WORDS = {
  unit: Object.keys(UNITS),
  format: Object.keys(FORMATS),
  parameter: [...'syzgh'],
  reference: ['r'],
};
const DEFAULTS = { unit: 'ghz', format: 'ma', parameter: 's', reference: 'r' };
/** The reference impedance may be complex. It only scales the antennas' gains, so it is not used. */
const IMPEDANCE = /^([\d.]|[ij]$|ohms?$)/;

type Field = keyof typeof WORDS;
const FIELDS = Object.keys(WORDS) as Field[];

interface Stated extends HashLine {
  fields: Partial<Record<Field, string>>;
  /** The first word that no option line has. It makes the line a remark. */
  unknown?: string;
}

function statedIn({ line, text }: HashLine): Stated {
  const fields: Stated['fields'] = {};
  const words = text.toLowerCase().match(/[a-z]+|[\d.]+(e[+-]?\d+)?/g) ?? [];
  const [unknown] = words.filter((word, i) => {
    const field = FIELDS.find((name) => WORDS[name].includes(word));
    if (field) return (fields[field] ??= word) !== word;
    return i === 0 || !IMPEDANCE.test(word);
  });
  return { line, text, fields, unknown };
}

const fieldCount = ({ fields }: Stated): number => Object.keys(fields).length;
const quoted = ({ line, text }: HashLine): string => `line ${line}, "${text.slice(0, 40)}",`;

/** `dataLines` are the first and the last line of data. */
export function readOptions(
  lines: HashLine[],
  dataLines: number[],
  fail: Fail,
): { unit: number; convert: (typeof FORMATS)[string] } {
  const stated = lines.map(statedIn);
  const candidates = stated.filter(({ unknown }) => !unknown);
  // By the standard the first counts, but a remark such as "#" or "# GHz" may stand before it.
  const [chosen] = candidates.toSorted((a, b) => fieldCount(b) - fieldCount(a));
  const remarks = stated.filter(({ unknown }) => unknown);
  const [remark] = remarks.toSorted((a, b) => fieldCount(b) - fieldCount(a));
  if (remark && (!chosen || fieldCount(chosen) < Math.max(1, fieldCount(remark))))
    fail(`${quoted(remark)} is no option line: it has the unknown word "${remark.unknown}"`);
  if (!chosen) fail('it has no option line, such as "# GHz S RI R 50", to give its units');
  const options = { ...DEFAULTS, ...chosen.fields };
  const rival = candidates.find(
    ({ line, fields }) =>
      (line < chosen.line || (line > dataLines[0] && line < dataLines[1])) &&
      FIELDS.some((field) => (fields[field] ?? options[field]) !== options[field]),
  );
  if (rival) fail(`${quoted(rival)} and ${quoted(chosen)} give different options. Keep one`);
  const { unit, format, parameter } = options;
  if (parameter !== 's')
    fail(`it holds ${parameter.toUpperCase()}-parameters. Save it as S-parameters`, 'unsupported');
  return { unit: UNITS[unit], convert: FORMATS[format] };
}
