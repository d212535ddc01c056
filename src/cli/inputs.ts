// Opening what the command line names.
import { InputError } from '../core/errors.js';
import { acquisitionOf, isRing, measuredPairs, pairCounts } from '../core/geometry.js';
import type { Dataset, Measurement } from '../core/types.js';
import { resolveSetup, type AcquisitionOptions } from '../forward/setup.js';
import { parseRig } from '../io/formats/rig-json.js';
import { parseAxes } from '../io/read/axes.js';
import { mediaOptionsFor } from '../io/read/media.js';
import type { Reading } from '../io/read/options.js';
import { checkDataFit } from '../io/write/limits.js';
import { usualSelection } from '../jobs/planning.js';
import type { Settings } from '../jobs/reconstruct-options.js';
import type { ReconstructOptions } from '../jobs/reconstruct.js';
import type { Model } from '../network/index.js';
import { describePath, openDataset, openOneMedium } from '../node/files/index.js';
import { openSource } from '../node/files/store.js';
import { mediumFiles } from './footprint.js';
import { methodOptionsOf, readOptionsOf } from './options.js';
import type { AcquisitionFlags, MethodFlags, ReadFlags } from './options.js';
import type { Terminal } from './terminal.js';

export async function withDataset<T>(
  paths: string[],
  flags: ReadFlags,
  terminal: { task: Pick<Terminal['task'], 'onWarning'> },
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

/** The scan before a change, read as the data are, and at their frequencies. It needs no axis for the samples. */
export async function readBefore(
  path: string,
  flags: ReadFlags,
  { frequencies }: Measurement,
  { onWarning }: Pick<Terminal['task'], 'onWarning'>,
): Promise<Measurement> {
  const given = { ...readOptionsOf(flags), select: frequencies, onWarning };
  const lone = parseAxes(given as Reading).data?.filter((axis) => axis !== 'sample');
  const dataset = await openDataset(path, given).catch((error) => {
    if (!(error instanceof InputError) || !lone) throw error;
    return openDataset(path, { ...given, axes: lone });
  });
  try {
    if (dataset.count === 1) return dataset.read(0).measurement;
    const message = `${path} holds ${dataset.count} samples, where --before needs one.`;
    throw new InputError('bad-shape', message, { file: path, option: 'before' });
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

/** Files are loaded here rather than in each worker, so that a bad one is refused before any starts. */
export async function loadMethodOptions(flags: MethodFlags): Promise<ReconstructOptions> {
  const options: Record<string, unknown> = { ...methodOptionsOf(flags) };
  if (flags.model !== undefined) {
    const { openModel } = await import('../node/model-file.js');
    options.model = await openModel(flags.model);
  }
  return options;
}

/** A medium may hold a quantity such as the speed of sound, which only the data's background turns into η. */
export async function loadMethodMedia(
  flags: MethodFlags & { speed?: number },
  dataset: Dataset,
  { task: { onWarning } }: Terminal,
): Promise<ReconstructOptions> {
  const media: Record<string, unknown> = {};
  for (const [name, path] of mediumFiles(flags)) {
    const background = mediaOptionsFor(dataset.read(0).measurement, flags.speed);
    media[name] = await openOneMedium(path, { ...background, onWarning });
  }
  return media;
}

export const isUniversal = (model: ReconstructOptions['model']): boolean =>
  (typeof model === 'string' ? model : (model as Model).config.architecture) === 'universal';

/** A sweep is thinned as it is read, before its calibration. */
export function thinningSweeps(
  flags: ReadFlags & Settings,
  { model }: ReconstructOptions,
): ReadFlags {
  const { select = 'auto' } = flags;
  return { ...flags, select: select === 'auto' ? usualSelection(flags, model as Model) : select };
}
