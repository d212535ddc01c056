// Splits the text of a Fresnel file into its header and its rows of seven numbers.
import { InputError } from '../../core/errors.js';

export interface Row {
  /** Counted from 1, as are `view` and `receiver`. */
  line: number;
  view: number;
  receiver: number;
  gigahertz: number;
  /** Total re, total im, incident re, incident im, in the file's time convention exp(+iωt). */
  fields: number[];
}

const COLUMNS = 7;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const SNIFFED_CHARACTERS = 2 ** 16;

const splitLines = (text: string): string[] => text.split(/\r\n|[\r\n\u0085\u2028]/);
const toNumber = (cell: string): number =>
  NUMBER.test(cell) ? Number(cell.replace(/d/i, 'e')) : NaN;
const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 1 && value <= 360;
const startsWithNumber = (cells: string[]): boolean => /^[+-]?\.?\d/.test(cells[0] ?? '');

/** Commas are decimal marks where something else already separates seven cells. */
function splitCells(line: string): string[] {
  const bare = line.replace(/[#%].*/, '').replaceAll('\u2212', '-');
  const cells = bare.match(/[^\s;|"']+/g) ?? [];
  if (cells.length === COLUMNS && !cells[0].endsWith(',')) {
    return cells.map((cell) => cell.replace(',', '.'));
  }
  const quoted = bare.match(/"[^"]*"|[^\s;,"']+/g) ?? [];
  return quoted.map((cell) => cell.replaceAll('"', '').replace(',', '.').trim()).filter(Boolean);
}

/** What keeps these cells from being a row, if anything. */
function faultOf(cells: string[]): string | undefined {
  if (cells.length !== COLUMNS) return `has ${cells.length} columns instead of ${COLUMNS}`;
  const values = cells.map(toNumber);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) return `has "${cells[bad].slice(0, 40)}" in column ${bad + 1}, not a finite number`;
  if (!isIndex(values[0]) || !isIndex(values[1])) {
    return `starts with ${values[0]} and ${values[1]}, not view and receiver numbers from 1 to 360`;
  }
  if (values[2] < 0.1 || values[2] > 100) return `has a frequency of ${values[2]}, not one in GHz`;
  return undefined;
}

/** Whether `text`, or its beginning, is an Institut Fresnel 2D data file. */
export function looksLikeFresnel(text: string): boolean {
  const start = text.slice(0, SNIFFED_CHARACTERS);
  const numeric = splitLines(start).map(splitCells).filter(startsWithNumber);
  const rows = numeric.filter((cells) => !faultOf(cells)).length;
  // More rows than columns, which rules out a square grid of small numbers.
  return rows > (/fresnel/i.test(start) ? 0 : COLUMNS) && 2 * rows > numeric.length;
}

/** A cut inside the last number leaves a valid one, but of another width than those above it. */
function endsMidNumber(lines: string[]): boolean {
  if (!/[\d.]$/.test(lines.at(-1) ?? '')) return false;
  const widths = lines
    .slice(-50)
    .map((line) => splitCells(line).at(-1)?.replace(/^[+-]/, '').length);
  const last = widths.pop() ?? 0;
  return widths.every((width) => width === widths[0]) && last < (widths[0] ?? 0);
}

export function corrupt(subject: string, fault: string, line?: number): InputError {
  return new InputError('corrupt-file', `${subject}: ${fault}.`, line ? { line } : {});
}

export interface Table {
  header: string[];
  rows: Row[];
  /** What is wrong with the last header line that resembles a row: it may be a damaged first row. */
  doubt?: string;
}

/** Lines of text between rows are passed over: the caller checks that no row is missing. */
export function readRows(text: string, subject: string): Table {
  const lines = splitLines(text);
  const header: string[] = [];
  const rows: Row[] = [];
  let doubt: string | undefined;
  for (const [index, content] of lines.entries()) {
    const line = index + 1;
    const cells = splitCells(content);
    const fault = faultOf(cells);
    if (!fault) {
      const [view, receiver, gigahertz, ...fields] = cells.map(toNumber);
      rows.push({ line, view, receiver, gigahertz, fields });
    } else if (rows.length === 0) {
      header.push(content);
      if (cells.filter((cell) => NUMBER.test(cell)).length > COLUMNS / 2)
        doubt = `line ${line} ${fault}`;
    } else if (startsWithNumber(cells)) {
      const hint = line === lines.length ? '. The file looks truncated' : '';
      throw corrupt(subject, `line ${line} ${fault}${hint}`, line);
    }
  }
  if (rows.length === 0) {
    throw corrupt(subject, 'no line holds a view, a receiver, a frequency and four field values');
  }
  if (rows.at(-1)?.line === lines.length && endsMidNumber(lines)) {
    throw corrupt(subject, `it is truncated inside the last number of line ${lines.length}`);
  }
  return { header, rows, doubt };
}
