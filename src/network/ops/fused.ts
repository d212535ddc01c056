// Makes a computation on our SIMD kernels one differentiable tfjs op.
import * as tf from '../tf.js';

/**
 * A differentiable op on our SIMD kernels. Each call fills the arrays that it is handed, and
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

interface HeapBackend {
  makeOutput(shape: number[], dtype: 'float32'): tf.TensorInfo;
  typedArrayFromHeap(tensor: tf.TensorInfo): Float32Array;
}

const heap = (): HeapBackend => tf.backend() as unknown as HeapBackend;

function uninitialized(shape: number[]): tf.Tensor {
  return tf.engine().makeTensorFromTensorInfo(heap().makeOutput(shape, 'float32'));
}

/** A view lasts only until the backend's next allocation, so take views after making the outputs. */
export function view(tensor: tf.Tensor): Float32Array {
  return heap().typedArrayFromHeap(tensor);
}

/** True where `runFused` works. On WebGL an op runs its shaders, or stock ops. */
export function canFuse(): boolean {
  return tf.getBackend() === 'wasm';
}

/** The first `fixedInputs` inputs are data: the kernel writes no gradient for them. */
export function runFused<Saved>(
  kernel: FusedKernel<Saved>,
  inputs: tf.Tensor[],
  outputShape: number[],
  fixedInputs = 0,
): tf.Tensor {
  return tf.customGrad((...args) => {
    (args[inputs.length] as tf.GradSaveFunc)(inputs);
    const value = uninitialized(outputShape);
    const saved = kernel.forward(inputs.map(view), view(value));
    const gradFunc = (dy: tf.Tensor, kept: tf.Tensor[]): tf.Tensor[] => {
      const gradients = kept.map(({ shape }, i) => uninitialized(i < fixedInputs ? [] : shape));
      kernel.backward(kept.map(view), view(dy), gradients.map(view), saved);
      return gradients;
    };
    return { value, gradFunc };
  })(...inputs);
}
