// Opening what the command line names.
import { existsSync } from 'node:fs';
import { pairCounts } from '../core/geometry.js';
import type { Dataset, Measurement, Rig } from '../core/types.js';
import { resolveSetup, type AcquisitionOptions } from '../forward/setup.js';
import { parseRig } from '../io/formats/rig-json.js';
import { checkDataFit } from '../io/write/limits.js';
import { DEFAULT_MODEL } from '../jobs/default-model.js';
import type { Model } from '../network/index.js';
import { openDataset } from '../node/files/index.js';
import { openSource } from '../node/files/store.js';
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
  const source = openSource(path);
  try {
    return parseRig(source);
  } finally {
    source.close();
  }
}

export function acquisitionOf(
  flags: AcquisitionFlags,
): Omit<AcquisitionFlags, 'rig'> & { rig?: Rig } {
  const { frequencies, angles, radius, rig, noise, seed = 0 } = flags;
  return { frequencies, angles, radius, rig: rig ? readRig(rig) : undefined, noise, seed };
}

/** Refuses data that no file could hold, before any are simulated. */
export function checkStorable(size: number, acquisition: AcquisitionOptions): void {
  const setup = resolveSetup(size, acquisition);
  const { sources, receivers } = pairCounts(setup as Measurement);
  checkDataFit([setup.frequencies.length, sources, receivers]);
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
