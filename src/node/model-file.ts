import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../core/errors.js';
import { loadModel, serializeModel, SHIPPED_MODELS } from '../network/index.js';
import type { Model } from '../network/index.js';
import { writeFileAtomic } from './files/atomic.js';
import { explained } from './files/failures.js';

const MAX_MODEL_BYTES = 2 ** 30;

/** Loads a shipped model by name, or else the file at that path. Say `./general` for a file. */
export async function openModel(nameOrPath: string): Promise<Model> {
  if ((SHIPPED_MODELS as readonly string[]).includes(nameOrPath)) return loadModel(nameOrPath);
  const path = nameOrPath;
  const bytes = explained('read', path, () => {
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status) {
      const message = `There is no model file ${path}. The shipped models are ${SHIPPED_MODELS.join(', ')}.`;
      throw new InputError('not-found', message, { path });
    }
    if (status.size <= MAX_MODEL_BYTES) return readFileSync(path);
    throw new InputError('too-large', `${path} is over 1 GiB, too large for a model.`, { path });
  });
  try {
    return await loadModel(new Uint8Array(bytes));
  } catch (error) {
    if (error instanceof InputError) error.message = `${path}: ${error.message}`;
    throw error;
  }
}

/** Writes a `.safetensors` file. An earlier file survives any failure or kill. */
export function saveModel(path: string, model: Model): Promise<void> {
  return writeFileAtomic(path, serializeModel(model));
}
