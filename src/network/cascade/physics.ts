// The solver's part of a cascade: the gradient of an answer's misfit to the data, in units of η.
import { pairCounts, scatteredData } from '../../core/geometry.js';
import { createRandom } from '../../core/random.js';
import type { Measurement } from '../../core/types.js';
import { chooseMaterial } from '../../forward/materials/index.js';
import { type DataBand, toDataBands } from '../../inverse/misfit/bands.js';
import { illuminationOf } from '../../inverse/misfit/illumination.js';
import {
  assignWork,
  type BandMisfits,
  designWork,
  energiesOf,
} from '../../inverse/misfit/index.js';
import { type BandWork, LocalWorker } from '../../inverse/misfit/worker.js';
import { wavelengthsAcross } from '../../inverse/grid.js';
import { addScaled, dot } from '../../numerics/vectors.js';
import { pairsUsed } from './acquisition.js';
import { cascadeDesign, LATTICE } from './design.js';
import type { CascadeConfig } from './settings.js';

/** Weak enough to scatter linearly. */
const PROBE_CONTRAST = 1e-3;

export interface Feedback {
  /** [group, re/im, y, x]. For a small error that the data see in full, each is about that error. */
  gradients: Float32Array;
  /** The misfit, as the norm of the error that would cause it. Noise makes it larger than the gradients. */
  residual: number;
  /** The weighted residual over the weighted data. */
  misfit: number;
  /** The same for the noise alone, where reciprocity reveals it. */
  noise?: number;
}

/** All that a cascade's stages know of a measurement. `x` is [channel, y, x]. */
export interface Physics {
  feedback(x: Float32Array, signal?: AbortSignal): Promise<Feedback>;
}

/** The data of no object. */
function emptyMeasurement({ frequencies, angles, settings }: CascadeConfig): Measurement {
  const { rig, missing } = settings;
  const acquisition = rig
    ? { rig, measured: pairsUsed(rig, missing) }
    : { angles, radius: Infinity };
  const { sources, receivers } = pairCounts(acquisition);
  const data = new Float32Array(2 * frequencies.length * sources * receivers);
  const blank = { frequencies, ...acquisition, data } as Measurement;
  return { ...blank, data: scatteredData(blank, 1) };
}

/** For the measurements of one rig, one at a time. */
export class RigPhysics implements Physics {
  private readonly worker = new LocalWorker();
  private readonly work: BandWork[];
  private readonly steps?: Float64Array;
  /** For each band, the factor from its misfit's gradient to η. */
  private gains: number[];
  private bandMisfits!: BandMisfits;
  /** Weighted, of the measurement that was observed. */
  private energies: { data: number; noise?: number } = { data: 0 };

  private constructor(
    private readonly config: CascadeConfig,
    empty: Measurement,
  ) {
    const { size } = config;
    const bands = this.bandsOf(empty);
    this.work = designWork(
      bands,
      cascadeDesign(size, (size - 1) / wavelengthsAcross(empty)),
      false,
    );
    if (bands[0].decay > 0) this.steps = illuminationOf(this.work, size, LATTICE).steps;
    this.gains = bands.map(() => 1);
  }

  static async create(config: CascadeConfig): Promise<RigPhysics> {
    const empty = emptyMeasurement(config);
    const physics = new RigPhysics(config, empty);
    try {
      await physics.observe(empty);
      await physics.calibrate();
      return physics;
    } catch (error) {
      physics.dispose();
      throw error;
    }
  }

  private bandsOf(measurement: Measurement): DataBand[] {
    const used = this.config.settings.groups.flat();
    const material = chooseMaterial(measurement, { absorbing: true });
    return toDataBands(measurement, this.config.size, material).filter(({ index }) =>
      used.includes(index),
    );
  }

  /** Each band's misfit and its gradient, [re/im, y, x]. */
  private async misfits(x: Float32Array, signal?: AbortSignal) {
    const padded = new Float64Array(2 * this.config.size ** 2);
    padded.set(x);
    return this.bandMisfits(padded, { signal });
  }

  private stepped(gradient: Float64Array): Float64Array {
    const { steps } = this;
    return steps ? gradient.map((value, i) => value * steps[i % steps.length]) : gradient;
  }

  /** Sets each gain to the step that would remove the misfit of a rough, weak medium. */
  private async calibrate(): Promise<void> {
    const random = createRandom('cascade probe');
    const probe = Float32Array.from(
      { length: this.config.size ** 2 },
      (_, node) =>
        PROBE_CONTRAST * random.normal() * Math.sqrt(Math.min(1, this.steps?.[node] ?? 1)),
    );
    this.gains = (await this.misfits(probe)).map(
      ({ value, gradient }) => (2 * value) / dot(gradient, this.stepped(gradient)),
    );
  }

  /** `measurement` conforms to the model. */
  async observe(measurement: Measurement): Promise<void> {
    const bands = this.bandsOf(measurement);
    const work = this.work.map((part, i) => ({ ...part, band: bands[i] }));
    this.bandMisfits = await assignWork(work, this.config.size, [this.worker]);
    this.energies = energiesOf(work);
  }

  async feedback(x: Float32Array, signal?: AbortSignal): Promise<Feedback> {
    const { groups } = this.config.settings;
    const length = 2 * this.config.size ** 2;
    const gradients = new Float32Array(groups.length * length);
    let [energy, sum] = [0, 0];
    (await this.misfits(x, signal)).forEach(({ value, gradient }, i) => {
      const group = groups.findIndex((members) => members.includes(this.work[i].band.index));
      addScaled(
        gradients.subarray(group * length, (group + 1) * length),
        this.gains[i] / groups[group].length,
        this.stepped(gradient),
      );
      sum += value;
      energy += (2 * value * this.gains[i]) / this.work.length;
    });
    const { data, noise } = this.energies;
    const relative = (part: number): number => part && Math.sqrt(part / data);
    return {
      gradients,
      residual: Math.sqrt(energy),
      misfit: relative(sum),
      noise: noise && relative(noise),
    };
  }

  dispose(): void {
    this.worker.dispose();
  }
}
