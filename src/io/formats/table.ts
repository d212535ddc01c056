// Data as a text table: a header, and then a row for each source, receiver and frequency.
import { InputError } from '../../core/errors.js';
import type { Labels } from '../parts/pattern.js';
import { ANTENNA_ROLES, type AntennaRole, type Site, sitesOf } from '../parts/sites.js';
import type { Reading } from '../read/options.js';
import { DecimalMarks, findDelimiter, parseNumber, splitCells } from './cells.js';
import { chooseColumns, type Fail, frequencyScale, hasBothFields } from './table-columns.js';
import { isLevel, unitFault, valueConverter } from './table-columns.js';
import { type Column, columnsOf, isHeader, type Role } from './table-header.js';

interface Row {
  line: number;
  labels: Labels;
  sites?: Partial<Record<AntennaRole, Site>>;
  /** Absent if it was not measured. */
  value?: number[];
}

interface Rows {
  rows: Row[];
  complex: boolean;
  /** The title of the frequencies, if it gives no unit. */
  unitless?: string;
}

export interface Table {
  hasBothFields: boolean;
  /** `variable` chooses among its fields. */
  read(options: Reading): Rows;
}

const HEADER_LINES = 200;
const MAX_HEADER_LENGTH = 4096;
const LINE_END = /\r\n|[\r\n\u0085\u2028]/;
const COMMENT = /^\s*(?:[#%!]|\/\/)(?![A-Z/0]+[!?A])/;
const NO_VALUE = /^(|-+|—|–|\.|n\/?a|#n\/a|null|none|\(?[+-]?nan([+-](0|nan)j\)?)?)$/i;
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
    if (hasNumber(titles) || !isHeader(columnsOf(titles))) continue;
    const below = titlesIn(lines[line + 1] ?? '', delimiter);
    const units = below.length === titles.length && !hasNumber(below) ? below : [];
    const columns = columnsOf(
      titles.map((title, i) =>
        units[i] ? `${title} (${units[i].replace(/^[([](.*)[)\]]$/, '$1')})` : title,
      ),
    );
    found = { columns, delimiter, line: line + Math.sign(units.length) };
  }
  return found;
}

function numberIn(cell: string, marks: DecimalMarks): ReturnType<typeof parseNumber> {
  const [, mark, space] = GROUPED.exec(cell) ?? [];
  const plain = (mark ?? space) ? cell.replaceAll(mark ?? space, '') : cell;
  marks.note(plain);
  return parseNumber(plain);
}

/** Gives each row its antenna's site, and a label that ranks it. `numbers` are [row][column]. */
function addSites(
  rows: Row[],
  role: AntennaRole,
  columns: Column[],
  numbers: number[][],
  fail: Fail,
): void {
  const keys = numbers.map(String);
  const distinct = new Map(keys.map((key, row) => [key, numbers[row]]));
  const sites = sitesOf(columns, [...distinct.values()], fail);
  const byKey = new Map([...distinct.keys()].map((key, i) => [key, sites?.[i]]));
  rows.forEach((row, i) => {
    row.labels[role] = numbers[i][0];
    if (sites) (row.sites ??= {})[role] = byKey.get(keys[i]);
  });
}

function readRows(name: string, lines: string[], header: Header, options: Reading): Rows {
  const fail: Fail = (code, fault, line) => {
    throw new InputError(code, `${name}: ${fault}.`, { file: name, line });
  };
  const { labels: numbering, coordinates, values } = chooseColumns(header.columns, options, fail);
  const labelColumns = [...numbering, ...coordinates];
  const frequency = numbering.find(({ role }) => role === 'frequency');
  const hertz = frequency ? frequencyScale(frequency) : 1;
  const valueOf = valueConverter(values);
  const marks = new DecimalMarks();
  const split = (text: string): string[] =>
    splitCells(text.replace(/\s#\s.*/, ''), header.delimiter);
  const isRow = (cells: string[]): boolean =>
    labelColumns.some(({ index }) => parseNumber(cells[index] ?? ''));
  const end = lines.findLastIndex((text) =>
    labelColumns.every(({ index }) => /\d/.test(split(text)[index] ?? '')),
  );
  const rows: Row[] = [];
  const places: number[][] = [];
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
      if (values.includes(column) && NO_VALUE.test(cell)) return [NaN];
      // A path of no transmission is −∞ dB.
      if (isLevel(column) && /^-inf(inity)?$/i.test(cell)) return [-Infinity];
      const value = numberIn(cell, marks) as number[] | undefined;
      const usable =
        value?.every(Number.isFinite) && (value.length === 1 || column.role === 'value');
      const fault = usable ? unitFault(column, value![0]) : 'needs to be a finite number';
      if (fault)
        fail(
          'bad-value',
          `"${cell.slice(0, 40)}" in line ${line}, under "${column.title}", ${fault}`,
          line,
        );
      return value!;
    };
    const labels: Labels = {};
    for (const column of numbering) labels[column.role as keyof Labels] = read(column)[0];
    if (frequency) labels.frequency = Number((hertz * labels.frequency!).toPrecision(12));
    places.push(coordinates.map((column) => read(column)[0]));
    const value = valueOf(values.map(read));
    rows.push({ line, labels, value: value.some(Number.isNaN) ? undefined : value });
  }
  if (!rows.some(({ value }) => value))
    fail('bad-shape', 'it has a header, and no row of numbers under it');
  marks.check(name, options);
  const complex = rows.some(({ value }) => value?.length === 2);
  if (complex) for (const { value } of rows) if (value) value[1] ??= 0;
  for (const role of ANTENNA_ROLES) {
    const isOwn = (_: unknown, i: number): boolean => coordinates[i].role === role;
    const own = coordinates.filter(isOwn);
    if (own.length > 0)
      addSites(
        rows,
        role,
        own,
        places.map((row) => row.filter(isOwn)),
        fail,
      );
  }
  return { rows, complex, unitless: frequency?.unit ? undefined : frequency?.title };
}

/** Undefined if the text has no such header. One that `mayBeFresnel` must have just one field or place its antennas, which those never do. */
export function parseTable(name: string, text: string, mayBeFresnel: boolean): Table | undefined {
  const lines = text.split(LINE_END);
  const header = findHeader(lines);
  const count = (role: Role): number =>
    header!.columns.filter((column) => column.role === role).length;
  const isPlaced = header?.columns.some(({ coordinate }) => coordinate);
  if (!header || (mayBeFresnel && !isPlaced && Math.max(count('real'), count('magnitude')) !== 1))
    return undefined;
  return {
    hasBothFields: hasBothFields(header.columns),
    read: (options) => readRows(name, lines, header, options),
  };
}
