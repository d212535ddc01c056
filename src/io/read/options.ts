// What the caller can say about a file that does not describe itself.
import { checkFrequencies, checkPositive } from '../../core/checks.js';
import { badOption, type InputError } from '../../core/errors.js';
import type { Measurement, Medium, RigDescription, TaskOptions } from '../../core/types.js';
import { refuseUnknownOptions } from '../../core/unknown-options.js';
import { optionName } from '../../core/wording.js';
import type { Quantity } from '../../inverse/quantity.js';
import { CALIBRATION_OPTIONS, type CalibrationOptions } from '../../measurement/calibrate.js';
import { isConjugated } from '../../measurement/convention.js';
import { RIG_STATEMENTS, type RigStatements } from '../../measurement/statements.js';
import type { FileInput } from '../bytes/source.js';

/** `File` is what stands for a file: its bytes, or in Node its path. */
export interface ReadOptions<File = FileInput>
  extends
    Pick<TaskOptions, 'onWarning'>,
    Omit<CalibrationOptions, 'empty' | 'known'>,
    RigStatements {
  /** Replaces the file's own geometry. Without sources and receivers, it changes only what it gives. */
  rig?: Partial<RigDescription> | File;
  /** The same measurement without the object, which is read with the same options. Both hold total fields. */
  empty?: Measurement | File;
  /** The empty measurement's array, in the `empty` file or else in the data's own. It is named like `variable`. */
  emptyVariable?: string;
  /** A medium that was in place for both measurements. */
  known?: Medium | File;
  /** A sinogram's real array is its phase, and the amplitude is 1. */
  phaseOnly?: boolean;
  /** Of time traces, in hertz. */
  sampleRate?: number;
  /** The span of every time trace to keep, as [start, end] in seconds from its first sample. Its ends are soft. */
  gate?: readonly number[];
  /** In seconds: when the pulse's peak leaves the source, counted from a trace's first sample. For a sweep, the delay of cables and antennas. */
  delay?: number;
  /**
   * The array to read, such as "run1/field". "re+im" joins two real arrays. In a dataset,
   * "field,truth" names the media too. A pattern, such as "shot_{source}/field", names many.
   */
  variable?: string;
  /**
   * The axes as NumPy or MATLAB shows them: sample (or slice), frequency, source, receiver and part (re/im) for
   * data, or time in place of frequency for real traces; sample, y and x for media. "source,receiver,sample/y,x,sample" names both in a dataset.
   */
  axes?: string | string[];
  /** The file's convention: "exp(-iwt)", which is ours and the default, or "exp(+iwt)". */
  timeConvention?: string;
  /** In the order of the data's frequency axis. Replaces the file's own. Those of time traces are by default chosen from their spectrum. */
  frequencies?: number[];
  /** The receivers' radius, or Infinity for far-field data. Replaces the file's own. */
  radius?: number;
  /** What the values of media are, if their array's name does not say. The background of `rig` turns them into η. */
  quantity?: Quantity;
  /** The η of a white pixel in a PNG or TIFF. Black is 0. */
  contrast?: number;
}

/** The options once their rig is no longer a file. */
export type Reading = Omit<ReadOptions<unknown>, 'rig'> & {
  rig?: Partial<RigDescription>;
  /** Media are wanted, and no data. */
  forMedia?: boolean;
  /** Its media are a set, from several files. */
  ofManyFiles?: boolean;
  /** Only sizes are wanted, so a picture needs no scale. */
  forDescription?: boolean;
  /** For a file that names no frequencies. */
  likelyFrequencies?: number[];
  /** Filled in from the first time traces that are read, so that all files of a series get the same. */
  band?: { frequencies?: number[] };
};

/** Whether the caller says that the data hold the incident field too. */
export const holdsTotals = ({ total, empty, emptyVariable }: Reading): boolean =>
  !!(total || empty || emptyVariable);

export function badReadOption(option: keyof ReadOptions, problem: string): InputError {
  return badOption(option, `Check ${optionName(option)}: ${problem}.`);
}

/** For a format whose conventions are fixed, where obeying an option would apply it twice. */
export function refuseOptions(
  options: Reading,
  fixed: readonly (keyof ReadOptions)[],
  format: string,
): void {
  const given = fixed.find((option) => options[option] !== undefined);
  if (given) throw badReadOption(given, `${format}, which settles that. Leave the option out`);
}

function isSpan(span: unknown): boolean {
  if (!Array.isArray(span) || span.length !== 2) return false;
  return span.every((end) => typeof end === 'number') && span[0] < span[1];
}

export function checkReadOptions(options: ReadOptions<unknown>): void {
  refuseUnknownOptions(options, {
    ...CALIBRATION_OPTIONS,
    ...RIG_STATEMENTS,
    rig: 1,
    phaseOnly: 1,
    sampleRate: 1,
    gate: 1,
    delay: 1,
    variable: 1,
    emptyVariable: 1,
    axes: 1,
    timeConvention: 1,
    frequencies: 1,
    radius: 1,
    contrast: 1,
    quantity: 1,
  });
  const { frequencies, radius, contrast, gate } = options;
  if (options.sampleRate !== undefined) checkPositive('sampleRate', options.sampleRate);
  if (gate !== undefined && !isSpan(gate))
    throw badReadOption('gate', `it must be a start and a later end, in seconds, not ${gate}`);
  if (options.phaseOnly && options.phaseless)
    throw badReadOption('phaseOnly', `it contradicts ${optionName('phaseless')}`);
  if (frequencies !== undefined) checkFrequencies(frequencies);
  if (radius !== undefined && radius !== Infinity) checkPositive('radius', radius);
  if (contrast !== undefined && !(Number.isFinite(contrast) && contrast !== 0)) {
    throw badReadOption('contrast', `it must be a number other than 0, not ${contrast}`);
  }
  for (const option of ['variable', 'emptyVariable'] as const) {
    if (typeof (options[option] ?? '') !== 'string')
      throw badReadOption(option, 'it must be a string');
  }
  isConjugated(options);
}
