import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../core/errors.js';
import { warn } from '../core/task.js';
import type { TaskOptions } from '../core/types.js';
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

/** Endings that promise another format: of networks, of arrays, and of archives, texts and pictures. */
const OTHER_FORMATS =
  /\.(onnx|ort|pt[2eh]?|ckpt|pb|pbtxt|keras|tflite|gguf|mlmodel|mlpackage|engine|pkl|pickle|joblib|msgpack|jld2|bson|h5|hdf5?|nc|np[yz]|mat|zip|tar|t?gz|json|ya?ml|xml|csv|txt|png|jpe?g)$/i;

/** What is wrong with `path` as a model's name, if anything. */
export function misleadingName(path: string): string | undefined {
  const [ending] = OTHER_FORMATS.exec(path) ?? [];
  return ending && `a model is a .safetensors file, and no ${ending} file can be made of it`;
}

/**
 * Writes a `.safetensors` file. An earlier file survives any failure or kill. A name such as `m.onnx`
 * gets the warning `misleading-name`, since a refusal would lose the model.
 */
export async function saveModel(
  path: string,
  model: Model,
  options: Pick<TaskOptions, 'onWarning'> = {},
): Promise<void> {
  await writeFileAtomic(path, serializeModel(model));
  const problem = misleadingName(path);
  if (problem) warn(options, { code: 'misleading-name', message: `Rename ${path}: ${problem}.` });
}
