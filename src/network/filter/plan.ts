// A convolutional network as data: square images, and steps between them. The SIMD kernels and the
// shaders both run this one description.

export interface ImageSpec {
  size: number;
  channels: number;
}

interface Link {
  /** Indices into the plan's images. */
  from: number;
  to: number;
}

/** An image added to the step's result. No later step may read it: the two share a gradient. */
interface Residual {
  plus?: number;
}

/**
 * A zero-padded 3 × 3 convolution of the first `inputs` channels, with weights [3, 3, inputs, outputs]
 * and a bias. When `to` is `from`, the result is appended after those channels.
 */
export interface ConvolutionStep extends Link, Residual {
  kind: 'convolve';
  inputs: number;
  outputs: number;
  /** Input channels from this one on pass through a ReLU first. */
  rectifyFrom: number;
  /** For the kernels only: reads from one channel on, and adds to the same image from another on. */
  window?: { firstInput: number; firstOutput: number };
}

/** A product of each pixel's channels with weights [from.channels, to.channels]. */
export interface MixStep extends Link {
  kind: 'mix';
}

/** Space to depth by two, and its inverse. An odd size is padded with zeros, and cropped again. */
export interface FoldStep extends Link, Residual {
  kind: 'fold' | 'unfold';
}

export type Step = ConvolutionStep | MixStep | FoldStep;

/** The input fills the first channels of image 0. The last step's image is the output. */
export interface FilterPlan {
  inputChannels: number;
  images: ImageSpec[];
  steps: Step[];
  /** For the kernels only: the output leaves out the channels before this one. */
  firstOutputChannel?: number;
}

/** The shapes of a step's weights, in the order that the filter takes them. */
export function weightShapes(step: Step, images: ImageSpec[]): number[][] {
  if (step.kind === 'convolve') return [[3, 3, step.inputs, step.outputs], [step.outputs]];
  return step.kind === 'mix' ? [[images[step.from].channels, images[step.to].channels]] : [];
}
