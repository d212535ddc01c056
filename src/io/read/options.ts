// What the caller can say about a file that does not describe itself.
import { checkFrequencies, checkPositive } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import type { TaskOptions } from '../../core/types.js';

export interface ReadOptions extends Pick<TaskOptions, 'onWarning'> {
  /**
   * The array to read, such as "run1/field". "re+im" joins two real arrays. In a dataset,
   * "field,truth" names the media too.
   */
  variable?: string;
  /**
   * The axes as NumPy or MATLAB shows them: sample, frequency, source, receiver and part (re/im) for
   * data; sample, y and x for media. "source,receiver,sample/y,x,sample" names both in a dataset.
   */
  axes?: string | string[];
  /** The file's convention: "exp(-iwt)", which is ours and the default, or "exp(+iwt)". */
  timeConvention?: string;
  /** In the order of the data's frequency axis. Replaces the file's own. */
  frequencies?: number[];
  /** The receivers' radius, or Infinity for far-field data. Replaces the file's own. */
  radius?: number;
  /** The η of a white pixel in a PNG. Black is 0. */
  contrast?: number;
}

/** Names an option as both programs and the command line know it. */
export function optionName(option: keyof ReadOptions): string {
  const flag = option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return `the \`${option}\` option (--${flag})`;
}

export function badOption(option: keyof ReadOptions, problem: string): InputError {
  return new InputError('bad-option', `Check ${optionName(option)}: ${problem}.`, { option });
}

/** For a format whose conventions are fixed, where obeying an option would apply it twice. */
export function refuseOptions(
  options: ReadOptions,
  fixed: readonly (keyof ReadOptions)[],
  format: string,
): void {
  const given = fixed.find((option) => options[option] !== undefined);
  if (given) throw badOption(given, `${format}, which settles that. Leave the option out`);
}

/** Whether the file's complex values must be conjugated. */
export function isConjugated({ timeConvention = 'exp(-iwt)' }: ReadOptions): boolean {
  const spelling = String(timeConvention)
    .toLowerCase()
    .replace('−', '-')
    .replace(/^e(xp|\^|(?=[-+]))|[\s(){}*]|[ij]\*?(w|ω|omega)\*?t/g, '');
  if (['-', 'minus', 'negative', 'physics'].includes(spelling)) return false;
  if (['+', 'plus', 'positive', 'engineering'].includes(spelling)) return true;
  if (spelling === '' && /[ij]/.test(timeConvention)) return true;
  throw badOption('timeConvention', `"${timeConvention}" is neither exp(-iwt) nor exp(+iwt)`);
}

export function checkReadOptions(options: ReadOptions): void {
  const { frequencies, radius, contrast, variable } = options;
  if (frequencies !== undefined) checkFrequencies(frequencies);
  if (radius !== undefined && radius !== Infinity) checkPositive('radius', radius);
  if (contrast !== undefined && !(Number.isFinite(contrast) && contrast !== 0)) {
    throw badOption('contrast', `it must be a number other than 0, not ${contrast}`);
  }
  if (variable !== undefined && typeof variable !== 'string') {
    throw badOption('variable', 'it must be a string');
  }
  isConjugated(options);
}
