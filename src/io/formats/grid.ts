// A medium as a square grid of numbers in text. The first row is y = 0, as numpy.savetxt writes it.
import { InputError, type InputErrorCode } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';
import { gridArray, type StoredArray } from '../arrays/stored.js';
import { checkLimit, MAX_SIDE } from '../limits.js';
import { findDelimiter, parseNumber, splitCells } from './cells.js';

/** Room for titles, and for a blank line after each row. */
const MAX_LINES = 4 * MAX_SIDE;
const MAX_LINE_LENGTH = 64 * MAX_SIDE;

interface Row {
  /** Counted from 1. */
  line: number;
  cells: string[];
}

/** The rows of the grid, and how many cells at the start of each are not values. */
interface Table {
  name: string;
  rows: Row[];
  margin: number;
}

function failure(name: string, code: InputErrorCode, fault: string, line?: number): InputError {
  return new InputError(code, `${name}: ${fault}.`, { file: name, line });
}

function readRows(name: string, text: string): Row[] {
  const lines = text.split(/\r\n|[\r\n\u0085\u2028]/, MAX_LINES + 1).map((content) => {
    checkLimit(`${name}: the length of a line`, content.length, MAX_LINE_LENGTH);
    return content.replace(/^\s*[#%](?![A-Z/0]+[!?A]).*|\s#\s.*/, '');
  });
  if (lines.length > MAX_LINES) throw failure(name, 'too-large', `it has over ${MAX_LINES} lines`);
  const delimiter = findDelimiter(lines.filter((content) => /\d/.test(content)));
  return lines.flatMap((content, i) => {
    const cells = splitCells(content, delimiter);
    cells.length = cells.findLastIndex(Boolean) + 1;
    return cells.length ? [{ line: i + 1, cells }] : [];
  });
}

function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

/** Drops titles and footers: the lines at either end with few numbers. */
function findGrid(rows: Row[]): Row[] {
  const counts = rows.map(({ cells }) => cells.filter(parseNumber).length);
  const usual = median(counts.filter((count) => count > 1));
  const inGrid = counts.map((count) => 2 * count > usual);
  return inGrid.includes(true)
    ? rows.slice(inGrid.indexOf(true), inGrid.lastIndexOf(true) + 1)
    : [];
}

const valueOf = (cell = ''): number => parseNumber(cell)?.[0] ?? NaN;

/** 1 if the cells rise in equal steps, -1 if they fall, and 0 if they cannot be coordinates. */
function direction(cells: string[]): number {
  const values = cells.map(valueOf);
  const step = (values.at(-1)! - values[0]) / (values.length - 1);
  const even = values.every((value, i) => Math.abs((value - values[0]) / step - i) < 0.1);
  return even ? Math.sign(step) : 0;
}

/** Takes off blank columns and the labels of rows and columns. Falling labels turn their axis round. */
function removeLabels(name: string, grid: Row[]): Table {
  // Whatever lies to the right of every number is a remark.
  const end = Math.max(...grid.map(({ cells }) => cells.findLastIndex(parseNumber))) + 1;
  let rows = grid.map(({ line, cells }) => ({ line, cells: cells.slice(0, end) }));
  let margin = Math.min(...grid.map(({ cells }) => cells.findIndex(Boolean)));
  const column = (from = 0): string[] => rows.slice(from).map(({ cells }) => cells[margin] ?? '');
  if (column().every((cell) => !parseNumber(cell))) margin++;
  const width = median(rows.map(({ cells }) => cells.length)) - margin;
  const top = rows[0].cells.slice(margin);
  const counts = (cells: string[]): boolean => {
    const first = valueOf(cells[0]);
    return (first === 0 || first === 1) && cells.every((cell, i) => valueOf(cell) === first + i);
  };
  const [across, down] = [direction(top.slice(1)), direction(column(1))];
  if (!parseNumber(top[0] ?? '') && across && down && top.length === width) {
    rows = rows.slice(1);
    margin++;
    if (down < 0) rows.reverse();
    if (across < 0) {
      for (const { cells } of rows) cells.push(...cells.splice(margin).reverse());
    }
  } else if (rows.length === width + 1 && top.length === width && counts(top)) {
    rows = rows.slice(1);
  } else if (width === rows.length + 1 && counts(column())) {
    margin++;
  }
  return { name, rows, margin };
}

function checkCells({ name, rows, margin }: Table): void {
  const width = median(rows.map(({ cells }) => cells.length));
  for (const { line, cells } of rows) {
    for (let i = margin; i < cells.length; i++) {
      const value = parseNumber(cells[i]);
      if (value?.every((part) => Number.isFinite(Math.fround(part!)))) continue;
      const found = cells[i] ? `holds "${cells[i].slice(0, 40)}"` : 'is empty';
      const fault = `line ${line}, column ${i + 1} ${found}, and needs a finite number`;
      throw failure(name, value ? 'not-finite' : 'bad-value', fault, line);
    }
    if (cells.length === width) continue;
    const fault = `line ${line} has ${cells.length - margin} values where others have ${width - margin}`;
    throw failure(name, 'bad-shape', fault, line);
  }
  if (rows.length === width - margin) return;
  const lines = rows.map(({ line }) => line);
  throw failure(
    name,
    'bad-shape',
    `lines ${Math.min(...lines)} to ${Math.max(...lines)} hold ${rows.length} rows of ${width - margin} values, and a medium is square`,
  );
}

/** Marks are always decimal. Says so where they could be separating thousands. */
function checkMarks({ name, rows, margin }: Table, options: TaskOptions): void {
  const cells = rows.flatMap((row) => row.cells.slice(margin));
  const withComma = cells.filter((cell) => cell.includes(','));
  if (withComma.length === 0) return;
  const withPoint = cells.find((cell) => cell.includes('.'));
  if (withPoint) {
    const fault = `it mixes decimal marks, as in "${withComma[0]}" and "${withPoint}". Save it with one mark and no thousands separator`;
    throw failure(name, 'ambiguous-file', fault);
  }
  if (!withComma.every((cell) => /^-?[1-9]\d{0,2},\d{3}$/.test(cell))) return;
  warn(options, {
    code: 'decimal-comma',
    message: `${name}: reading "${withComma[0]}" as ${valueOf(withComma[0])}. If the comma separates thousands, save the file without it.`,
  });
}

/** Undefined if no line of the text holds a row of numbers. */
export function parseGrid(
  name: string,
  text: string,
  options: TaskOptions,
): StoredArray | undefined {
  const grid = findGrid(readRows(name, text));
  if (grid.length === 0) return undefined;
  const table = removeLabels(name, grid);
  checkCells(table);
  checkMarks(table, options);
  const numbers = table.rows.flatMap(({ cells }) => cells.slice(table.margin).map(parseNumber));
  const complex = numbers.some((number) => number!.length === 2);
  const values = numbers.flatMap((number) =>
    complex ? [number![0], number![1] ?? 0] : number![0],
  );
  return gridArray(table.rows.length, complex, () => Float32Array.from(values));
}
