// The data of one frequency.
import type { Medium } from '../core/types.js';
import { over } from '../numerics/complex.js';
import { solveData } from './multifrontal/data.js';
import { padToTile } from './multifrontal/dissection.js';
import { type Factorization, type HelmholtzGrid, solverFailure } from './multifrontal/grid.js';
import { Operator } from './operator.js';
import type { UnitRig } from './rig.js';
import { WaveExpander, type WaveSet } from './waves.js';

/** More sources or receivers than this take several passes, which bounds the memory of one. */
const BLOCK = 1024;

function blocksOf(waves: WaveSet): { start: number; waves: WaveSet }[] {
  return Array.from({ length: Math.ceil(waves.amplitudes.length / BLOCK) }, (_, i) => {
    const part = <T>(list: T[]): T[] => list.slice(i * BLOCK, (i + 1) * BLOCK);
    const where =
      'angles' in waves ? { angles: part(waves.angles) } : { positions: part(waves.positions) };
    return { start: i * BLOCK, waves: { ...where, amplitudes: part(waves.amplitudes) } };
  });
}

export class Scattering {
  private readonly operator: Operator;
  private readonly blocks: { source: number; receiver: number; expander: WaveExpander }[];
  private readonly receiverCount: number;

  constructor(grid: HelmholtzGrid, rig: UnitRig) {
    const { sources, receivers } = rig;
    this.operator = new Operator(grid, rig);
    this.receiverCount = receivers.amplitudes.length;
    this.blocks = blocksOf(sources).flatMap((from) =>
      blocksOf(receivers).map((to) => ({
        source: from.start,
        receiver: to.start,
        expander: new WaveExpander([from.waves, to.waves], rig, grid.size),
      })),
    );
  }

  forgetWaves(): void {
    for (const { expander } of this.blocks) expander.forget();
  }

  /** Fills `data` [source, receiver, re/im], for a medium within `radius` of the centre. */
  measure({ eta, etaImag }: Medium, radius: number, data: Float32Array): void {
    for (const precision of ['float32', 'float64'] as const) {
      if (this.tryMeasure(this.operator.factor(eta, etaImag, precision), radius, data)) return;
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
