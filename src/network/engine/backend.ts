// Starts tfjs's wasm and WebGL backends, and runs work on them.
import { decodeBase64 } from '../../core/base64.js';
import { checkChoice } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { startWebAssembly } from '../../wasm/startup.js';
import * as tf from '../tf.js';
import type { Backend, BackendChoice } from '../types.js';
import { checkWebGL, startWebGL, watchWebGL } from './webgl.js';

let wasmBinary: ArrayBuffer;

/** tfjs's own platforms import Node modules. Its only fetch is for the wasm binary, which is embedded. */
function installPlatform(): void {
  tf.env().platform ??= {
    fetch: async () => ({ ok: true, arrayBuffer: async () => wasmBinary }) as Response,
    now: () => performance.now(),
    encode: (text) => new TextEncoder().encode(text),
    decode: (bytes, encoding) => new TextDecoder(encoding).decode(bytes),
    isTypedArray: (value): value is Float32Array => ArrayBuffer.isView(value),
  };
}

async function startWasm(): Promise<boolean> {
  const { binary, setWasmPaths } = await import('../generated/tfjs-wasm.js');
  wasmBinary = decodeBase64(binary).buffer;
  tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
  setWasmPaths('embedded/', true);
  // setBackend would run the factory too, but it prints the cause of a failure and drops it.
  const backend = await startWebAssembly(async () => tf.findBackendFactory('wasm')());
  tf.removeBackend('wasm');
  tf.registerBackend('wasm', () => backend);
  return tf.setBackend('wasm');
}

const started: Partial<Record<Backend, Promise<boolean>>> = {};
let lastStart: Promise<unknown> = Promise.resolve();

function start(backend: Backend): Promise<boolean> {
  installPlatform();
  // One at a time: tfjs abandons a backend's start when another begins.
  started[backend] ??= lastStart
    .then(backend === 'wasm' ? startWasm : startWebGL)
    .catch((error) => {
      // Memory may be free, or the download may succeed, on the next try.
      delete started[backend];
      throw error;
    });
  lastStart = Promise.allSettled(Object.values(started));
  return started[backend];
}

/**
 * Starts the chosen backend and names it. `auto` is wasm, which gives an answer sooner than a GPU
 * compiles its shaders. Only training lasts long enough to try both; see src/training/data-parallel.ts.
 */
export async function startBackend(choice: BackendChoice = 'auto'): Promise<Backend> {
  checkChoice('backend', choice, ['auto', 'wasm', 'webgl']);
  if (choice === 'auto') choice = 'wasm';
  if (choice === 'webgl') {
    checkWebGL();
    // The GPU's answers are checked against it.
    await startBackend('wasm');
  }
  if (await start(choice)) return choice;
  const lacking = choice === 'webgl' ? 'WebGL 2 with float32 textures' : 'WebAssembly SIMD';
  throw new InputError(
    'unsupported',
    `The ${choice} backend needs ${lacking}, which is not available here.`,
  );
}

/**
 * Runs synchronous tensor work on a started backend, and frees all tensors but those it returns.
 * Read values inside `work`: that is how a failing GPU is noticed, and an asynchronous read from a lost context never ends.
 */
export function onBackend<T extends tf.TensorContainer>(backend: Backend, work: () => T): T {
  // For a started backend the switch is immediate, although setBackend returns a promise.
  if (tf.getBackend() !== backend) void tf.setBackend(backend);
  let result!: T;
  tf.tidy(() => {
    result = backend === 'webgl' ? watchWebGL(work) : work();
    // tfjs would look for tensors in each element of an array.
    return ArrayBuffer.isView(result) ? undefined : result;
  });
  return result;
}
