// Each kind of filter step, forward and backward, on images held in WebAssembly memory.
import { type Exports, padToLanes } from '../../wasm/kernel.js';
import type { KernelInstance } from '../../wasm/load.js';
import type { ConvolutionStep, FoldStep, ImageSpec, Step } from './plan.js';

export type ConvolutionKernels = Exports<
  | 'gemm'
  | 'copyRows'
  | 'transposeRows'
  | 'clearOverhang'
  | 'exchangeBlocks'
  | 'convolve'
  | 'convolveBackward'
  | 'scratchFloats'
  | 'transformKernel'
  | 'untransformKernelGradient'
>;

/** A batch of images with the zero border that the kernels need. */
export interface Image extends ImageSpec {
  /** Floats per pixel. */
  pixel: number;
  /** Pixels of the whole batch, border included. */
  pixels: number;
  values: number;
  gradient: number;
}

export interface StepContext extends KernelInstance<ConvolutionKernels> {
  samples: number;
  images: Image[];
}

/** Both passes allocate scratch memory, which the caller frees. */
export interface StepRunner {
  forward(weights: Float32Array[]): void;
  backward(weights: Float32Array[], weightGradients: Float32Array[]): void;
}

function convolutionRunner(
  step: ConvolutionStep,
  { kernels, arena, samples, images }: StepContext,
): StepRunner {
  const [x, y] = [images[step.from], images[step.to]];
  const [inputs, outputs] = [padToLanes(step.inputs), padToLanes(step.outputs)];
  const sizes = [samples, padToLanes(x.size) / 4, inputs, outputs];
  const [inOffset, offset] = [
    4 * (step.window?.firstInput ?? 0),
    4 * (step.window?.firstOutput ?? 0),
  ];
  const addend = step.window
    ? y.values + offset
    : step.plus === undefined
      ? 0
      : images[step.plus].values;
  const [tap, paddedTap] = [step.inputs * step.outputs, inputs * outputs];
  const floors = Float32Array.from({ length: inputs }, (_, c) =>
    c < step.rectifyFrom ? -Infinity : 0,
  );

  function prepare(
    kernel: Float32Array,
    transposed: boolean,
  ): { transformed: number; scratch: number } {
    const plain = arena.put(kernel);
    const packed = transposed || paddedTap > tap ? arena.zeros(9 * paddedTap) : plain;
    for (let t = 0; t < 9 && packed !== plain; t++) {
      const [from, to] = [plain + 4 * t * tap, packed + 4 * t * paddedTap];
      if (transposed)
        kernels.transposeRows(step.inputs, step.outputs, from, step.outputs, to, inputs);
      else kernels.copyRows(step.inputs, step.outputs, from, step.outputs, to, outputs, false);
    }
    const transformed = arena.allocate(4 * 36 * paddedTap);
    const scratch = arena.allocate(4 * kernels.scratchFloats(inputs, outputs));
    kernels.transformKernel(paddedTap, packed, transformed, scratch);
    return { transformed, scratch };
  }

  return {
    forward([kernel, bias]) {
      const { transformed, scratch } = prepare(kernel, false);
      const paddedBias = arena.zeros(outputs);
      arena.f32(paddedBias, outputs).set(bias);
      const source = [x.values + inOffset, x.pixel, arena.put(floors)];
      const target = [y.values + offset, y.pixel, addend];
      kernels.convolve(...sizes, ...source, ...target, transformed, paddedBias, scratch);
      kernels.clearOverhang(samples, y.size, y.values, y.pixel);
    },
    backward([kernel], [kernelGradient, biasGradient]) {
      const { transformed, scratch } = prepare(kernel, true);
      const [dTransformed, dBias] = [arena.allocate(4 * 36 * paddedTap), arena.zeros(outputs)];
      kernels.clearOverhang(samples, y.size, y.gradient, y.pixel);
      const source = [x.values + inOffset, x.gradient + inOffset, x.pixel, arena.put(floors)];
      kernels.convolveBackward(
        ...sizes,
        ...source,
        y.gradient + offset,
        y.pixel,
        transformed,
        dTransformed,
        dBias,
        scratch,
      );
      const [dPacked, dPlain] = [transformed, dTransformed];
      kernels.untransformKernelGradient(paddedTap, dTransformed, dPacked, scratch);
      for (let t = 0; t < 9; t++) {
        kernels.copyRows(
          step.inputs,
          step.outputs,
          dPacked + 4 * t * paddedTap,
          outputs,
          dPlain + 4 * t * tap,
          step.outputs,
          false,
        );
      }
      kernelGradient.set(arena.f32(dPlain, 9 * tap));
      biasGradient.set(arena.f32(dBias, step.outputs));
    },
  };
}

// Pixels per product in the weight gradient, so that its operands stay in the first-level cache.
const MIX_BLOCK = 48;

/** Runs over the border too: zeros stay zeros, and a gradient there meets only zeros. */
function mixRunner(x: Image, y: Image, { kernels, arena }: StepContext): StepRunner {
  const [inputs, outputs] = [x.channels, y.channels];
  return {
    forward([matrix]) {
      kernels.gemm(
        x.pixels,
        outputs,
        inputs,
        x.values,
        x.pixel,
        1,
        arena.put(matrix),
        outputs,
        y.values,
        y.pixel,
        false,
      );
    },
    backward([matrix], [matrixGradient]) {
      const [transposed, dMatrix] = [arena.zeros(matrix.length), arena.zeros(matrix.length)];
      kernels.transposeRows(inputs, outputs, arena.put(matrix), outputs, transposed, inputs);
      for (let first = 0; first < x.pixels; first += MIX_BLOCK) {
        const count = Math.min(MIX_BLOCK, x.pixels - first);
        const [offset, dy] = [4 * first * x.pixel, y.gradient + 4 * first * y.pixel];
        kernels.gemm(
          inputs,
          outputs,
          count,
          x.values + offset,
          1,
          x.pixel,
          dy,
          y.pixel,
          dMatrix,
          outputs,
          true,
        );
        kernels.gemm(
          count,
          inputs,
          outputs,
          dy,
          y.pixel,
          1,
          transposed,
          inputs,
          x.gradient + offset,
          x.pixel,
          true,
        );
      }
      matrixGradient.set(arena.f32(dMatrix, matrix.length));
    },
  };
}

function foldRunner(step: FoldStep, { kernels, samples, images }: StepContext): StepRunner {
  const folds = step.kind === 'fold';
  const target = images[step.to];
  const [fine, coarse] = folds ? [images[step.from], target] : [target, images[step.from]];
  const exchange = (array: 'values' | 'gradient', toCoarse: boolean, accumulate: boolean): void => {
    kernels.exchangeBlocks(
      samples,
      fine.size,
      fine.channels,
      fine[array],
      fine.pixel,
      coarse[array],
      coarse.pixel,
      toCoarse,
      accumulate,
    );
  };
  return {
    forward() {
      if (step.plus !== undefined) {
        kernels.copyRows(
          1,
          target.pixels * target.pixel,
          images[step.plus].values,
          0,
          target.values,
          0,
          false,
        );
      }
      exchange('values', folds, step.plus !== undefined);
    },
    backward: () => exchange('gradient', !folds, true),
  };
}

export function createStepRunner(step: Step, context: StepContext): StepRunner {
  if (step.kind === 'convolve') return convolutionRunner(step, context);
  if (step.kind === 'mix')
    return mixRunner(context.images[step.from], context.images[step.to], context);
  return foldRunner(step, context);
}
