import type { Parameter, Weights } from '../architecture.js';
import type { PolarGrid } from '../ops/polar-grid.js';
import type * as tf from '../tf.js';

/** The trainable back-projection: scaled data → [batch, angle, radius, channels] on `grid`. */
export interface Front {
  grid: PolarGrid;
  channels: number;
  parameters: Parameter[];
  build(): Promise<(data: tf.Tensor, weights: Weights) => tf.Tensor>;
}
