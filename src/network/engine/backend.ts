// Starts tfjs's wasm and WebGL backends, and runs work on them.
import { decodeBase64 } from '../../core/base64.js';
import { checkChoice } from '../../core/checks.js';
import { EquiscatterError, InputError } from '../../core/errors.js';
import { startWebAssembly } from '../../wasm/startup.js';
import type { MathBackendWebGL } from '../generated/tfjs-webgl.js';
import * as tf from '../tf.js';
import type { Backend, BackendChoice } from '../types.js';
import { createWebGLContext } from './gpu.js';

/** Beyond this, a texture that falls free is deleted, not kept for reuse. */
const MOST_POOLED_BYTES = 300e6;

let wasmBinary: ArrayBuffer;
let context: WebGLRenderingContext | undefined;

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

async function startWebGL(): Promise<boolean> {
  if (!createWebGLContext()) return false;
  await import('../generated/tfjs-webgl.js');
  tf.env().set('WEBGL_USE_SHAPES_UNIFORMS', true);
  tf.env().set('WEBGL_DELETE_TEXTURE_THRESHOLD', MOST_POOLED_BYTES);
  if (!(await tf.setBackend('webgl'))) return false;
  context = (tf.backend() as MathBackendWebGL).gpgpu.gl;
  return tf.env().getBool('WEBGL_RENDER_FLOAT32_CAPABLE');
}

/** A lost context draws nothing and reads back zeros, without any error. Its tensors are gone for good. */
function checkContext(backend: Backend): void {
  if (backend !== 'webgl' || !context?.isContextLost()) return;
  throw new EquiscatterError(
    'context-lost',
    'The browser took the GPU away: the WebGL context is lost. Use the backend wasm, or start a new worker or page.',
  );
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
 * compiles its shaders. Only training lasts long enough to try both; see src/training/crew.ts.
 */
export async function startBackend(choice: BackendChoice = 'auto'): Promise<Backend> {
  checkChoice('backend', choice, ['auto', 'wasm', 'webgl']);
  if (choice === 'auto') choice = 'wasm';
  checkContext(choice);
  if (await start(choice)) return choice;
  const lacking = choice === 'webgl' ? 'WebGL 2 with float32 textures' : 'WebAssembly SIMD';
  throw new InputError(
    'unsupported',
    `The ${choice} backend needs ${lacking}, which is not available here.`,
  );
}

/**
 * Runs synchronous tensor work on a started backend, and frees all tensors but those it returns.
 * Read values inside `work`: that is how a lost context is noticed, and an asynchronous read would then never end.
 */
export function onBackend<T extends tf.TensorContainer>(backend: Backend, work: () => T): T {
  checkContext(backend);
  // For a started backend the switch is immediate, although setBackend returns a promise.
  if (tf.getBackend() !== backend) void tf.setBackend(backend);
  try {
    return tf.tidy(work);
  } finally {
    checkContext(backend);
  }
}
