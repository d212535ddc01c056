// The options that several commands share, and the values that they parse to.
import { type Command, Option } from 'commander';
import type { Medium } from '../core/types.js';
import { flagName } from '../core/wording.js';
import { METHOD_NAMES, type MethodOptions, methodOptions, METHODS } from '../inverse/methods.js';
import type { ReadOptions } from '../io/index.js';
import type { ReconstructOptions } from '../jobs/reconstruct.js';
import { parseCount, parseNumber, parseNumbers, parseSelection, parseWhole } from './parsers.js';

export interface CommonFlags {
  workers?: number;
  json?: boolean;
  quiet?: boolean;
}

export function addCommonOptions(command: Command): void {
  command
    .optionsGroup('General:')
    .option('--workers <N>', 'the most threads to use (default: every core)', parseCount)
    .option('--json', 'print the result as JSON')
    .option('--quiet', 'show no progress');
}

export interface AcquisitionFlags {
  frequencies?: number[];
  angles?: number;
  radius?: number;
  rig?: string;
  noise?: number;
  seed?: number;
}

export function addAcquisitionOptions(command: Command): void {
  command
    .optionsGroup('Acquisition:')
    .option(
      '--frequencies <LIST>',
      'separated by commas (default: 2.5,5,10 × size/80)',
      parseNumbers,
    )
    .option(
      '--angles <N>',
      'the number of sources, and of receivers, on the ring (default: the size)',
      parseCount,
    )
    .option(
      '--radius <R>',
      "the ring's radius, in sides of the domain (default: far field)",
      parseNumber,
    )
    .option('--rig <FILE>', "a rig's JSON in place of the ring, or a measurement whose rig to copy")
    .option(
      '--noise <LEVEL>',
      'noise to add, as a fraction of the data, such as 0.01 (default: 0)',
      parseNumber,
    )
    .option('--seed <S>', 'seed of all that is random (default: 0)', parseWhole);
}

export type ReadFlags = Omit<ReadOptions, 'onWarning' | 'rig' | 'empty' | 'known'> & {
  rig?: string;
  empty?: string;
  known?: string;
};

export function addMediaReadOptions(command: Command): void {
  command
    .optionsGroup("Reading other people's files:")
    .option('--variable <NAME>', 'the array to read, or a pattern such as shot_{source}/field')
    .option('--axes <LIST>', 'its axes in order, as in source,receiver,frequency,sample')
    .option('--time-convention <SIGN>', "the file's: 'exp(-iwt)' (default) or 'exp(+iwt)'")
    .option('--contrast <ETA>', 'the eta of a white pixel in a PNG or TIFF', parseNumber);
}

export function addReadOptions(command: Command): void {
  addMediaReadOptions(command);
  command
    .option('--frequencies <LIST>', "the data's frequencies, in their order", parseNumbers)
    .option('--radius <R>', "the receivers' radius; inf for far field", parseNumber)
    .optionsGroup('Describing the measurement:')
    .option('--rig <JSON_FILE>', "where the antennas are, in place of the file's own geometry")
    .option('--sample-rate <HZ>', 'the rate of time traces, whose --axes include time', parseNumber)
    .option('--gate <START,END>', 'the span of every time trace to keep, in seconds', parseNumbers)
    .option(
      '--delay <SECONDS>',
      "when the pulse's peak leaves the source, or a sweep's delay in its cables",
      parseNumber,
    )
    .option(
      '--select <LIST>',
      'the frequencies to use: a list, "all", or "few" to thin a sweep',
      parseSelection,
    )
    .option('--empty <FILE>', 'the same measurement without the object; both hold total fields')
    .option('--empty-variable <NAME>', "its array, in the --empty file or else in the data's own")
    .option('--total', 'the data are total fields, from sources of unknown strength')
    .option('--phaseless', 'only the magnitudes of the total fields are known, or used')
    .option(
      '--calibrate <WHAT>',
      'estimate the strength of the "source", or the gains of the "antennas", while inverting',
    )
    .option('--polarization <NAME>', "TM or TE, in place of the rig's")
    .option(
      '--domain-side <LENGTH>',
      "the domain's width in metres, in place of the rig's",
      parseNumber,
    )
    .option(
      '--bath-conductivity <S_PER_M>',
      "the bath's loss, for a rig that gives a permittivity",
      parseNumber,
    )
    .option(
      '--bath-attenuation <DB_PER_CM_MHZ>',
      "the bath's loss, for a rig that gives a speed",
      parseNumber,
    )
    .option(
      '--axis-offset <LENGTH>',
      "how far a sinogram's axis of rotation is off centre, in metres",
      parseNumber,
    )
    .option(
      '--focus-distance <LENGTH>',
      "how far a sinogram's plane of focus lies past that axis, in metres",
      parseNumber,
    )
    .option('--phase-only', "a sinogram's real array is its phase, and the amplitude is 1")
    .option(
      '--as-given',
      'assume nothing that was not stated, and only name the cause of a poor fit',
    )
    .option('--known <FILE>', 'a medium that was in place for both measurements')
    .option(
      '--tolerance <MISFIT>',
      'the misfit that a good answer may leave (default: 0.1)',
      parseNumber,
    );
}

