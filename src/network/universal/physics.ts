// The solver's part of the cascade for every rig. Besides the misfit's gradient it tells the network what the rig
// sees, by h(k): the spectrum of the gradient for a point at the centre, which is about 1 where the data decide.
// Stored models have learnt all of this, so it never changes.
import { evenlyChosen } from '../../core/arrays.js';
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
import { pairWeights } from '../../inverse/misfit/pair-weights.js';
import type { BandWork, BatchMisfit, MisfitShare } from '../../inverse/misfit/share.js';
import { wavelengthsAcross } from '../../inverse/setup.js';
import { magnitudes } from '../../numerics/complex-vectors.js';
import { filteredImage, spectrumOf } from '../../numerics/spectrum.js';
import { addScaled, combined, dot } from '../../numerics/vectors.js';
import { cascadeDesign, LATTICE, weightAt } from '../cascade/design.js';
import type { Feedback } from '../cascade/physics.js';

/** Weak enough to scatter linearly. */
const PROBE_CONTRAST = 1e-2;
const MOST_BANDS = 6;
/** Added to h before dividing by it: one for a cautious step, and one that reaches what the rig barely sees. */
const DAMPINGS = [0.15, 0.02];
/** Below this h, the data do not decide the answer. */
const UNSEEN = 0.05;

/** Complex images: the gradients of the top third of the frequencies and of the rest, the two steps, and the undecided part. */
export const FEEDBACK_IMAGES = 5;

/** What stays the same through all stages. */
export interface RigTraits {
  /** Nodes a wavelength at the highest frequency. */
  sampling: number;
  /** Data over the cells, half a wavelength wide, that they are to decide. */
  redundancy: number;
  /** [y, x]. The logarithm of how dimly a lossy background lights each node. */
  dimness: Float32Array;
}

export class AnyRigPhysics {
  readonly traits: RigTraits;
  private readonly work: BandWork[];
  private readonly energies: ReturnType<typeof energiesOf>;
  private readonly steps?: Float64Array;
  /** For each band, the factor from its misfit's gradient to η. */
  private gains: number[] = [];
  /** [kx, ky], for each damping and then for the undecided part. */
  private responses: Float64Array[] = [];
  private bandMisfits!: BandMisfits;

  private constructor(
    measurement: Measurement,
    change: Float32Array,
    private readonly size: number,
  ) {
    const material = chooseMaterial(measurement, { absorbing: true });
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
    if (bands[0].decay > 0) this.steps = illuminationOf(this.work, size, LATTICE).steps;
    this.traits = {
      sampling,
      redundancy: (bands.length * dot(bands[0].measured, bands[0].measured)) / (2 * waves) ** 2,
      dimness: new Float32Array(size * size).map((_, node) => Math.log(this.steps?.[node] ?? 1)),
    };
  }

  /** `change` is the data less a known medium's, and not all zero. The shares serve it until they get other work. */
  static async create(
    { measurement, change }: { measurement: Measurement; change: Float32Array },
    { size, absorbing }: { size: number; absorbing: boolean },
    shares: MisfitShare[],
  ): Promise<AnyRigPhysics> {
    const physics = new AnyRigPhysics(measurement, change, size);
    await physics.probe(absorbing, shares);
    physics.bandMisfits = await assignWork(physics.work, size, shares);
    return physics;
  }

  private stepped({ gradient, gain }: BatchMisfit): Float64Array {
    return gradient.map(
      (value, i) => (value * (this.steps?.[i % this.size ** 2] ?? 1)) / (gain || 1),
    );
  }

  /** [group, re/im, y, x] */
  private grouped(gradients: Float64Array[]): Float32Array[] {
    const lower = gradients.length - Math.ceil(gradients.length / 3);
    const groups = [0, 1].map(() => new Float32Array(2 * this.size ** 2));
    gradients.forEach((gradient, i) =>
      i < lower
        ? addScaled(groups[1], this.gains[i] / lower, gradient)
        : addScaled(groups[0], this.gains[i] / (gradients.length - lower), gradient),
    );
    return groups;
  }

  private async probe(absorbing: boolean, shares: MisfitShare[]): Promise<void> {
    const { size } = this;
    const middle = size >> 1;
    const centre = middle * size + middle;
    const silent = this.work.map((part) => ({
      ...part,
      band: { ...part.band, data: part.band.data.map(() => 0) },
    }));
    const point = new Float64Array(2 * size ** 2).fill(PROBE_CONTRAST, centre, centre + 1);
    const spreads = (await (await assignWork(silent, size, shares))(point, { plain: true })).map(
      (fit) => this.stepped(fit),
    );
    this.gains = spreads.map((spread) => (PROBE_CONTRAST * spread[centre]) / dot(spread, spread));

    const [top, rest] = this.grouped(spreads);
    const width = Math.min(size / 5, 2.5 * this.traits.sampling);
    const windowed = combined(top, 1, rest).map((value, i) => {
      const distance = Math.hypot((i % size) - middle, (Math.floor(i / size) % size) - middle);
      return (value * Math.exp(-0.5 * (distance / width) ** 2)) / PROBE_CONTRAST;
    });
    // For a real object, k and −k are one unknown.
    const spectrum = spectrumOf(absorbing ? windowed : windowed.subarray(0, size ** 2), size);
    const h = magnitudes(spectrum);
    this.responses = [
      ...DAMPINGS.map((damping) => h.map((value) => 1 / (value + damping))),
      h.map((value) => UNSEEN / (value + UNSEEN)),
    ];
  }

  /** Of the whole `medium`, [channel, y, x]. */
  async fit(
    medium: Float32Array,
    signal?: AbortSignal,
  ): Promise<Omit<Feedback, 'gradients'> & { groups: Float32Array[] }> {
    const padded = new Float64Array(2 * this.size ** 2);
    padded.set(medium);
    const fits = await this.bandMisfits(padded, { signal });
    const { data, noise } = this.energies;
    const sum = (part: (fit: BatchMisfit, i: number) => number): number =>
      fits.reduce((total, fit, i) => total + part(fit, i), 0);
    return {
      groups: this.grouped(fits.map((fit) => this.stepped(fit))),
      residual: Math.sqrt(
        sum(({ value, gain }, i) => (2 * value * this.gains[i]) / (gain || 1)) / fits.length,
      ),
      misfit: Math.sqrt(sum(({ value }) => value) / data),
      noise: noise && Math.sqrt(noise / data),
    };
  }

  /** `x` is the medium less the `known` one. The gradients are the `FEEDBACK_IMAGES`. */
  async feedback(x: Float32Array, known?: Float32Array, signal?: AbortSignal): Promise<Feedback> {
    const { size, responses } = this;
    const { groups, ...fit } = await this.fit(known ? combined(x, 1, known) : x, signal);
    const ofGradient = spectrumOf(combined(groups[0], 1, groups[1]), size);
    const images = [
      ...groups,
      ...responses.map((response, i) =>
        filteredImage(i < DAMPINGS.length ? ofGradient : spectrumOf(x, size), response, size),
      ),
    ];
    const gradients = new Float32Array(FEEDBACK_IMAGES * 2 * size ** 2);
    images.forEach((image, i) => gradients.set(image, i * image.length));
    return { ...fit, gradients };
  }
}
