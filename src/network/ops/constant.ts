import { releaseWithNetwork } from '../../wasm/network-memory.js';
import * as tf from '../tf.js';
import { canFuse } from './fused.js';

/** Call this while a network is built. On WebGL the tensor is made once, and lasts as long as the network. */
export function constant<T extends tf.Tensor>(make: () => T): () => T {
  let kept: T | undefined;
  releaseWithNetwork(() => kept?.dispose());
  return () => (canFuse() ? make() : (kept ??= tf.keep(tf.tidy(make))));
}
