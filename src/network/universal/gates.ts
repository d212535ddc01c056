// Besides a correction of its own, the network says at each node how much to take of some ready ones: the steps
// that the data ask for, and the differences from the neighbours. Convolutions alone learn such products slowly.
import { soften } from '../cascade/features.js';
import type { UniversalInput } from './features.js';
import { STEP_COUNT } from './physics.js';
import { GATES, OUTPUTS, PLAIN_OUTPUTS } from './settings.js';

export class Gates {
  /** [channel, y, x, gate], in units of the stage's scale. */
  private readonly ready: Float32Array;
  private readonly nodes: number;

  constructor({ size, x, change, moved, steps }: UniversalInput, scale: number) {
    const nodes = (this.nodes = size * size);
    const ready = (this.ready = new Float32Array(x.length * GATES));
    const perScale = 1 / scale;
    for (let i = 0, at = 0; i < x.length; i++) {
      const column = i % size;
      const node = i % nodes;
      ready[at++] = column > 0 ? soften((x[i - 1] - x[i]) * perScale) / 2 : 0;
      ready[at++] = column < size - 1 ? soften((x[i + 1] - x[i]) * perScale) / 2 : 0;
      ready[at++] = node >= size ? soften((x[i - size] - x[i]) * perScale) / 2 : 0;
      ready[at++] = node < nodes - size ? soften((x[i + size] - x[i]) * perScale) / 2 : 0;
      ready[at++] = -soften(x[i] * perScale) / 2;
      ready[at++] = (change[i] * perScale) / 4;
      ready[at++] = -soften(moved[i] * perScale) / 4;
      for (let step = 0; step < STEP_COUNT; step++)
        ready[at++] = -steps[step * x.length + i] * perScale;
    }
  }

  /** From the network's [y, x, `OUTPUTS`] to [y, x, `PLAIN_OUTPUTS`]. */
  apply(output: Float32Array): Float32Array {
    const { ready, nodes } = this;
    const plain = new Float32Array(nodes * PLAIN_OUTPUTS);
    for (let node = 0; node < nodes; node++) {
      const [from, to] = [node * OUTPUTS, node * PLAIN_OUTPUTS];
      for (let k = 0; k < PLAIN_OUTPUTS; k++) plain[to + k] = output[from + GATES + k];
      for (let at = node * GATES, k = 0; at < ready.length; at += nodes * GATES, k++)
        for (let gate = 0; gate < GATES; gate++)
          plain[to + k] += output[from + gate] * ready[at + gate];
    }
    return plain;
  }

  /** Fills `gradient`, which starts at zero, from that of `apply`'s result. */
  adjoint(ofPlain: Float32Array, gradient: Float32Array): void {
    const { ready, nodes } = this;
    for (let node = 0; node < nodes; node++) {
      const [from, to] = [node * PLAIN_OUTPUTS, node * OUTPUTS];
      for (let k = 0; k < PLAIN_OUTPUTS; k++) gradient[to + GATES + k] = ofPlain[from + k];
      for (let at = node * GATES, k = 0; at < ready.length; at += nodes * GATES, k++)
        for (let gate = 0; gate < GATES; gate++)
          gradient[to + gate] += ofPlain[from + k] * ready[at + gate];
    }
  }
}
