// The solver's part of the cascade for every rig. A gradient means something else on each rig, so a stage gets
// Gauss–Newton steps instead: the errors that would explain what is left of the data.
// Stored models have learnt all of this, so it never changes.
import { evenlyChosen } from '../../core/arrays.js';
import type { Measurement } from '../../core/types.js';
import type { Material } from '../../forward/materials/index.js';
import { type DataBand, toDataBands } from '../../inverse/misfit/bands.js';
import { illuminationOf } from '../../inverse/misfit/illumination.js';
import {
  assignWork,
  type BandMisfits,
  designWork,
  energiesOf,
} from '../../inverse/misfit/index.js';
import { pairWeights } from '../../inverse/misfit/pair-weights.js';
import type { BandWork, LocalWorker, MisfitWorker } from '../../inverse/misfit/worker.js';
import { wavelengthsAcross } from '../../inverse/grid.js';
import { combined, dot, typicalMagnitude } from '../../numerics/vectors.js';
import { cascadeDesign, LATTICE, weightAt } from '../cascade/design.js';
import { Curvature, curvatureSize, type Extent } from './curvature.js';

const MOST_BANDS = 6;
/** One for a cautious step, and one that reaches what the rig barely sees. */
const DAMPINGS = [0.2, 0.02];
/** Even where the network is sure, an error has this share of the variance that it has elsewhere. */
const LEAST_VARIANCE = 0.01;
/** Products for one step. They are dear for many pairs, but those decide the answer evenly and need few. */
const PRODUCTS = { least: 3, most: 10, pairs: 6000 };

/** A cautious and a bold step for errors that may be anywhere, and then for errors where the last stage was unsure. */
export const STEP_COUNT = 2 * DAMPINGS.length;

export interface Fit {
  /** Both are shares of the data. */
  misfit: number;
  noise?: number;
}

/** The residuals are weighted, and `square` is their misfit. */
export type FitWithResiduals = Fit & { residuals: Float32Array[]; square: number };

export interface Feedback extends Fit {
  /** [step, channel, y, x], uphill. */
  steps: Float32Array;
  /** The share of the squared misfit that each would leave. */
  left: number[];
  /** [y, x], up to 1: where the last two steps expect errors. */
  focus: Float32Array;
}

/** What stays the same through all stages. */
export interface RigTraits {
  /** Nodes a wavelength at the highest frequency. */
  sampling: number;
  /** Data over the cells, half a wavelength wide, that they are to decide. */
  redundancy: number;
  /** [y, x]. The logarithm of how dimly a lossy background lights each node. */
  dimness: Float32Array;
}

export interface Problem {
  measurement: Measurement;
  /** The data less a known medium's. They are not all zero. */
  change: Float32Array;
  size: number;
  material: Material;
  /** [y, x]: 0 where the medium is held. */
  region?: Uint8Array;
  /** The typical η of the whole medium. */
  strength: number;
  extent: Extent;
}

function focusOf(doubt: Float32Array): Float32Array {
  const typical = typicalMagnitude(doubt) || 1;
  return doubt.map((value) => Math.min(1, Math.sqrt((value / typical) ** 2 + LEAST_VARIANCE)));
}

export class AnyRigPhysics {
  readonly traits: RigTraits;
  private readonly work: BandWork[];
  private readonly energies: ReturnType<typeof energiesOf>;
  /** [y, x]: how much longer a step each node needs, as a root. */
  private readonly reach: Float32Array;
  private readonly products: number;
  private bandMisfits!: BandMisfits;
  private curvature!: Curvature;

  private constructor({ measurement, change, size, material, region }: Problem) {
    const bands = evenlyChosen(
      toDataBands(measurement, size, material, change).filter((band) => band.change.some(Boolean)),
      MOST_BANDS,
    );
    const waves = wavelengthsAcross(measurement);
    const sampling = (size - 1) / waves;
    const design = {
      // Beside a known medium, a coarser grid's error would pass for a change.
      ...cascadeDesign(size, measurement.known ? Infinity : sampling),
      weightsOf: (band: DataBand) =>
        pairWeights({ ...band, measured: band.reliability ?? band.measured }, weightAt, 1),
    };
    this.work = designWork(bands, design);
    this.energies = energiesOf(this.work);
    const steps = bands[0].decay > 0 ? illuminationOf(this.work, size, LATTICE).steps : undefined;
    const dimness = new Float32Array(size * size).map((_, node) => Math.log(steps?.[node] ?? 1));
    this.reach = dimness.map((value, node) => (region?.[node] ?? 1) * Math.exp(value / 2));
    const pairs = dot(bands[0].measured, bands[0].measured);
    const { least, most } = PRODUCTS;
    this.products = Math.round(Math.min(most, Math.max(least, PRODUCTS.pairs / pairs)));
    this.traits = { sampling, redundancy: (bands.length * pairs) / (2 * waves) ** 2, dimness };
  }

