// Data without fields: by symmetry they are a Gram matrix of forward-substituted waves.
import { over } from '../../numerics/complex.js';
import { solveData } from '../multifrontal/data.js';
import { padToTile } from '../multifrontal/dissection.js';
import { type Factorization, solverFailure } from '../multifrontal/grid.js';
import type { Operator } from '../operator.js';
import type { UnitRig } from '../rig.js';
import { sliceWaves, WaveExpander, type WaveSet } from '../waves.js';

/** More sources or receivers than this take several passes, which bounds the memory of one. */
const BLOCK = 1024;

function blocksOf(waves: WaveSet): { start: number; waves: WaveSet }[] {
  return Array.from({ length: Math.ceil(waves.amplitudes.length / BLOCK) }, (_, i) => ({
    start: i * BLOCK,
    waves: sliceWaves(waves, i * BLOCK, (i + 1) * BLOCK),
  }));
}

/** Of the smallest centred disc outside which `potential` is zero, in sides of the domain. */
function radiusOf(potential: Float64Array, size: number): number {
  const middle = (size - 1) / 2;
  let square = 0;
  for (let y = 0, i = 0; y < size; y++) {
    for (let x = 0; x < size; x++, i += 2) {
      if (potential[i] !== 0 || potential[i + 1] !== 0)
        square = Math.max(square, (x - middle) ** 2 + (y - middle) ** 2);
    }
  }
  return Math.sqrt(square) / (size - 1);
}

export class GramSums {
  private readonly blocks: { source: number; receiver: number; expander: WaveExpander }[];
  private readonly receiverCount: number;

  constructor(
    private readonly operator: Operator,
    private readonly rig: UnitRig,
  ) {
    const { sources, receivers } = rig;
    this.receiverCount = receivers.amplitudes.length;
    this.blocks = blocksOf(sources).flatMap((from) =>
      blocksOf(receivers).map((to) => ({
        source: from.start,
        receiver: to.start,
        expander: new WaveExpander([from.waves, to.waves], rig, operator.grid.size),
      })),
    );
  }

  /** [source, receiver, re/im] */
  data(potential: Float64Array): Float32Array {
    const { operator, rig } = this;
    const radius = radiusOf(potential, operator.grid.size);
    const data = new Float32Array(2 * rig.sources.amplitudes.length * this.receiverCount);
    for (const precision of ['float32', 'float64'] as const) {
      if (this.tryMeasure(operator.factor(potential, precision), radius, data)) return data;
    }
    throw solverFailure();
  }

  private tryMeasure(factorization: Factorization, radius: number, data: Float32Array): boolean {
    const [scaleRe, scaleIm] = over([1, 0], this.operator.coupling);
    return this.blocks.every(({ source, receiver, expander }) => {
      const [sources, receivers] = expander.within(radius);
      const plane = padToTile(receivers.count);
      return solveData(factorization, sources, receivers, (block) => {
        for (let s = 0; s < sources.count; s++) {
          let at = 2 * ((source + s) * this.receiverCount + receiver);
          for (let r = 0; r < receivers.count; r++) {
            const re = block[2 * s * plane + r];
            const im = block[(2 * s + 1) * plane + r];
            data[at++] = scaleRe * re - scaleIm * im;
            data[at++] = scaleRe * im + scaleIm * re;
          }
        }
      });
    });
  }
}
