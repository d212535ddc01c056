// A medium as a square grid of numbers in text. The first row is y = 0, as numpy.savetxt writes it.
import { InputError, type InputErrorCode } from '../../core/errors.js';
import type { TaskOptions } from '../../core/types.js';
import { median } from '../../numerics/vectors.js';
import { interleave } from '../arrays/elements.js';
import { gridArray, type StoredArray } from '../arrays/stored.js';
import { checkLimit, MAX_SIDE } from '../limits.js';
import { DecimalMarks, findDelimiter, parseNumber, splitCells } from './cells.js';

/** Room for titles, and for a blank line after each row. */
const MAX_LINES = 4 * MAX_SIDE;
const MAX_LINE_LENGTH = 64 * MAX_SIDE;
const LABEL_ADVICE =
  'If the first row and column are coordinates, each must be numbers in equal steps';

/** Only a summary is kept, since all the cells of a large grid would take gigabytes. */
interface Row {
  /** Counted from 1. */
  line: number;
  /** Splits the line again. */
  cells(): string[];
  /** Of the cells, without the empty ones at the end. */
  length: number;
  numbers: number;
  lastNumber: number;
  firstFilled: number;
  /** The cell at `firstFilled`, and the next. */
  start: string[];
}

/** The rows of the grid, and how many cells at the start of each are not values. */
interface Table {
  name: string;
  rows: Row[];
  margin: number;
  /** Where the values of each row end. */
  end: number;
  /** The columns run from the highest x to the lowest. */
  mirrored: boolean;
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
    const length = cells.findLastIndex(Boolean) + 1;
    if (length === 0) return [];
    const numbers = cells.filter(parseNumber).length;
    // One number may be the row's label.
    if (numbers > MAX_SIDE + 1)
      checkLimit(`${name}: the side of the grid, in line ${i + 1},`, numbers, MAX_SIDE);
    const firstFilled = cells.findIndex(Boolean);
    return {
      line: i + 1,
      cells: () => splitCells(content, delimiter).slice(0, length),
      length,
      numbers,
      lastNumber: cells.findLastIndex(parseNumber),
      firstFilled,
      start: cells.slice(firstFilled, firstFilled + 2),
    };
  });
}

function usualLength(rows: Row[], end: number): number {
  return median(rows.map(({ length }) => Math.min(length, end)));
}

/** Drops titles and footers: the lines at either end with few numbers. */
function findGrid(rows: Row[]): Row[] {
  const counts = rows.map(({ numbers }) => numbers);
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
  const end = Math.max(...grid.map(({ lastNumber }) => lastNumber)) + 1;
  let rows = [...grid];
  let margin = Math.min(...grid.map(({ firstFilled }) => firstFilled));
  let mirrored = false;
  const column = (from = 0): string[] =>
    rows.slice(from).map(({ start, firstFilled }) => start[margin - firstFilled] ?? '');
  if (column().every((cell) => !parseNumber(cell))) margin++;
  const width = usualLength(rows, end) - margin;
  const top = rows[0].cells().slice(margin, end);
  const counts = (cells: string[]): boolean => {
    const first = valueOf(cells[0]);
    return (first === 0 || first === 1) && cells.every((cell, i) => valueOf(cell) === first + i);
  };
  const [across, down] = [direction(top.slice(1)), direction(column(1))];
  if (!parseNumber(top[0] ?? '') && across && down && top.length === width) {
    rows = rows.slice(1);
    margin++;
    if (down < 0) rows.reverse();
    mirrored = across < 0;
  } else if (rows.length === width + 1 && top.length === width && counts(top)) {
    rows = rows.slice(1);
  } else if (width === rows.length + 1 && counts(column())) {
    margin++;
  } else if (top[0] && !parseNumber(top[0]) && (across || down)) {
    const { line } = rows[0];
    const fault = `line ${line}, column ${margin + 1} holds "${top[0].slice(0, 40)}", and needs a finite number. ${LABEL_ADVICE}`;
    throw failure(name, 'bad-value', fault, line);
  }
  return { name, rows, margin, end, mirrored };
}

function cellValue(name: string, cell: string, line: number, column: number): [number, number?] {
  const value = parseNumber(cell);
  if (value?.every((part) => Number.isFinite(Math.fround(part!)))) return value;
  const found = cell ? `holds "${cell.slice(0, 40)}"` : 'is empty';
  const fault = `line ${line}, column ${column} ${found}, and needs a finite number`;
  throw failure(name, value ? 'not-finite' : 'bad-value', fault, line);
}

/** [row, column], with re/im last if any value is complex. */
function readValues({ name, rows, margin, end, mirrored }: Table, options: TaskOptions) {
  const width = usualLength(rows, end) - margin;
  checkLimit(`${name}: the side of the grid`, width, MAX_SIDE);
  const real = new Float32Array(rows.length * width);
  let imaginary: Float32Array | undefined;
  const marks = new DecimalMarks();
  rows.forEach(({ line, cells }, y) => {
    const values = cells().slice(margin, end);
    values.forEach((cell, x) => {
      const [re, im] = cellValue(name, cell, line, margin + x + 1);
      const node = y * width + (mirrored ? width - 1 - x : x);
      real[node] = re;
      if (im !== undefined) (imaginary ??= new Float32Array(real.length))[node] = im;
      marks.note(cell);
    });
    if (values.length === width) return;
    const fault = `line ${line} has ${values.length} values where others have ${width}`;
    throw failure(name, 'bad-shape', fault, line);
  });
  marks.check(name, options);
  const read = (): Float32Array =>
    (imaginary ? interleave(real, imaginary) : real.slice()) as Float32Array;
  return { width, complex: !!imaginary, read };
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
  // The cells are read first, since a bad one is the likelier cause of an odd shape.
  const { width, complex, read } = readValues(table, options);
  const lines = table.rows.map(({ line }) => line);
  if (lines.length === width) return gridArray(width, complex, read);
  const fault = `lines ${Math.min(...lines)} to ${Math.max(...lines)} hold ${lines.length} rows of ${width} values, and a medium is square`;
  throw failure(
    name,
    'bad-shape',
    width === lines.length + 1 ? `${fault}. ${LABEL_ADVICE}` : fault,
  );
}

/** Data as bare rows of values, as `numpy.savetxt` writes them. Undefined if there are none. */
export function parseMatrix(
  name: string,
  text: string,
  options: TaskOptions,
): StoredArray | undefined {
  const rows = findGrid(readRows(name, text));
  if (rows.length === 0) return undefined;
  const margin = Math.min(...rows.map(({ firstFilled }) => firstFilled));
  const end = Math.max(...rows.map(({ lastNumber }) => lastNumber)) + 1;
  const { width, complex, read } = readValues(
    { name, rows, margin, end, mirrored: false },
    options,
  );
  return {
    ...gridArray(width, complex, read),
    name: 'data',
    shape: [rows.length, width],
    axes: undefined,
  };
}
