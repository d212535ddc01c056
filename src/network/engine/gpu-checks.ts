// When a GPU's results are held against wasm's, and how near they must be. This loads no tfjs.
import { EquiscatterError } from '../../core/errors.js';
import { combined, norm } from '../../numerics/vectors.js';

/** Relative. Sound backends differ by a few millionths. */
const TOLERANCE = 1e-3;

export const gpuFailure = (cause: string): EquiscatterError =>
  new EquiscatterError('gpu-failed', `The GPU failed: ${cause}. Use the backend wasm.`);

/** True for 1, 4, 16 and so on. One check is too few, since a new network's branches start at zero. */
export const isCheckDue = (call: number): boolean => 4 ** Math.round(Math.log2(call) / 2) === call;

export const distance = (a: Float32Array, b: Float32Array): number => norm(combined(a, -1, b));

/** `slack` is a distance that rounding alone can explain. */
export const agrees = (onGpu: Float32Array, onWasm: Float32Array, slack: number): boolean =>
  distance(onGpu, onWasm) <= TOLERANCE * norm(onWasm) + slack;
