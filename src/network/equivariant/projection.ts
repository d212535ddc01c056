import type { Parameter, Weights } from '../architecture.js';
import type * as tf from '../tf.js';
import type { PolarGrid } from './polar-grid.js';

/** A back-projection's sizes and starting weights. It needs no TensorFlow.js, and src/layers shares it. */
export interface Design {
  grid: PolarGrid;
  channels: number;
  parameters: Parameter[];
  /** On the data, [receiver − source]. */
  weighting: Float32Array;
}

/** The trainable back-projection: scaled data → [batch, angle, radius, channels] on `grid`. */
export interface Projection extends Design {
  build(): Promise<(data: tf.Tensor, weights: Weights) => tf.Tensor>;
}
