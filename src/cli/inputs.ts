// Opening what the command line names.
import { existsSync } from 'node:fs';
import { checkChoice } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import type { Dataset, Rig } from '../core/types.js';
import { readText } from '../io/formats/text.js';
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

const RIG_FIELDS = ['sources', 'receivers', 'speed', 'domain'];

function readRig(path: string): Rig {
  const source = openSource(path);
  let rig: Rig | null;
  try {
    rig = JSON.parse(readText(source) ?? '');
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new InputError('corrupt-file', `${path} is not JSON: ${error.message}`, { path });
  } finally {
    source.close();
  }
  const example =
    '{"sources": {"kind": "plane", "angles": [0]}, "receivers": {"kind": "point", "positions": [[1, 0]]}}';
  if (!rig?.sources || !rig.receivers) {
    throw new InputError('bad-option', `${path} needs sources and receivers, as in ${example}.`);
  }
  // A misspelt speed or domain would silently give the data of another rig.
  for (const key of Object.keys(rig)) checkChoice('rig field', key, RIG_FIELDS);
  return rig;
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
