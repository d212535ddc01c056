// Lines of delimited text as cells, and cells as numbers.
import Papa from 'papaparse';
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';

/** In order of preference. A space stands for any run of white space. */
const DELIMITERS = [';', '\t', '|', ',', ' '];
const SNIFFED_LINES = 64;
const MAX_NUMBER_LENGTH = 400;
const UNSIGNED = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const REAL = /* @__PURE__ */ new RegExp(`^[+-]?${UNSIGNED}$`);
const COMPLEX = /* @__PURE__ */ new RegExp(
  `^\\(?([+-]?${UNSIGNED}) ?([+-]) ?(-?${UNSIGNED})[ij]\\)?$`,
);
/** Python leaves out a real part of zero. */
const IMAGINARY = /* @__PURE__ */ new RegExp(`^\\(?([+-]?${UNSIGNED})[ij]\\)?$`);

const parsers: Record<string, Papa.Parser> = {};

export function splitCells(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return (line.match(/"[^"]*"|\S+/g) ?? []).map(unquote);
  parsers[delimiter] ??= new Papa.Parser({ delimiter, newline: '\n' });
  const [cells = ['']]: string[][] = parsers[delimiter].parse(line, 0, false).data;
  return cells.map(unquote);
}

/** Also takes off the ="…" and the apostrophe with which spreadsheets mark text. */
function unquote(cell: string): string {
  const trimmed = cell.trim();
  if (!`="'`.includes(trimmed[0])) return trimmed;
  return trimmed.replace(/^=?"(.*)"$|^'(.*?)'?$/, '$1$2').trim();
}

/** Takes either decimal mark, Fortran's D, percentages, and MATLAB's and NumPy's complex numbers. */
export function parseNumber(cell: string): [re: number, im?: number] | undefined {
  if (cell.length > MAX_NUMBER_LENGTH) return undefined;
  if (REAL.test(cell)) return [Number(cell)];
  const plain = cell
    .replace(/[－-９]/g, (wide) => wide.normalize('NFKC'))
    .toLowerCase()
    .replace(/[−–]/g, '-')
    .replaceAll(',', '.')
    .replaceAll('d', 'e');
  const digits = plain.replace(/\s?%$/, '');
  if (REAL.test(digits)) return [Number(digits) / (digits === plain ? 1 : 100)];
  if (/^[+-]?(nan|inf|infinity)$/.test(plain)) return [NaN];
  if (/^\(?(nan[+-].*|.*nan)[ij]\)?$/.test(plain)) return [NaN, NaN];
  const [, alone] = IMAGINARY.exec(plain) ?? [];
  if (alone) return [0, Number(alone)];
  const [, re, sign, im] = COMPLEX.exec(plain) ?? [];
  return re ? [Number(re), Number(im) * Number(`${sign}1`)] : undefined;
}

/** Real numbers in a text such as "0.75", "inf" or "[0.5, 1, 2]". The decimal mark is a point. */
export function parseNumberList(text: string): number[] | undefined {
  const list = text.trim().replace(/^[[(]\s*(.*?)[\s,]*[\])]$/s, '$1');
  // "0,75" could be one number or two.
  if (/^[+-]?\d+,\d+$/.test(list)) return undefined;
  const numbers = list.split(/\s*[,;]\s*|\s+/).map((cell) => {
    if (/^\+?inf(inity)?$/i.test(cell)) return Infinity;
    return cell.length <= MAX_NUMBER_LENGTH && REAL.test(cell) ? Number(cell) : NaN;
  });
  return numbers.includes(NaN) ? undefined : numbers;
}

/** The delimiter under which the most cells are numbers and the fewest are anything else. */
export function findDelimiter(lines: string[]): string {
  const step = Math.ceil(lines.length / SNIFFED_LINES);
  const sniffed = lines.filter((_, i) => i % step === 0);
  const scores = DELIMITERS.map((delimiter) =>
    sniffed.reduce((score, line) => {
      const cells = splitCells(line, delimiter).filter(Boolean);
      return score + Math.max(0, 2 * cells.filter(parseNumber).length - cells.length);
    }, 0),
  );
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** The first cell with each decimal mark. Marks are always decimal, but a comma may look otherwise. */
export class DecimalMarks {
  private comma?: string;
  private point?: string;
  private likeThousands = true;

  note(cell: string): void {
    if (cell.includes('.')) this.point ??= cell;
    if (!cell.includes(',')) return;
    this.comma ??= cell;
    this.likeThousands &&= /^-?[1-9]\d{0,2},\d{3}$/.test(cell);
  }

  check(name: string, options: TaskOptions): void {
    const { comma, point } = this;
    if (comma && point) {
      const fault = `it mixes decimal marks, as in "${comma}" and "${point}". Save it with one mark and no thousands separator`;
      throw new InputError('ambiguous-file', `${name}: ${fault}.`, { file: name });
    }
    if (!comma || !this.likeThousands) return;
    warn(options, {
      code: 'decimal-comma',
      message: `${name}: reading "${comma}" as ${parseNumber(comma)?.[0]}. If the comma separates thousands, save the file without it.`,
    });
  }
}
