// Checks the files of a command line against what each records of its making, and puts shards in order.
import { basename, dirname, resolve } from 'node:path';
import { type ErrorDetails, InputError } from '../core/errors.js';
import { optionName } from '../core/wording.js';
import { AUTHORS_FILES } from '../io/authors/write.js';
import { isVolume } from './footprint.js';
import { differingSetting, type Making, makingOf } from './making.js';
import { inNumberOrder } from './numbered.js';
import { readOptionsOf } from './options.js';
import type { Terminal } from './terminal.js';

export interface JoinFlags {
  asListed?: boolean;
}

/** A file, or the authors' two. */
interface Input {
  paths: string[];
  making?: Making;
}
type Made = Required<Input>;

/** Why files do not go together. */
interface Fault {
  message: string;
  details: ErrorDetails;
}

/** Answers to unrelated data may differ in these too. */
const OF_THE_DATA = ['inputs', ...Object.keys(readOptionsOf({}))].filter(
  (name) => !['select', 'calibrate'].includes(name),
);

function areAuthorsPair(paths: string[]): boolean {
  const names = paths.map((path) => basename(path).toLowerCase());
  return (
    AUTHORS_FILES.every((name) => names.includes(name)) && dirname(paths[0]) === dirname(paths[1])
  );
}

async function inputsAt(paths: string[]): Promise<Input[]> {
  const inputs: Input[] = [];
  for (let at = 0; at < paths.length;) {
    const own = paths.slice(at, at + (areAuthorsPair(paths.slice(at, at + 2)) ? 2 : 1));
    inputs.push({ paths: own, making: await makingOf(own[0]) });
    at += own.length;
  }
  return inputs;
}

/** Shards know their own order, and the numbers in their names may skip. */
function byNumber(terminal: Pick<Terminal, 'warn'>, inputs: Input[], asSlices: boolean): Input[] {
  const plain = inputs.filter(({ making }) => !making?.shard);
  const named = new Map(plain.map((input) => [input.paths[0], input]));
  const listed = plain.map(({ paths }) => paths[0]);
  const sorted = inNumberOrder(terminal, listed, asSlices ? 'slices' : undefined).values();
  return inputs.map((input) => (input.making?.shard ? input : named.get(sorted.next().value!)!));
}

function difference(a: Made, b: Made, ignored: string[] = []): Fault | undefined {
  // What had to be assumed follows from the samples, and is no setting.
  const setting = differingSetting([a.making, b.making], [...ignored, 'assumed']);
  if (!setting) return;
  const message = `${a.paths[0]} and ${b.paths[0]} were made with different settings: they differ in ${setting}.`;
  return { message, details: { differing: [a.paths[0], b.paths[0]] } };
}

/** The files of each job, in the order given. */
function jobsOf(made: Made[]): Made[][] {
  const jobs: Made[][] = [];
  for (const input of made) {
    const job = jobs.find(([first]) => !difference(first, input));
    if (job) job.push(input);
    else jobs.push([input]);
  }
  return jobs;
}

/** As fractions of the whole, so that a shard may have been split again: 1/2, 3/4 and 4/4 are complete. */
function spanOf({ making: { shard = { index: 1, count: 1 } } }: Made): [number, number] {
  return [(shard.index - 1) / shard.count, shard.index / shard.count];
}

function label({ paths, making: { shard } }: Made): string {
  return `${paths[0]} (${shard ? `shard ${shard.index}/${shard.count}` : 'the whole'})`;
}

function overlapIn(sorted: Made[]): Fault | undefined {
  const at = sorted.findIndex((input, i) => i > 0 && spanOf(input)[0] < spanOf(sorted[i - 1])[1]);
  if (at < 0) return;
  const pair = sorted.slice(at - 1, at + 1);
  const message = `${pair.map(label).join(' and ')} hold the same samples twice.`;
  return { message, details: { overlapping: pair.map(({ paths }) => paths[0]) } };
}

function gapsIn(sorted: Made[]): Fault | undefined {
  const finest = Math.max(...sorted.map(({ making }) => making.shard?.count ?? 1));
  const edges = [0, ...sorted.flatMap(spanOf), 1];
  const gaps: string[] = [];
  for (let i = 0; i < edges.length; i += 2) {
    if (edges[i] >= edges[i + 1]) continue;
    const first = Math.floor(edges[i] * finest + 1e-6) + 1;
    const last = Math.ceil(edges[i + 1] * finest - 1e-6);
    gaps.push(first === last ? `${first}/${finest}` : `${first}/${finest} to ${last}/${finest}`);
  }
  if (gaps.length === 0) return;
  const message = `Shards are missing beside ${label(sorted[0])}: ${gaps.join(', ')}.`;
  return { message, details: { missing: gaps } };
}

