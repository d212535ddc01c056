// The solver's part of the cascade for every rig. A gradient means something else on each rig, so a stage gets
// Gauss–Newton steps instead: the errors that would explain what is left of the data.
// Stored models have learnt all of this, so it never changes.
import { assignWork, type BandMisfits, energiesOf } from '../../inverse/misfit/index.js';
import type { BandWork, LocalWorker, MisfitWorker } from '../../inverse/misfit/worker.js';
import { combined, dot, typicalMagnitude } from '../../numerics/vectors.js';
import { Curvature, curvatureSize } from './curvature.js';
import type { Extent } from './scope.js';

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

/** The residuals are weighted, and `square` is their misfit. `gains` are as in `BatchMisfit`. */
export type FitWithResiduals = Fit & { residuals: Float32Array[]; gains: number[]; square: number };

export interface Feedback extends Fit {
  /** [step, channel, y, x], uphill. */
  steps: Float32Array;
  /** The share of the squared misfit that each would leave. */
  left: number[];
  /** [y, x], up to 1: where the last two steps expect errors. */
  focus: Float32Array;
}

export interface Problem {
  work: BandWork[];
  size: number;
  /** As in `RigTraits`. */
  dimness: Float32Array;
  /** [y, x]: 0 where the medium is held. */
  region?: Uint8Array;
  /** The typical η of the whole medium. */
  strength: number;
  extent: Extent;
}

export function focusOf(doubt: Float32Array): Float32Array {
  const typical = typicalMagnitude(doubt) || 1;
  return doubt.map((value) => Math.min(1, Math.sqrt((value / typical) ** 2 + LEAST_VARIANCE)));
}

export class AnyRigPhysics {
  private readonly energies: ReturnType<typeof energiesOf>;
  /** [y, x]: how much longer a step each node needs, as a root. */
  private readonly reach: Float32Array;
  private readonly products: number;
  private bandMisfits!: BandMisfits;
  private curvature!: Curvature;

  private constructor({ work, dimness, region }: Problem) {
    this.energies = energiesOf(work);
    this.reach = dimness.map((value, node) => (region?.[node] ?? 1) * Math.exp(value / 2));
    const { measured } = work[0].band;
    const { least, most, pairs } = PRODUCTS;
    this.products = Math.round(Math.min(most, Math.max(least, pairs / dot(measured, measured))));
  }

  /** The workers serve it until they get other work. */
  static async create(
    problem: Problem,
    helpers: MisfitWorker[],
    own: LocalWorker,
  ): Promise<AnyRigPhysics> {
    const { work, size, strength, extent } = problem;
    const physics = new AnyRigPhysics(problem);
    physics.bandMisfits = await assignWork(work, size, [...helpers, own]);
    const coarse = work.map((part) => ({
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
    const square = fits.reduce((sum, { value }) => sum + value, 0);
    return {
      residuals: fits.map(({ gradient }) => Float32Array.from(gradient, (value) => value / 2)),
      gains: fits.map(({ gain }) => gain),
      square,
      misfit: Math.sqrt(square / data),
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
    const fit = await this.fit(medium, signal);
    const { square, misfit, noise } = fit;
    const slope = await this.slopeAt(medium, fit, signal);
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
    return { misfit, noise, steps, left, focus };
  }

  /** As much of the boldest step as brings the `medium`'s misfit down to about `wanted`. It is uphill, and keeps to where there is `doubt`. */
  async stepTo(
    wanted: number,
    medium: Float32Array,
    fit: FitWithResiduals,
    doubt: Float32Array,
    signal?: AbortSignal,
  ): Promise<Float32Array> {
    const { square, misfit } = fit;
    const slope = await this.slopeAt(medium, fit, signal);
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

  /** How many times less well the data decide the strength of `x` than they would with a known instrument. */
  looseness(x: Float32Array): number {
    const [asKnown, asItIs] = [true, false].map((known) =>
      this.curvature.along(new Float64Array(x), known),
    );
    return asItIs > 0 ? Math.sqrt(asKnown / asItIs) : 1;
  }

  /** Half the misfit's gradient. It leaves the curvature at the `medium`. */
  private async slopeAt(
    medium: Float32Array,
    { residuals, gains }: FitWithResiduals,
    signal?: AbortSignal,
  ): Promise<Float64Array> {
    await this.curvature.moveTo(new Float64Array(medium), gains, signal);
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
