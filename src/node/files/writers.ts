// Streaming writers of datasets and reconstructions.
import { extname, join } from 'node:path';
import { checkChoice, checkInteger } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import type { Medium, Sample, TaskOptions } from '../../core/types.js';
import { warnOfUnknown } from '../../core/unknown-options.js';
import { AUTHORS_FILES, createAuthorsEncoder } from '../../io/authors/write.js';
import { MAX_SAMPLES } from '../../io/limits.js';
import { type Extra, mayVaryInAnswers, reconstructionArrays } from '../../io/write/answers.js';
import type { OutputFormat } from '../../io/write/layout.js';
import { mayVaryInDataset, sampleArrays } from '../../io/write/records.js';
import type { Provenance, RecordArray } from '../../io/write/records.js';
import { explained } from './failures.js';
import { Staging, type Job, type Note } from './staging.js';

export interface WriterOptions {
  /** How many samples the file will hold. */
  count: number;
  /** How the file was made. A resumed run must give the same, so leave out times and worker counts. */
  provenance?: Provenance;
  /** Carry on from an interrupted run, if there is one. Otherwise its work is dropped. */
  resume?: boolean;
}

export interface DatasetWriterOptions extends WriterOptions, Pick<TaskOptions, 'onWarning'> {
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

function singleFile(path: string): Pick<Job, 'targets' | 'format'> {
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
    return { targets: AUTHORS_FILES.map((name) => join(path, name)), format: 'h5' };
  }
  const message = `The authors' layout is a folder with eta.h5 and scatter.h5, so name a folder, not ${path}.`;
  throw new InputError('bad-option', message, { path });
}

function createWriter<Item extends unknown[]>(
  job: Job,
  recordsOf: (...item: Item) => RecordArray[][],
  noteOf?: (...item: Item) => Note | undefined,
): Writer<Item> {
  checkInteger('count', job.count, 1, MAX_SAMPLES);
  const writing = <T>(work: () => T): T => explained('write', job.path, work);
  const staging = writing(() => new Staging(job));
  return {
    get written() {
      return staging.written;
    },
    append: (...item) => writing(() => staging.append(recordsOf(...item), noteOf?.(...item))),
    finish: async () => writing(() => staging.finish()),
    suspend: async () => writing(() => staging.suspend()),
    discard: async () => writing(() => staging.discard()),
  };
}

/** Writes a dataset in constant memory. The extension (.h5, .npz or .mat) chooses the format. */
export async function createDatasetWriter(
  path: string,
  options: DatasetWriterOptions,
): Promise<DatasetWriter> {
  warnOfUnknown(options, { count: 1, provenance: 1, resume: 1, layout: 1 });
  const { layout = 'equiscatter' } = options;
  checkChoice('layout', layout, ['equiscatter', 'authors']);
  if (layout === 'authors') {
    return createWriter(
      { ...options, path, ...authorsFolder(path) },
      createAuthorsEncoder(options),
    );
  }
  const job = { ...options, path, ...singleFile(path), mayVary: mayVaryInDataset };
  return createWriter(job, (sample) => [sampleArrays(sample)]);
}

export type NotingWriter<N> = Writer<[medium: Medium, extra?: Extra, note?: N]>;

/** A writer of answers, with a note on each that `loadNotes` gives to a resumed run. */
export function createNotingWriter<N extends Note>(
  path: string,
  options: WriterOptions,
): NotingWriter<N> {
  return createWriter<[Medium, Extra?, N?]>(
    { ...options, path, ...singleFile(path), mayVary: mayVaryInAnswers },
    (medium, extra) => [reconstructionArrays(medium, extra)],
    (_medium, _extra, note) => note,
  );
}

/** Writes media with their node coordinates, and any further results beside them. Samples need not have the same ones. */
export async function createReconstructionWriter(
  path: string,
  options: WriterOptions,
): Promise<ReconstructionWriter> {
  warnOfUnknown(options, { count: 1, provenance: 1, resume: 1 });
  return createNotingWriter(path, options);
}