/** Shards of incomplete jobs that look as if they were meant to be of one. */
function mixUpIn(jobs: Made[][]): Fault | undefined {
  const strays = jobs.filter(gapsIn).map(([first]) => first);
  for (const stray of strays) {
    const { command, shard } = stray.making;
    const fellow = strays.find(
      ({ making }) =>
        making.command === command &&
        making.shard?.count === shard?.count &&
        making.shard?.index !== shard?.index,
    );
    if (fellow) return difference(stray, fellow);
  }
}

function mixedAnswersIn(made: Made[]): string | undefined {
  const answers = made.filter(({ making }) => making.command === 'reconstruct');
  return answers.map((input) => difference(answers[0], input, OF_THE_DATA)?.message).find(Boolean);
}

function repeatIn(made: Made[]): string | undefined {
  const wholes = made.filter(({ making }) => !making.shard).map(({ paths }) => paths[0]);
  const places = wholes.map((path) => resolve(path));
  const repeated = wholes.find((_, i) => places.indexOf(places[i]) < i);
  return repeated && `${repeated} is listed twice, and its samples are taken twice.`;
}

export interface Arrangement {
  paths: string[];
  /** How all of the files were made, if they are one file or the whole of one job. */
  origin?: Making;
}

/**
 * Sorts each job's shards among the places that they have in `paths`, and other files by their numbers.
 * Missing and doubled shards get a
 * warning, or with `whole` a refusal: a file that they were joined into would keep no sign of them.
 */
export async function arrangeShards(
  terminal: Pick<Terminal, 'warn'>,
  paths: string[],
  { asListed, whole, out = '' }: JoinFlags & { whole?: boolean; out?: string },
): Promise<Arrangement> {
  if (asListed || (paths.length === 1 && !whole)) return { paths };
  const inputs = byNumber(terminal, await inputsAt(paths), isVolume(out));
  const made = inputs.filter((input): input is Made => !!input.making);
  const jobs = jobsOf(made);
  const sharded = jobs.filter((job) => job.some(({ making }) => making.shard));
  const sorted = sharded.map((job) => job.toSorted((a, b) => spanOf(a)[0] - spanOf(b)[0]));
  const override = `To take the files as they are, give ${optionName('asListed')}.`;

  const faults = [
    mixUpIn(sorted),
    ...sorted.map(overlapIn),
    ...sorted.filter((job) => job.length > 1).map(gapsIn),
  ].filter((fault) => fault !== undefined);
  if (faults.length > 0) {
    const message = [...faults.slice(0, 3).map((fault) => fault.message), override].join(' ');
    if (whole) throw new InputError('bad-option', message, faults[0].details);
    terminal.warn({ code: 'incomplete-shards', message });
  } else {
    // A shard that has no fellow among the files may well be meant to stand alone.
    for (const [code, messages] of Object.entries({
      'incomplete-shards': sorted.map((job) => gapsIn(job)?.message),
      'mixed-answers': [mixedAnswersIn(made)],
      'repeated-file': [repeatIn(made)],
    }))
      for (const message of messages) if (message) terminal.warn({ code, message });
  }

  const moves = new Map<Input, Made>(
    sharded.flatMap((job, j) => job.map((input, i) => [input, sorted[j][i]] as const)),
  );
  const [listed, taken] = [...moves].find(([from, to]) => from !== to) ?? [];
  if (taken)
    terminal.warn({
      code: 'shards-sorted',
      message: `The shards are listed out of order, and are taken in their own: ${label(taken)} comes before ${listed!.paths[0]}. ${override}`,
    });

  const ofOneJob = made.length === inputs.length && jobs.length === 1 && sharded.length === 1;
  return {
    paths: inputs.flatMap((input) => (moves.get(input) ?? input).paths),
    origin:
      inputs.length === 1
        ? inputs[0].making
        : ofOneJob
          ? { ...made[0].making, shard: undefined, firstSample: undefined }
          : undefined,
  };
}
