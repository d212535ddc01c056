// Streaming writers of datasets and reconstructions.
import { extname } from 'node:path';
import { checkChoice, checkInteger } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import type { Medium, Sample, TaskOptions } from '../../core/types.js';
import { refuseUnknownOptions } from '../../core/unknown-options.js';
import { createAuthorsEncoder } from '../../io/authors/write.js';
import { MAX_SAMPLES } from '../../io/limits.js';
import { type Extra, mayVaryInAnswers, reconstructionArrays } from '../../io/write/answers.js';
import type { OutputFormat } from '../../io/write/layout.js';
import { mayVaryInDataset, sampleArrays } from '../../io/write/records.js';
import type { Provenance, RecordArray } from '../../io/write/records.js';
import { explained } from './failures.js';
import { adoptEarlierFolder } from './journal.js';
import { authorsFilesIn } from './paths.js';
import { Staging, type Job, type Note } from './staging.js';

export interface WriterOptions extends Pick<TaskOptions, 'onWarning'> {
  /** How many samples the file will hold. */
  count: number;
  /** How the file was made. A resumed run must give the same, so leave out times and worker counts. */
  provenance?: Provenance;
  /** Carry on from an interrupted run, if there is one. Otherwise its work is set aside, with a warning. */
  resume?: boolean;
}

export interface DatasetWriterOptions extends WriterOptions {
  /** With "authors", the path is a folder that receives eta.h5 and scatter.h5. */
  layout?: 'equiscatter' | 'authors';
}

export interface Writer<Item extends unknown[]> {
  /** Samples so far, those of a resumed run included: the index of the next one. */
  readonly written: number;
  append(...item: Item): void;
  /** Puts the complete file in place. Until then, an earlier file at the path is untouched. */
  finish(): Promise<void>;
  /** Stops, and keeps the work so far for `resume`. It does nothing after `finish`. */
  suspend(): Promise<void>;
  /** Stops, and drops the work so far. It does nothing after `finish`. */
  discard(): Promise<void>;
}

export type DatasetWriter = Writer<[sample: Sample]>;
export type ReconstructionWriter = Writer<[medium: Medium, extra?: Extra]>;

const EXTENSIONS: Record<string, OutputFormat> = {
  '.h5': 'h5',
  '.hdf5': 'h5',
  '.npz': 'npz',
  '.mat': 'mat',
};

export function singleFile(path: string): Pick<Job, 'targets' | 'format'> {
  const format = EXTENSIONS[extname(path).toLowerCase()];
  if (format) return { targets: [path], format };
  throw new InputError(
    'bad-option',
    `Cannot tell which format to write from the name ${path}. End it in .h5, .npz or .mat.`,
    { path },
  );
}

function authorsFolder(path: string): Pick<Job, 'targets' | 'format'> {
  if (!EXTENSIONS[extname(path).toLowerCase()]) {
    return { targets: authorsFilesIn(path), format: 'h5' };
  }
  const message = `The authors' layout is a folder with eta.h5 and scatter.h5, so name a folder, not ${path}.`;
  throw new InputError('bad-option', message, { path });
}

/** A writer as the command uses it, with a note on each sample that `loadNotes` gives to a resumed run. */
export interface Output<Item> extends Pick<Staging, 'written' | 'finish' | 'suspend' | 'discard'> {
  append(item: Item, note?: Note): void;
  /** Adds to the provenance of a file that has all its samples. */
  amend(more: Provenance): void;
  /** Completes the file without putting it in place, and gives its path. */
  seal(): string;
}

function createOutput<Item>(job: Job, recordsOf: (item: Item) => RecordArray[][]): Output<Item> {
  checkInteger('count', job.count, 1, MAX_SAMPLES);
  const writing = <T>(work: () => T): T => explained('write', job.path, work);
  const staging = writing(() => new Staging(job));
  return {
    get written() {
      return staging.written;
    },
    append: (item, note) => writing(() => staging.append(recordsOf(item), note)),
    amend: (more) => writing(() => staging.amend(more)),
    seal: () => writing(() => staging.seal()[0]),
    finish: () => writing(() => staging.finish()),
    suspend: () => writing(() => staging.suspend()),
    discard: () => writing(() => staging.discard()),
  };
}

export function datasetOutput(path: string, options: DatasetWriterOptions): Output<Sample> {
  const { layout = 'equiscatter' } = options;
  checkChoice('layout', layout, ['equiscatter', 'authors']);
  if (layout === 'authors')
    return createOutput(
      { ...options, path, ...authorsFolder(path) },
      createAuthorsEncoder(options),
    );
  const job = { ...options, path, ...singleFile(path), mayVary: mayVaryInDataset };
  return createOutput(job, (sample) => [sampleArrays(sample)]);
}

export interface Answer {
  medium: Medium;
  extra?: Extra;
  /** The heights of all slices, if it is a slice of a volume. */
  z?: ArrayLike<number>;
}

/** `format` is for a file that is only sealed, and from which the one at `path` is then made. */
export function answerOutput(
  path: string,
  options: WriterOptions,
  format?: OutputFormat,
): Output<Answer> {
  if (format) explained('write', path, () => adoptEarlierFolder(path));
  const file = format ? { targets: [path], format } : singleFile(path);
  const job = { ...options, path, ...file, mayVary: mayVaryInAnswers };
  return createOutput(job, ({ medium, extra, z }) => [reconstructionArrays(medium, extra, z)]);
}

function asWriter<Item, Args extends unknown[]>(
  output: Output<Item>,
  itemOf: (...args: Args) => Item,
): Writer<Args> {
  return {
    get written() {
      return output.written;
    },
    append: (...args) => output.append(itemOf(...args)),
    finish: async () => output.finish(),
    suspend: async () => output.suspend(),
    discard: async () => output.discard(),
  };
}

/** Writes a dataset in constant memory. The extension (.h5, .npz or .mat) chooses the format. */
export async function createDatasetWriter(
  path: string,
  options: DatasetWriterOptions,
): Promise<DatasetWriter> {
  refuseUnknownOptions(options, { count: 1, provenance: 1, resume: 1, layout: 1 });
  return asWriter(datasetOutput(path, options), (sample) => sample);
}

/** Writes media with their node coordinates, and any further results beside them. Samples need not have the same ones. */
export async function createReconstructionWriter(
  path: string,
  options: WriterOptions,
): Promise<ReconstructionWriter> {
  refuseUnknownOptions(options, { count: 1, provenance: 1, resume: 1 });
  return asWriter(answerOutput(path, options), (medium, extra?) => ({ medium, extra }));
}
