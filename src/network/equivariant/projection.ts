import type { Parameter, Weights } from '../architecture.js';
import type * as tf from '../tf.js';
import type { PolarGrid } from './polar-grid.js';

/** The trainable back-projection: scaled data → [batch, angle, radius, channels] on `grid`. */
export interface Projection {
  grid: PolarGrid;
  channels: number;
  parameters: Parameter[];
  build(): Promise<(data: tf.Tensor, weights: Weights) => tf.Tensor>;
}
