// Besides a correction of its own, the network says at each node how much to take of some ready ones: the steps
// that the data ask for, and the differences from the neighbours. Convolutions alone learn such products slowly.
import { soften } from '../cascade/features.js';
import { SLOT_COUNT } from './channels.js';
import type { UniversalInput } from './features.js';
import { STEP_COUNT } from './physics.js';
import { GATES } from './settings.js';

export class Gates {
  /** [channel, y, x, gate], in units of the stage's scale. */
  private readonly ready: Float32Array;
  private readonly nodes: number;
  private readonly width: number;

  constructor(
    private readonly input: UniversalInput,
    scale: number,
  ) {
    const { size, slots, x, change, moved, steps, finished } = input;
    const nodes = (this.nodes = size * size);
    this.width = 2 * slots.length;
    const ready = (this.ready = new Float32Array(finished ? 0 : x.length * GATES));
    const perScale = 1 / scale;
    for (let i = 0, at = 0; at < ready.length; i++) {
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

  /** From the network's [y, x, output] to [y, x, a correction for each channel and then a bar's logarithm for each]. */
  apply(output: Float32Array): Float32Array {
    const { ready, nodes } = this;
    const outputs = output.length / nodes;
    const terms = this.termsOf(outputs);
    const result = new Float32Array(nodes * this.width);
    for (let node = 0; node < nodes; node++) {
      const [from, to] = [node * outputs, node * this.width];
      for (let i = 0; i < terms.length; i += 2)
        result[to + terms[i]] += output[from + terms[i + 1]];
      for (let at = node * GATES, k = 0; at < ready.length; at += nodes * GATES, k++)
        for (let gate = 0; gate < GATES; gate++)
          result[to + k] += output[from + gate] * ready[at + gate];
    }
    return result;
  }

  /** Fills `gradient`, which starts at zero, from that of `apply`'s result. */
  adjoint(ofResult: Float32Array, gradient: Float32Array): void {
    const { ready, nodes } = this;
    const outputs = gradient.length / nodes;
    const terms = this.termsOf(outputs);
    for (let node = 0; node < nodes; node++) {
      const [from, to] = [node * this.width, node * outputs];
      for (let i = 0; i < terms.length; i += 2)
        gradient[to + terms[i + 1]] += ofResult[from + terms[i]];
      for (let at = node * GATES, k = 0; at < ready.length; at += nodes * GATES, k++)
        for (let gate = 0; gate < GATES; gate++)
          gradient[to + gate] += ofResult[from + k] * ready[at + gate];
    }
  }

  /** Pairs of a place in the result and an output that is added there. */
  private termsOf(outputs: number): number[] {
    const { slots, finished } = this.input;
    const [ofEtaBar, firstBar] = [outputs - 1, slots.length];
    // An output that would come at or after η's bar is one that the model lacks.
    const ifThere = (place: number, output: number): number[] =>
      output < ofEtaBar ? [place, output] : [];
    return slots.flatMap((slot, k) => [
      ...(finished ? [] : ifThere(k, GATES + slot)),
      ...(slot > 0 ? ifThere(firstBar + k, GATES + SLOT_COUNT + slot - 1) : []),
      ...[firstBar + k, ofEtaBar],
    ]);
  }
}
