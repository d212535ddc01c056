// What two scans of one object differ by, once the cables' drift is out. A drift multiplies a pair's total field
// by a factor of its source and one of its receiver, so whatever such factors could explain is set aside.
import { bandOf, pairCounts } from '../../core/geometry.js';
import type { RigMeasurement } from '../../core/types.js';
import { fitFactors } from '../../measurement/factors.js';
import { inverse } from '../../numerics/complex-matrix.js';
import { magnitudes, products } from '../../numerics/complex-vectors.js';
import { combined } from '../../numerics/vectors.js';

/** With fewer pairs than this for each factor, the antennas' own drifts would hide the object, so one factor serves all. */
const PAIRS_PER_FACTOR = 3;
/** Raising all sources and lowering all receivers changes nothing, so the normal matrix needs this share of its diagonal. */
const RIDGE = 1e-7;

/** Takes the part along the drifts out of one frequency's weighted data, in their place. It is its own adjoint. */
function driftProjection(
  total: Float32Array,
  weights: Float64Array,
  receivers: number,
  each: boolean,
) {
  const sources = weights.length / receivers;
  const count = each ? sources + receivers : 1;
  const factorsOf = (pair: number): number[] =>
    each ? [Math.floor(pair / receivers), sources + (pair % receivers)] : [0];
  const factors = Array.from(weights, (_, pair) => factorsOf(pair));
  const along = Float64Array.from(total, (value, i) => value * weights[i >> 1]);
  const normal = new Float64Array(2 * count ** 2);
  magnitudes(along).forEach((size, pair) => {
    for (const i of factors[pair])
      for (const j of factors[pair]) normal[2 * (i * count + j)] += size ** 2;
  });
  for (let i = 0; i < normal.length; i += 2 * (count + 1)) normal[i] = normal[i] * (1 + RIDGE) || 1;
  const solver = inverse(normal);
  const [sums, drifts] = [0, 1].map(() => new Float64Array(2 * count));
  return (values: Float32Array): void => {
    sums.fill(0);
    for (let at = 0; at < values.length; at += 2) {
      for (const i of factors[at >> 1]) {
        sums[2 * i] += along[at] * values[at] + along[at + 1] * values[at + 1];
        sums[2 * i + 1] += along[at] * values[at + 1] - along[at + 1] * values[at];
      }
    }
    drifts.fill(0);
    for (let i = 0; i < 2 * count; i++)
      for (let j = 0; j < count; j++)
        drifts[i] += solver[2 * ((i >> 1) * count + j)] * sums[2 * j + (i & 1)];
    for (let at = 0; at < values.length; at += 2) {
      for (const i of factors[at >> 1]) {
        values[at] -= along[at] * drifts[2 * i] - along[at + 1] * drifts[2 * i + 1];
        values[at + 1] -= along[at] * drifts[2 * i + 1] + along[at + 1] * drifts[2 * i];
      }
    }
  };
}

/** All arrays are laid out like the data. */
export class DriftFilter {
  /** How many real numbers the data have, and how many are left. */
  readonly length: number;
  readonly freedom: number;
  private readonly each: boolean;
  private readonly projections: ((values: Float32Array) => void)[];

  /** `before` holds total fields. `weights`, [frequency, source, receiver], are zero for a pair that either scan lacks. */
  constructor(
    private readonly before: RigMeasurement,
    private readonly weights: Float64Array,
  ) {
    const { sources, receivers } = pairCounts(before);
    const pairs = this.weightsAt(0).filter(Boolean).length;
    this.each = pairs >= PAIRS_PER_FACTOR * (sources + receivers);
    this.length = before.data.length;
    this.freedom =
      2 * before.frequencies.length * Math.max(1, pairs - (this.each ? sources + receivers : 1));
    this.projections = before.frequencies.map((_, f) =>
      driftProjection(bandOf(before, f), this.weightsAt(f), receivers, this.each),
    );
  }

  private weightsAt(f: number): Float64Array {
    const pairs = this.weights.length / this.before.frequencies.length;
    return this.weights.subarray(f * pairs, (f + 1) * pairs);
  }

  private project(data: Float32Array): Float32Array {
    const { frequencies } = this.before;
    this.projections.forEach((project, f) => project(bandOf({ frequencies, data }, f)));
    return data;
  }

  private weigh(data: Float32Array): Float32Array {
    for (let i = 0; i < data.length; i++) data[i] *= this.weights[i >> 1];
    return data;
  }

  apply = (data: Float32Array): Float32Array => this.project(this.weigh(data.slice()));
  adjoint = (data: Float32Array): Float32Array => this.weigh(this.project(data.slice()));

  /** A later scan's total fields less those before. Its factors are divided out first, since a projection takes only small ones. */
  difference(totals: Float32Array): Float32Array {
    const { before } = this;
    const { frequencies } = before;
    const kind = this.each ? 'antennas' : 'source';
    const steady = new Float32Array(totals.length);
    frequencies.forEach((_, f) => {
      const later = bandOf({ frequencies, data: totals }, f);
      const weights = this.weightsAt(f).map((weight) => weight ** 2);
      const fit = { kind, weights, receivers: pairCounts(before).receivers } as const;
      steady.set(products(later, fitFactors(later, bandOf(before, f), fit)), f * later.length);
    });
    return this.apply(combined(steady, -1, before.data));
  }
}
