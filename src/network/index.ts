// Importing this loads no tfjs; the first call that needs it does.
import { refuseUnknownOptions } from '../core/unknown-options.js';
import type { Backend, BackendChoice, Model, Predictor } from './types.js';

export {
  describeModel,
  loadModel,
  type ModelDescription,
  serializeModel,
  SHIPPED_MODELS,
} from './model-file.js';
export { looksLikeTensorFile as looksLikeModel } from './safetensors.js';
export type * from './types.js';

export async function createPredictor(
  model: Model,
  options: { backend?: BackendChoice } = {},
): Promise<Predictor> {
  refuseUnknownOptions(options, { backend: 1 });
  return (await import('./predictor.js')).createPredictor(model, options.backend);
}

/** Starts and names the backend that a choice leads to. `auto` is wasm, though training may move to a GPU that proves faster. */
export async function resolveBackend(choice?: BackendChoice): Promise<Backend> {
  return (await import('./engine/backend.js')).startBackend(choice);
}
