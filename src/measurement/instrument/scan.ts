// The part of an empty measurement that a fit uses, and how far a rig is from it whatever the antennas' gains.
import { evenlyChosen } from '../../core/arrays.js';
import { bandOf, rigCounts } from '../../core/geometry.js';
import { createRandom } from '../../core/random.js';
import type { Rig, RigMeasurement } from '../../core/types.js';
import { multiplyEach, weightedEnergy } from '../../numerics/complex-vectors.js';
import { combined } from '../../numerics/vectors.js';
import { evenFit, swappedPositions } from '../gains.js';
import { incidentAt } from '../incident.js';

const MOST_BANDS = 4;
/** Each antenna keeps about this many of its pairs, so that the work grows only with their number. */
const PAIRS_EACH = 24;
const MAX_SWEEPS = 40;
const LEAST_GAIN = 1e-9;

export type Empty = RigMeasurement & { measured: Uint8Array };

/** Its arrays are [pair] or [pair, re/im]. */
export interface ScanBand {
  frequency: number;
  field: Float64Array;
  /** The field's energy under them is 1. */
  weights: Float64Array;
}

/** One band under a rig. */
export interface BandFit {
  expected: Float64Array;
  gains: Float64Array;
  /** The field less their product. */
  residual: Float64Array;
}

export class Scan {
  /** As source · receivers + receiver. */
  readonly pairs: Int32Array;
  /** For each pair, its source and its receiver, which is numbered after all sources. */
  readonly ends: [Int32Array, Int32Array];
  /** For each pair, the one with the antennas swapped, or else itself. */
  readonly swapped: Int32Array;
  readonly gainCount: number;
  /** Lowest first. */
  readonly bands: ScanBand[];

  constructor(empty: Empty) {
    const { rig, frequencies, measured } = empty;
    const { sources, receivers } = rigCounts(rig);
    const swapped = swappedPositions(rig, measured);
    const share = (PAIRS_EACH * Math.max(sources, receivers)) / measured.reduce((a, b) => a + b, 0);
    const random = createRandom('pairs');
    const kept = measured.map((present) => Number(present && random.uniform(0, 1) < share));
    const pairs = (this.pairs = Int32Array.from(measured.keys()).filter(
      (pair) => kept[Math.min(pair, swapped[pair])],
    ));
    const places = new Map(Array.from(pairs, (pair, i) => [pair, i]));
    this.swapped = pairs.map((pair) => places.get(swapped[pair])!);
    this.ends = [
      pairs.map((pair) => pair / receivers),
      pairs.map((pair) => sources + (pair % receivers)),
    ];
    this.gainCount = sources + receivers;
    const ascending = [...frequencies.keys()].sort((a, b) => frequencies[a] - frequencies[b]);
    this.bands = evenlyChosen(ascending, MOST_BANDS).flatMap((f) => {
      const all = bandOf(empty, f);
      const field = new Float64Array(2 * pairs.length).map(
        (_, i) => all[2 * pairs[i >> 1] + (i % 2)],
      );
      const weights = Float64Array.from(
        evenFit(rig, incidentAt(rig, frequencies[f], pairs)).weights,
      );
      const energy = weightedEnergy(field, weights);
      if (!(energy > 0 && energy < Infinity)) return [];
      return {
        frequency: frequencies[f],
        field,
        weights: weights.map((weight) => weight / energy),
      };
    });
  }

  /** The real values of one band that its gains leave to decide anything. A pair and its swap count once. */
  get redundancy(): number {
    const twins = this.swapped.filter((other, i) => other < i).length;
    const gains = new Set([...this.ends[0], ...this.ends[1]]).size - 1;
    return 2 * (this.pairs.length - gains) * (1 - twins / this.pairs.length);
  }

  /** Each pair's, by least squares for the sources and the receivers in turn. */
  private gainsFor({ field, weights }: ScanBand, expected: Float64Array): Float64Array {
    const { ends, gainCount } = this;
    const overlap = multiplyEach(new Float64Array(field.length), field, expected, -1);
    const gains = new Float64Array(2 * gainCount).map((_, i) => 1 - (i % 2));
    const sums = new Float64Array(3 * gainCount);
    for (let turn = 0, before = 0; turn < 2 * MAX_SWEEPS; turn++) {
      const [free, held] = [ends[turn % 2], ends[1 - (turn % 2)]];
      sums.fill(0);
      for (let i = 0; i < free.length; i++) {
        const re = gains[2 * held[i]];
        const im = gains[2 * held[i] + 1];
        const at = 3 * free[i];
        sums[at] += weights[i] * (overlap[2 * i] * re + overlap[2 * i + 1] * im);
        sums[at + 1] += weights[i] * (overlap[2 * i + 1] * re - overlap[2 * i] * im);
        sums[at + 2] +=
          weights[i] * (re * re + im * im) * (expected[2 * i] ** 2 + expected[2 * i + 1] ** 2);
      }
      let explained = 0;
      for (let j = 0; j < gainCount; j++) {
        if (!sums[3 * j + 2]) continue;
        gains[2 * j] = sums[3 * j] / sums[3 * j + 2];
        gains[2 * j + 1] = sums[3 * j + 1] / sums[3 * j + 2];
        explained += gains[2 * j] * sums[3 * j] + gains[2 * j + 1] * sums[3 * j + 1];
      }
      if (turn > 0 && !(explained - before > LEAST_GAIN)) break;
      before = explained;
    }
    const products = new Float64Array(field.length);
    for (let i = 0; i < ends[0].length; i++) {
      const [s, r] = [2 * ends[0][i], 2 * ends[1][i]];
      products[2 * i] = gains[s] * gains[r] - gains[s + 1] * gains[r + 1];
      products[2 * i + 1] = gains[s] * gains[r + 1] + gains[s + 1] * gains[r];
    }
    return products;
  }

  fit(band: ScanBand, expected: Float64Array): BandFit {
    const gains = this.gainsFor(band, expected);
    const predicted = multiplyEach(new Float64Array(gains.length), gains, expected);
    return { expected, gains, residual: combined(band.field, -1, predicted) };
  }

  fitsOf(rig: Rig, bands: ScanBand[]): BandFit[] {
    return bands.map((band) => this.fit(band, incidentAt(rig, band.frequency, this.pairs)));
  }

  /** The part of the misfit that a pair shares with its swap. Noise has none, and so a better rig can remove only this. */
  systematic(fits: BandFit[]): number {
    let sum = 0;
    fits.forEach(({ residual, gains }, f) => {
      const { weights } = this.bands[f];
      // Turned by its gain's phase, and weighted.
      const own = multiplyEach(new Float64Array(gains.length), residual, gains, -1).map(
        (value, i) =>
          (value * Math.sqrt(weights[i >> 1])) / (Math.hypot(gains[i & ~1], gains[i | 1]) || 1),
      );
      own.forEach((value, i) => (sum += value * own[2 * this.swapped[i >> 1] + (i % 2)]));
    });
    return Math.sqrt(Math.max(0, sum) / fits.length);
  }
}

/** As a share of the field, over all `bands`. */
export const misfitOf = (fits: BandFit[], bands: ScanBand[]): number =>
  Math.sqrt(
    fits.reduce((sum, { residual }, f) => sum + weightedEnergy(residual, bands[f].weights), 0) /
      fits.length,
  );
