// Data as a text table: a header, and then a row for each source, receiver and frequency.
import { InputError, type InputErrorCode } from '../../core/errors.js';
import { listed, optionName, optionValues } from '../../core/wording.js';
import { polar } from '../../numerics/complex.js';
import { LABELLED_AXES, type Labels } from '../parts/pattern.js';
import type { Reading } from '../read/options.js';
import { DecimalMarks, findDelimiter, parseNumber, splitCells } from './cells.js';
import { type Column, columnOf, columnsWith, isHeader, type Role } from './table-header.js';

export const TABLE_ADVICE =
  'A table of data needs a header such as "source,receiver,frequency (GHz),real,imag", or with "magnitude,phase (deg)"';

export interface Table {
  /** A row that has no value was not measured. */
  rows: { line: number; labels: Labels; value?: number[] }[];
  complex: boolean;
}

const HEADER_LINES = 200;
const MAX_HEADER_LENGTH = 4096;
const LINE_END = /\r\n|[\r\n\u0085\u2028]/;
const COMMENT = /^\s*(?:[#%!]|\/\/)(?![A-Z/0]+[!?A])/;
const NO_VALUE = /^(|-+|—|–|\.|n\/?a|#n\/a|null|none|[+-]?nan)$/i;
/** With one group only, a point or comma could be the decimal mark. */
const GROUPED = /^[+-]?\d{1,3}(?:([.,])\d{3}(?:\1\d{3})+|([\s'’_])\d{3}(?:\2\d{3})*)(?:[.,]\d+)?$/;

interface Header {
  columns: Column[];
  delimiter: string;
  /** Counted from 0. */
  line: number;
}

function titlesIn(line: string, delimiter: string): string[] {
  const text = line.replace(COMMENT, '');
  if (delimiter !== ' ') return splitCells(text, delimiter);
  return text.match(/"[^"]*"|[^\s([]+(\s*[([][^)\]]*[)\]])?|\S+/g) ?? [];
}

/** The last line above the numbers that names what a table needs. Units may stand in the line below it. */
function findHeader(lines: string[]): Header | undefined {
  const numeric = lines.filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const delimiter = numeric.length > 0 ? findDelimiter(numeric) : ',';
  const hasNumber = (cells: string[]): boolean => cells.some(parseNumber);
  let found: Header | undefined;
  for (const [line, text] of lines.slice(0, HEADER_LINES).entries()) {
    if (text.length > MAX_HEADER_LENGTH) break;
    if (line === found?.line) continue;
    const titles = titlesIn(text, delimiter);
    if (found && titles.filter(parseNumber).length > 2) break;
    if (hasNumber(titles) || !isHeader(titles.map(columnOf))) continue;
    const below = titlesIn(lines[line + 1] ?? '', delimiter);
    const units = below.length === titles.length && !hasNumber(below) ? below : [];
    const columns = titles.map((title, i) => columnOf(`${title} ${units[i] ?? ''}`.trim(), i));
    found = { columns, delimiter, line: line + Math.sign(units.length) };
  }
  return found;
}

type Fail = (code: InputErrorCode, fault: string, line?: number) => never;
type Chosen = Partial<Record<Role, Column>>;

const VALUE_FORMS: Role[][] = [
  ['real', 'imaginary'],
  ['magnitude', 'phase'],
  ['magnitude'],
  ['value'],
];

function chooseColumns({ columns }: Header, { variable, phaseless }: Reading, fail: Fail): Chosen {
  const titles = (some: Column[]): string =>
    listed(
      some.map(({ title }) => `"${title}"`),
      12,
    );
  const form = VALUE_FORMS.find((roles) =>
    roles.every((role) => columnsWith(columns, role).length > 0),
  );
  if (!form)
    fail(
      'ambiguous-file',
      `its columns ${titles(columns)} have no real and imaginary parts, and no magnitude. ${TABLE_ADVICE}`,
    );
  if (String(form) === 'magnitude' && !phaseless)
    fail(
      'ambiguous-file',
      `its columns ${titles(columns)} have no phase. If none was measured, give ${optionValues({ phaseless: true })}`,
    );
  const entries = [...LABELLED_AXES, ...form].flatMap((role) => {
    const isValue = form.includes(role);
    const candidates = columnsWith(columns, role, isValue ? variable : undefined);
    if (candidates.length < 2) return candidates.map((column) => [role, column]);
    const advice = isValue
      ? `Give a word of the right one as ${optionName('variable')}`
      : 'Rename all but one';
    fail(
      'ambiguous-file',
      `its columns ${titles(candidates)} could each be the ${role}. ${advice}`,
    );
  });
  return Object.fromEntries(entries);
}

function numberIn(cell: string, marks: DecimalMarks): ReturnType<typeof parseNumber> {
  const [, mark, space] = GROUPED.exec(cell) ?? [];
  const plain = (mark ?? space) ? cell.replaceAll(mark ?? space, '') : cell;
  marks.note(plain);
  return parseNumber(plain);
}

function valueOf({ real, magnitude, phase }: Chosen, [first, second]: number[][]): number[] {
  if (real) return [first[0], second[0]];
  if (!magnitude) return first;
  const size = magnitude.inDecibels ? 10 ** (first[0] / 20) : first[0];
  return phase ? polar(size, second[0] * (phase.scale ?? 1)) : [size];
}

/** A number that cannot be in the unit that its column leaves unsaid. */
function unitFault({ role, title, scale, inDecibels }: Column, [value]: number[]): string | false {
  if (role === 'magnitude' && !inDecibels && value < 0)
    return `is below zero. If it is in decibels, name the column "${title} (dB)"`;
  return (
    role === 'phase' &&
    !scale &&
    Math.abs(value) > 2.001 * Math.PI &&
    `is over 2π. Name the column "${title} (deg)" or "${title} (rad)"`
  );
}

function readRows(name: string, lines: string[], header: Header, options: Reading): Table {
  const fail: Fail = (code, fault, line) => {
    throw new InputError(code, `${name}: ${fault}.`, { file: name, line });
  };
  const chosen = chooseColumns(header, options, fail);
  const axes = LABELLED_AXES.filter((axis) => chosen[axis]);
  const [labelColumns, valueColumns] = [axes, VALUE_FORMS.flat()].map((roles) =>
    [...new Set(roles)].flatMap((role) => chosen[role] ?? []),
  );
  const marks = new DecimalMarks();
  const split = (text: string): string[] =>
    splitCells(text.replace(/\s#\s.*/, ''), header.delimiter);
  const isRow = (cells: string[]): boolean =>
    labelColumns.some(({ index }) => parseNumber(cells[index] ?? ''));
  const end = lines.findLastIndex((text) =>
    labelColumns.every(({ index }) => /\d/.test(split(text)[index] ?? '')),
  );
  const rows: Table['rows'] = [];
  for (let at = header.line + 1; at < lines.length; at++) {
    const [cells, line] = [split(lines[at]), at + 1];
    // Blank lines, rules, repeated headers and footers have no labels.
    if (COMMENT.test(lines[at]) || !isRow(cells)) continue;
    if (at > end && !parseNumber(cells[labelColumns[0].index] ?? '')) continue;
    const filled = cells.findLastIndex(Boolean) + 1;
    if (
      filled > header.columns.length ||
      (header.delimiter === ' ' && filled < header.columns.length)
    )
      fail(
        'bad-shape',
        `line ${line} has ${filled} values under ${header.columns.length} titles`,
        line,
      );
    const read = (column: Column): number[] => {
      const cell = cells[column.index];
      if (cell === undefined)
        fail('corrupt-file', `line ${line} ends before "${column.title}"`, line);
      if (valueColumns.includes(column) && NO_VALUE.test(cell)) return [NaN];
      // A path of no transmission is −∞ dB.
      if (column.inDecibels && /^-inf(inity)?$/i.test(cell)) return [-Infinity];
      const value = numberIn(cell, marks) as number[] | undefined;
      const usable =
        value?.every(Number.isFinite) && (value.length === 1 || column.role === 'value');
      const fault = usable ? unitFault(column, value!) : 'needs to be a finite number';
      if (fault)
        fail(
          'bad-value',
          `"${cell.slice(0, 40)}" in line ${line}, under "${column.title}", ${fault}`,
          line,
        );
      return value!;
    };
    const labels: Labels = Object.fromEntries(
      axes.map((axis, i) => [axis, read(labelColumns[i])[0]]),
    );
    if (chosen.frequency)
      labels.frequency = Number(
        (labels.frequency! * (chosen.frequency.scale ?? 1)).toPrecision(12),
      );
    const value = valueOf(chosen, valueColumns.map(read));
    rows.push({ line, labels, value: value.some(Number.isNaN) ? undefined : value });
  }
  if (!rows.some(({ value }) => value))
    fail('bad-shape', 'it has a header, and no row of numbers under it');
  marks.check(name, options);
  const complex = rows.some(({ value }) => value?.length === 2);
  if (complex) for (const { value } of rows) if (value) value[1] ??= 0;
  return { rows, complex };
}

/** Undefined if the text has no such header. One that `mayBeFresnel` must have just one field, which those never do. */
export function parseTable(
  name: string,
  text: string,
  mayBeFresnel: boolean,
  options: Reading,
): Table | undefined {
  const lines = text.split(LINE_END);
  const header = findHeader(lines);
  const count = (role: Role): number =>
    header!.columns.filter((column) => column.role === role).length;
  if (!header || (mayBeFresnel && Math.max(count('real'), count('magnitude')) !== 1))
    return undefined;
  return readRows(name, lines, header, options);
}