  /** The workers serve it until they get other work. */
  static async create(
    problem: Problem,
    helpers: MisfitWorker[],
    own: LocalWorker,
  ): Promise<AnyRigPhysics> {
    const { size, strength, extent } = problem;
    const physics = new AnyRigPhysics(problem);
    physics.bandMisfits = await assignWork(physics.work, size, [...helpers, own]);
    const coarse = physics.work.map((part) => ({
      ...part,
      size: curvatureSize(part.band, Math.sqrt(1 + strength), part.size, extent),
    }));
    physics.curvature = new Curvature(coarse, size, own);
    return physics;
  }

  /** Of the whole `medium`, [channel, y, x]. */
  async fit(medium: Float32Array, signal?: AbortSignal): Promise<FitWithResiduals> {
    const fits = await this.bandMisfits(new Float64Array(medium), { signal, byData: true });
    const { data, noise } = this.energies;
    return {
      residuals: fits.map(({ gradient, gain }) =>
        Float32Array.from(gradient, (value) => value / (2 * gain || 1)),
      ),
      square: fits.reduce((sum, { value, gain }) => sum + value / (gain || 1), 0),
      misfit: Math.sqrt(fits.reduce((sum, { value }) => sum + value, 0) / data),
      noise: noise && Math.sqrt(noise / data),
    };
  }

  /** `doubt`, [y, x], is how large an error is expected at each node. */
  async feedback(
    medium: Float32Array,
    doubt: Float32Array,
    signal?: AbortSignal,
  ): Promise<Feedback> {
    const { curvature, reach, products } = this;
    const { residuals, square, ...fit } = await this.fit(medium, signal);
    const slope = await this.slopeAt(medium, residuals, signal);
    const focus = focusOf(doubt);
    const [steps, left]: [Float32Array, number[]] = [
      new Float32Array(STEP_COUNT * medium.length),
      [],
    ];
    for (const spread of [reach, this.reachWithin(focus)]) {
      const options = { dampings: DAMPINGS, products, signal };
      for (const { error, gain } of await curvature.explain(slope, spread, options)) {
        steps.set(error, left.length * medium.length);
        left.push(Math.max(0, 1 - gain / (square || 1)));
      }
    }
    return { ...fit, steps, left, focus };
  }

  /** As much of the boldest step as brings the `medium`'s misfit down to about `wanted`. It is uphill, and keeps to where there is `doubt`. */
  async stepTo(
    wanted: number,
    medium: Float32Array,
    { residuals, square, misfit }: FitWithResiduals,
    doubt: Float32Array,
    signal?: AbortSignal,
  ): Promise<Float32Array> {
    const slope = await this.slopeAt(medium, residuals, signal);
    const { error, gain } = await this.boldStep(slope, this.reachWithin(focusOf(doubt)), signal);
    const needed = (1 - (wanted / misfit) ** 2) / Math.min(1, gain / square);
    const share = 1 - Math.sqrt(Math.max(0, 1 - needed));
    return error.map((value) => share * value);
  }

  /** The part of `x` that the data do not decide, near the medium of the last feedback. */
  async undecided(x: Float32Array, signal?: AbortSignal): Promise<Float32Array> {
    const slope = this.curvature.times(new Float64Array(x));
    const { error } = await this.boldStep(slope, this.reach, signal);
    return combined(x, -1, error);
  }

  /** Half the misfit's gradient. It leaves the curvature at the `medium`. */
  private async slopeAt(
    medium: Float32Array,
    residuals: Float32Array[],
    signal?: AbortSignal,
  ): Promise<Float64Array> {
    await this.curvature.moveTo(new Float64Array(medium), signal);
    return this.curvature.adjoint(residuals);
  }

  private reachWithin(focus: Float32Array): Float32Array {
    return this.reach.map((value, node) => value * focus[node]);
  }

  private async boldStep(
    slope: Float64Array,
    spread: Float32Array,
    signal?: AbortSignal,
  ): Promise<{ error: Float32Array; gain: number }> {
    const options = { dampings: DAMPINGS.slice(-1), products: this.products, signal };
    return (await this.curvature.explain(slope, spread, options))[0];
  }
}
