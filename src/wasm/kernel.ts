/**
 * A differentiable stage on our SIMD kernels. Each call fills the arrays that it is handed, and
 * infers the batch size from their lengths. `Saved` is whatever the forward pass leaves for the
 * backward pass.
 */
export interface FusedKernel<Saved = void> {
  forward(inputs: Float32Array[], output: Float32Array): Saved;
  backward(
    inputs: Float32Array[],
    outputGradient: Float32Array,
    inputGradients: Float32Array[],
    saved: Saved,
  ): void;
}

/** Kernels take pointers, sizes and flags; their argument lists are in `assembly/`. */
export type Exports<Name extends string> = Record<Name, (...args: (number | boolean)[]) => number>;

/** Rounds a count of floats up to whole vectors. */
export function padToLanes(count: number): number {
  return 4 * Math.ceil(count / 4);
}
