// The options that several commands share, and the values that they parse to.
import { type Command, Option } from 'commander';
import type { Medium } from '../core/types.js';
import { flagName } from '../core/wording.js';
import {
  METHOD_NAMES,
  type MethodOptions,
  methodOptions,
  METHODS,
  REFINER,
} from '../inverse/methods.js';
import type { ReadOptions } from '../io/index.js';
import type { ReconstructOptions } from '../jobs/reconstruct.js';
import { parseCount, parseNumber, parseNumbers, parseWhole } from './parsers.js';

export interface CommonFlags {
  workers?: number;
  json?: boolean;
  quiet?: boolean;
}

export function addCommonOptions(command: Command): void {
  command
    .optionsGroup('General:')
    .option('--workers <N>', 'threads to use (default: every core)', parseCount)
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
    .option('--frequencies <LIST>', 'comma-separated (default: 2.5,5,10 × size/80)', parseNumbers)
    .option('--angles <N>', 'sources, and receivers (default: the size)', parseCount)
    .option('--radius <R>', 'radius of the receivers (default: far field)', parseNumber)
    .option('--rig <JSON_FILE>', 'sources and receivers in place of a ring')
    .option('--noise <LEVEL>', 'noise norm over data norm, as in 0.01', parseNumber)
    .option('--seed <S>', 'seed of all that is random (default: 0)', parseWhole);
}

export type ReadFlags = Omit<ReadOptions, 'onWarning'>;

export function addMediaReadOptions(command: Command): void {
  command
    .optionsGroup("Reading other people's files:")
    .option('--variable <NAME>', 'the array to read')
    .option('--axes <LIST>', 'its axes in order, as in source,receiver,frequency,sample')
    .option('--time-convention <SIGN>', "the file's: 'exp(-iwt)' (default) or 'exp(+iwt)'")
    .option('--contrast <ETA>', 'eta of a white pixel in a PNG', parseNumber);
}

export function addReadOptions(command: Command): void {
  addMediaReadOptions(command);
  command
    .option('--frequencies <LIST>', "the data's frequencies, in their order", parseNumbers)
    .option('--radius <R>', "the receivers' radius; inf for far field", parseNumber);
}

export function readOptionsOf(flags: ReadFlags): ReadFlags {
  const { variable, axes, timeConvention, frequencies, radius, contrast } = flags;
  return { variable, axes, timeConvention, frequencies, radius, contrast };
}

export const BACKEND_HELP = 'where a network runs: auto (default), wasm or webgl';

/** A file's name stands in for each model and medium. */
export type MethodFlags = Pick<ReconstructOptions, 'method' | 'refine' | 'backend'> & {
  [Name in keyof MethodOptions]: MethodOptions[Name] extends Medium | undefined
    ? string
    : MethodOptions[Name];
} & { model?: string };

const PARSERS = { number: parseNumber, count: parseCount, switch: undefined, medium: undefined };

export function addMethodOptions(command: Command): void {
  const choices = METHOD_NAMES.map((name) => `${name} (${METHODS[name].summary})`);
  command
    .optionsGroup('Method:')
    .option('--model <FILE_OR_NAME>', 'a model file or a shipped name (default: general)')
    .option('--method <NAME>', choices.join(', '))
    .option('--refine', `run ${REFINER} from the first answer, with the options of ${REFINER}`)
    .option('--backend <NAME>', BACKEND_HELP);
  for (const { name, kind, value, help, methods } of methodOptions()) {
    const option = new Option(`--${flagName(name)}${value ? ` <${value}>` : ''}`, help);
    const parser = PARSERS[kind];
    command
      .optionsGroup(`For ${methods.join(' and ')}:`)
      .addOption(parser ? option.argParser(parser) : option);
  }
}

export function methodOptionsOf(flags: MethodFlags): MethodFlags {
  const { model, method, refine, backend } = flags;
  const own = Object.fromEntries(methodOptions().map(({ name }) => [name, flags[name]]));
  return { model, method, refine, backend, ...own };
}
