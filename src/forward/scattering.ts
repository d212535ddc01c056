// The data of one frequency.
import type { Medium } from '../core/types.js';
import { over } from '../numerics/complex.js';
import { BatchedMap, sourceRanges } from './batched/batched-map.js';
import { solveData } from './multifrontal/data.js';
import { padToTile } from './multifrontal/dissection.js';
import { type Factorization, type HelmholtzGrid, solverFailure } from './multifrontal/grid.js';
import { Operator } from './operator.js';
import type { UnitRig } from './rig.js';
import { Readout } from './sinogram.js';
import { sliceWaves, WaveExpander, type WaveSet } from './waves.js';

/** More sources or receivers than this take several passes, which bounds the memory of one. */
const BLOCK = 1024;

function blocksOf(waves: WaveSet): { start: number; waves: WaveSet }[] {
  return Array.from({ length: Math.ceil(waves.amplitudes.length / BLOCK) }, (_, i) => ({
    start: i * BLOCK,
    waves: sliceWaves(waves, i * BLOCK, (i + 1) * BLOCK),
  }));
}

/** Data that are read off the fields carry the stencil's dispersion once more: this many radians a node over κ⁷. */
const DISPERSION = 1 / 774144;
const TOLERATED_PHASE = 1e-3;
/** From about this many receivers on, a source's row of the Gram matrix costs more than its field. */
const MANY_RECEIVERS = 100;
/** Directions share a basis with the sources, and this many pairs in it cost as much as one field. */
const PAIRS_A_FIELD = 1500;
/** On a smaller grid either way takes no time to speak of. */
const LARGE_GRID = 48;

/** The Gram matrix grows with the square of the receivers, so past some number fields are cheaper. */
function fieldsAreCheaper({ sources, receivers, omega, detector }: UnitRig, size: number): boolean {
  const count = receivers.amplitudes.length;
  const many =
    'positions' in receivers
      ? count >= MANY_RECEIVERS
      : count ** 2 > PAIRS_A_FIELD * sources.amplitudes.length && count > 2 * MANY_RECEIVERS;
  const phase = DISPERSION * size * (omega / (size - 1)) ** 7;
  // A sinogram has so many directions that the Gram matrix would take minutes where the phase matters.
  return many && size >= LARGE_GRID && (phase < TOLERATED_PHASE || !!detector);
}

/** By solving for the fields, a batch of sources at a time. */
class FieldScattering {
  private readonly map: BatchedMap;

  constructor(
    grid: HelmholtzGrid,
    private readonly rig: UnitRig,
  ) {
    this.map = new BatchedMap(grid, rig);
  }

  forgetWaves(): void {
    this.map.forgetWaves();
  }

  measure({ eta, etaImag, size }: Medium, _radius: number, data: Float32Array): void {
    const { map } = this;
    map.factor(eta, etaImag);
    data.set(map.allData(sourceRanges(this.rig.sources.amplitudes.length, size)));
  }
}

export type Scattering = Pick<GramScattering, 'measure' | 'forgetWaves'>;

export function createScattering(grid: HelmholtzGrid, rig: UnitRig): Scattering {
  if (fieldsAreCheaper(rig, grid.size)) return new FieldScattering(grid, rig);
  const gram = new GramScattering(grid, rig);
  const { detector } = rig;
  if (!detector) return gram;
  const readout = new Readout(detector);
  return {
    forgetWaves: () => gram.forgetWaves(),
    measure(medium, radius, data) {
      const far = new Float32Array(2 * detector.angles.length * detector.directions);
      gram.measure(medium, radius, far);
      data.set(readout.apply(far));
    },
  };
}

/** Without fields. */
class GramScattering {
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
