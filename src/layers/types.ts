import type * as tfjs from '@tensorflow/tfjs';
import type { Design } from '../network/equivariant/projection.js';

/** The user's own TensorFlow.js. This folder imports only its types. */
export type TensorFlow = typeof tfjs;
export type Tensor = tfjs.Tensor;
export type Weights = Record<string, Tensor>;

/** TensorFlow.js cannot multiply or differentiate complex matrices, so the parts are kept apart. */
export interface Complex {
  re: Tensor;
  im: Tensor;
}

/** One kind of back-projection, in stock ops. */
export interface StockProjection {
  design: Design;
  /** The weighted data Λ [batch, source, receiver] of the frequency at position `f` → α [batch, θ, ρ] */
  project(data: Complex, f: number, weights: Weights): Complex;
}