export function mediaReadOptionsOf({
  variable,
  axes,
  timeConvention,
  contrast,
}: ReadFlags): ReadFlags {
  return { variable, axes, timeConvention, contrast };
}

export function readOptionsOf(flags: ReadFlags): ReadFlags {
  const names = [
    'frequencies',
    'radius',
    'sampleRate',
    'gate',
    'delay',
    'phaseless',
    'rig',
    'select',
    'empty',
    'emptyVariable',
    'total',
    'calibrate',
    'known',
    'tolerance',
    'polarization',
    'domainSide',
    'bathConductivity',
    'bathAttenuation',
    'axisOffset',
    'focusDistance',
    'phaseOnly',
    'asGiven',
  ] as const;
  return {
    ...mediaReadOptionsOf(flags),
    ...Object.fromEntries(names.map((name) => [name, flags[name]])),
  };
}

/** The files that describe the data, for the check that no output replaces an input. */
export function describingPaths({ rig, empty, known }: ReadFlags): string[] {
  return [rig, empty, known].filter((path) => path !== undefined);
}

export const BACKEND_HELP = 'where a network runs: auto (default), wasm or webgl';

/** A file's name stands in for each model and medium. */
export type MethodFlags = Pick<ReconstructOptions, 'method' | 'refine' | 'backend' | 'stages'> & {
  [Name in keyof MethodOptions]: MethodOptions[Name] extends Medium | undefined
    ? string
    : MethodOptions[Name];
} & { model?: string };

const PARSERS = {
  number: parseNumber,
  count: parseCount,
  switch: undefined,
  name: undefined,
  medium: undefined,
};

/** Stated here so that the help loads no solver. A test holds it to the network's own. */
const UNIVERSAL_OPTIONS = ['size', 'absorbing', 'min', 'max'];

export function addMethodOptions(command: Command): void {
  const choices = METHOD_NAMES.map((name) => `${name} (${METHODS[name].summary})`);
  command
    .optionsGroup('Method:')
    .option(
      '--model <FILE_OR_NAME>',
      'a model file or a shipped name (default: the model or method that suits the data)',
    )
    .option('--method <NAME>', choices.join(', '))
    .option('--refine', 'go on from the first answer with fwi, whose flags then apply too')
    .option('--stages <N>', 'stages of a cascade to run: fewer are faster', parseWhole)
    .option('--backend <NAME>', BACKEND_HELP);
  for (const { name, kind, value, help, methods } of methodOptions()) {
    const option = new Option(`--${flagName(name)}${value ? ` <${value}>` : ''}`, help);
    const parser = PARSERS[kind];
    const takers = [...methods, ...(UNIVERSAL_OPTIONS.includes(name) ? ['universal'] : [])];
    command
      .optionsGroup(`For ${takers.join(', ')}:`)
      .addOption(parser ? option.argParser(parser) : option);
  }
}

export function methodOptionsOf(flags: MethodFlags): MethodFlags {
  const { model, method, refine, backend, stages } = flags;
  const own = Object.fromEntries(methodOptions().map(({ name }) => [name, flags[name]]));
  return { model, method, refine, backend, stages, ...own };
}
