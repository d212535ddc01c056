// Starts tfjs's WebGL backend and watches it, since a GPU that fails throws nothing by itself.
import { EquiscatterError } from '../../core/errors.js';
import type { MathBackendWebGL } from '../generated/tfjs-webgl.js';
import { drawTensor } from '../gpu/draw.js';
import { beginWork, keepTexturesSquare, poolTextures } from '../gpu/textures.js';
import * as tf from '../tf.js';
import { gpuFailure } from './gpu-checks.js';
import { createWebGLContext } from './gpu.js';

const PROBE_LENGTH = 16;

let context: WebGLRenderingContext | undefined;
/** It is final: any table or pooled texture may have been spoilt, and would give no second error. */
let fault: string | undefined;
let readBacks = 0;

/** Throws if the GPU has ever failed on this thread. */
export function checkWebGL(): void {
  // A lost context draws nothing and reads back zeros. Its tensors are gone for good.
  if (context?.isContextLost())
    throw new EquiscatterError(
      'context-lost',
      'The browser took the GPU away: the WebGL context is lost. Use the backend wasm, or start a new worker or page.',
    );
  if (fault) throw gpuFailure(fault);
}

function checkEachReadBack(backend: MathBackendWebGL): void {
  const { gl } = backend.gpgpu;
  const read = backend.readSync.bind(backend);
  backend.readSync = (dataId) => {
    if (backend.texData.get(dataId).values) return read(dataId);
    const values = read(dataId);
    readBacks++;
    const error = gl.getError();
    if (error === gl.OUT_OF_MEMORY) fault ??= 'it ran out of memory';
    else if (error !== gl.NO_ERROR) fault ??= `WebGL reported the error 0x${error.toString(16)}`;
    checkWebGL();
    return values;
  };
}

/** Has the GPU count from a number that takes all of float32's digits, and that no earlier probe left in a texture. */
function probe(): void {
  const first = 2 ** 23 + (readBacks % 2 ** 22);
  const values = drawTensor({
    over: { i: PROBE_LENGTH },
    inputs: {},
    sizes: { first },
    code: 'return float(first + i);',
  }).dataSync();
  if (values.some((value, i) => value !== first + i))
    fault ??= 'it gave a wrong answer to a test with a known result';
  checkWebGL();
}

export async function startWebGL(): Promise<boolean> {
  if (!createWebGLContext()) return false;
  await import('../generated/tfjs-webgl.js');
  tf.env().set('SOFTWARE_WEBGL_ENABLED', true);
  if (!(await tf.setBackend('webgl'))) return false;
  const backend = tf.backend() as MathBackendWebGL;
  context = backend.gpgpu.gl;
  keepTexturesSquare(backend);
  poolTextures(backend);
  checkEachReadBack(backend);
  return tf.env().getBool('WEBGL_RENDER_FLOAT32_CAPABLE');
}

/** Runs `work` on the current WebGL backend. Whatever goes wrong there gets a code. */
export function watchWebGL<T>(work: () => T): T {
  checkWebGL();
  beginWork();
  const before = readBacks;
  try {
    const result = work();
    if (readBacks > before) probe();
    return result;
  } catch (error) {
    checkWebGL();
    if (error instanceof EquiscatterError) throw error;
    // tfjs throws plain errors, as for a shader that the driver cannot compile.
    throw Object.assign(gpuFailure(String(error).replace(/\.$/, '')), { cause: error });
  }
}
