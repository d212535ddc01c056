// Opening what the command line names.
import { existsSync } from 'node:fs';
import { acquisitionOf, isRing, measuredPairs, pairCounts } from '../core/geometry.js';
import type { Dataset } from '../core/types.js';
import { resolveSetup, type AcquisitionOptions } from '../forward/setup.js';
import { methodOptions, METHODS } from '../inverse/methods.js';
import { parseRig } from '../io/formats/rig-json.js';
import { checkDataFit } from '../io/write/limits.js';
import { type Choice, chooseMethod } from '../jobs/default-model.js';
import type { ReconstructOptions } from '../jobs/reconstruct.js';
import type { Model } from '../network/index.js';
import { describePath, openDataset, openOneMedium } from '../node/files/index.js';
import { openSource } from '../node/files/store.js';
import { methodOptionsOf, readOptionsOf } from './options.js';
import type { AcquisitionFlags, MethodFlags, ReadFlags } from './options.js';
import type { Terminal } from './terminal.js';
import { threadsFor, threadsToInvert } from './threads.js';

export async function withDataset<T>(
  paths: string[],
  flags: ReadFlags,
  terminal: Terminal,
  use: (dataset: Dataset) => Promise<T>,
): Promise<T> {
  const { onWarning } = terminal.task;
  const dataset = await openDataset(paths, { ...readOptionsOf(flags), onWarning });
  try {
    return await use(dataset);
  } finally {
    dataset.close();
  }
}

/** A rig's JSON, or a measurement, whose geometry, missing pairs and frequencies are copied. */
async function readRig(path: string): Promise<AcquisitionOptions> {
  const source = openSource(path);
  try {
    return { rig: parseRig(source) };
  } catch (error) {
    const kind = await describePath(path).then(({ kind }) => kind, String);
    if (kind !== 'dataset') throw error;
  } finally {
    source.close();
  }
  const dataset = await openDataset(path, { onWarning() {} });
  try {
    const { measurement } = dataset.read(0);
    if (isRing(measurement)) return acquisitionOf(measurement);
    const { receivers } = pairCounts(measurement);
    const missing = [...measuredPairs(measurement)].flatMap((present, pair): [number, number][] =>
      present ? [] : [[Math.floor(pair / receivers), pair % receivers]],
    );
    return { frequencies: measurement.frequencies, rig: { ...measurement.rig, missing } };
  } finally {
    dataset.close();
  }
}

export async function acquisitionOptionsOf(
  flags: AcquisitionFlags,
): Promise<AcquisitionOptions & Pick<AcquisitionFlags, 'noise' | 'seed'>> {
  const like = flags.rig ? await readRig(flags.rig) : {};
  const { frequencies = like.frequencies, angles = like.angles, radius = like.radius } = flags;
  return { frequencies, angles, radius, rig: like.rig, noise: flags.noise, seed: flags.seed ?? 0 };
}

/** Refuses data that no file could hold, before any are simulated. */
export function checkStorable(size: number, acquisition: AcquisitionOptions): void {
  const setup = resolveSetup(size, acquisition);
  const { sources, receivers } = pairCounts(setup);
  checkDataFit([setup.frequencies.length, sources, receivers]);
}

/** The files of the options that take a medium. */
function mediumFiles(flags: MethodFlags): [option: string, path: string][] {
  return methodOptions().flatMap(({ name, kind }) =>
    kind === 'medium' && flags[name] !== undefined ? [[name, String(flags[name])]] : [],
  );
}

/** The inputs besides the data, for the check that no output replaces one. */
export function methodPaths(flags: MethodFlags): string[] {
  const model = flags.model !== undefined && existsSync(flags.model) ? [flags.model] : [];
  return [...model, ...mediumFiles(flags).map(([, path]) => path)];
}

/** Files are loaded here rather than in each worker, so that a bad one is refused before any starts. */
export async function loadMethodOptions(
  flags: MethodFlags,
  terminal: Terminal,
): Promise<ReconstructOptions> {
  // The reader has chosen the frequencies.
  const options: Record<string, unknown> = { ...methodOptionsOf(flags), select: 'all' };
  for (const [name, path] of mediumFiles(flags))
    options[name] = await openOneMedium(path, terminal.task);
  if (flags.model !== undefined) {
    const { openModel } = await import('../node/model-file.js');
    options.model = await openModel(flags.model);
  }
  return options;
}

const isUniversal = (model: ReconstructOptions['model']): boolean =>
  (typeof model === 'string' ? model : (model as Model).config.architecture) === 'universal';

/** A sweep is thinned as it is read, before its calibration, unless a model takes frequencies of its own from it. */
export function thinningSweeps(flags: ReadFlags, { model }: ReconstructOptions): ReadFlags {
  const anyFrequencies = !model || isUniversal(model);
  return { ...flags, select: flags.select ?? (anyFrequencies ? 'auto' : 'all') };
}

/** The method for the dataset's first sample, whether it inverts waveforms, and how many threads it can keep busy. */
export function planMethod(
  dataset: Dataset,
  flags: MethodFlags & { workers?: number },
  options: ReconstructOptions,
): Choice & { costly: boolean; threads: number } {
  const { measurement, medium } = dataset.read(0);
  const { method, model = flags.model } = chooseMethod(measurement, flags, medium?.size);
  const costly =
    !!flags.refine ||
    (method === 'network' ? isUniversal(options.model ?? model) : !!METHODS[method].slow);
  const threads = costly
    ? threadsToInvert(measurement, flags) * dataset.count
    : threadsFor(dataset.count);
  return { method, model, costly, threads };
}
