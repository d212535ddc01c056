// Opening what the command line names.
import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../core/errors.js';
import type { Dataset, Rig } from '../core/types.js';
import { DEFAULT_MODEL } from '../jobs/default-model.js';
import type { Model } from '../network/index.js';
import { explained } from '../node/files/failures.js';
import { openDataset } from '../node/files/index.js';
import { readOptionsOf } from './options.js';
import type { AcquisitionFlags, ReadFlags } from './options.js';
import type { Terminal } from './terminal.js';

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

function readRig(path: string): Rig {
  const text = explained('read', path, () => readFileSync(path, 'utf8'));
  try {
    return Object(JSON.parse(text.trimStart()));
  } catch (error) {
    throw new InputError('corrupt-file', `${path} is not JSON: ${(error as Error).message}`);
  }
}

export function acquisitionOf(
  flags: AcquisitionFlags,
): Omit<AcquisitionFlags, 'rig'> & { rig?: Rig } {
  const { frequencies, angles, radius, rig, noise, seed = 0 } = flags;
  return { frequencies, angles, radius, rig: rig ? readRig(rig) : undefined, noise, seed };
}

/** Loaded here rather than in each worker, so that a bad model is refused before any starts. */
export async function modelFor(flags: {
  model?: string;
  method?: string;
}): Promise<Model | undefined> {
  if (flags.method) return undefined;
  const { openModel } = await import('../node/model-file.js');
  return openModel(flags.model ?? DEFAULT_MODEL);
}

/** The model's file, if it is one, for the check that no output replaces an input. */
export function modelPaths({ model }: { model?: string }): string[] {
  return model !== undefined && existsSync(model) ? [model] : [];
}
