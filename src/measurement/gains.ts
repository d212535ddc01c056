// The antennas' gains at one frequency, from an empty measurement. Free gains would soak up a beam or a wrong bath,
// so the simplest model that the data support is taken:
//
//   empty = source's gain · receiver's gain · beam(angle between them) · field of a line source
import { rigCounts } from '../core/geometry.js';
import type { Rig } from '../core/types.js';
import { twinReceivers } from '../forward/rig.js';
import { magnitudes, products, quotients, weightedEnergy } from '../numerics/complex-vectors.js';
import { combined, median, type Vector } from '../numerics/vectors.js';
import { type FactorFit, type FactorKind, fitFactors, misfitAfterFactors } from './factors.js';
import { oppositePairs, pairAngles } from './incident.js';
import { withPhaseOf } from './phaseless.js';

/** A richer model is taken if the simpler one leaves this many times its misfit, and this much more. */
const WORTH = { ratio: 2, margin: 0.02 };
/** A beam has one value for each of these steps of angle, as far as the pairs suffice. */
const BEAM_STEPS = { most: 90, pairsEach: 6 };
const BEAM_SWEEPS = 12;

const isWorthIt = (richer: number, simpler: number): boolean =>
  simpler > WORTH.ratio * richer + WORTH.margin;

/** Under its weights every measured pair counts alike, however weak its field, unless a wall's echo cancels it. */
export function evenFit(rig: Rig, expected: Vector): FactorFit {
  const { receivers } = rigCounts(rig);
  const sizes = magnitudes(expected);
  const least = rig.wall ? median(sizes.filter(Boolean)) : 0;
  const weights = sizes.map((size) => size && Math.max(size, least) ** -2);
  return { kind: 'antennas', receivers, weights };
}

/** Gains of `kind` beside one beam for all antennas, which is 1 straight ahead. */
function fitWithBeam(
  rig: Rig,
  empty: Vector,
  expected: Vector,
  kind: FactorKind,
): { gains: Vector; misfit: number } {
  const fit: FactorFit = { ...evenFit(rig, expected), kind };
  const { weights } = fit;
  const pairs = [...Array(weights.length).keys()].filter((pair) => weights[pair]);
  const count = Math.max(
    1,
    Math.min(BEAM_STEPS.most, Math.floor(pairs.length / BEAM_STEPS.pairsEach)),
  );
  // Beside the receivers' gains a beam must be even, or it could trade a twist round the ring with them.
  const steps = pairAngles(rig).map((angle) =>
    kind === 'antennas'
      ? Math.round((count * Math.abs(angle)) / Math.PI)
      : Math.round((count * (angle / Math.PI + 1)) / 2),
  );
  const ahead = pairs.reduce((least, pair) => Math.min(least, steps[pair]), count);
  const ratios = quotients(empty, expected);
  const sizes = Array.from({ length: count + 1 }, (): number[] => []);
  for (const pair of pairs)
    sizes[steps[pair]].push(Math.hypot(ratios[2 * pair], ratios[2 * pair + 1]));
  const strengths = sizes.map((list) => median(list) || 0);
  let beam: Vector = Float32Array.from(expected, (_, i) => (i % 2 ? 0 : strengths[steps[i >> 1]]));
  if (kind === 'antennas') {
    // Within a narrow beam a plain fit can wind once round the ring. The phases' leading singular vector cannot.
    fit.start = new Float64Array(2 * fit.receivers);
    const [ones, phases] = [
      beam.map((_, i) => 1 - (i % 2)),
      withPhaseOf(products(beam, beam), ratios),
    ];
    fitFactors(
      ones,
      phases.map((value, i) => (weights[i >> 1] ? value : 0)),
      { ...fit, weights: new Uint8Array(weights.length).fill(1) },
    );
  }
  let gains: Vector = beam;
  const [sums, energies] = [new Float64Array(2 * count + 2), new Float64Array(count + 1)];
  const beamAt = (step: number, part: number): number =>
    sums[2 * step + part] / (energies[step] || 1);
  for (let sweep = 0; sweep < BEAM_SWEEPS; sweep++) {
    gains = fitFactors(products(expected, beam), empty, fit);
    const plain = products(expected, gains);
    for (const totals of [sums, energies]) totals.fill(0);
    for (const pair of pairs) {
      const [a, b, c, d] = [
        plain[2 * pair],
        plain[2 * pair + 1],
        empty[2 * pair],
        empty[2 * pair + 1],
      ];
      sums[2 * steps[pair]] += weights[pair] * (a * c + b * d);
      sums[2 * steps[pair] + 1] += weights[pair] * (a * d - b * c);
      energies[steps[pair]] += weights[pair] * (a * a + b * b);
    }
    beam = beam.map((_, i) => beamAt(steps[i >> 1], i % 2));
  }
  const residual = combined(products(products(expected, gains), beam), -1, empty as Float32Array);
  const unknowns =
    energies.filter(Boolean).length +
    weights.length / fit.receivers +
    (kind === 'antennas' ? fit.receivers : 0);
  return {
    gains: products(
      gains,
      beam.map((_, i) => beamAt(ahead, i % 2)),
    ),
    misfit: Math.sqrt(
      weightedEnergy(residual, weights) /
        weightedEnergy(empty, weights) /
        Math.max(0, 1 - unknowns / pairs.length),
    ),
  };
}

/** For each pair, the one with the two antennas swapped if that was measured, and else itself. */
export function swappedPositions(rig: Rig, measured: ArrayLike<number>): Int32Array {
  const [twin, { receivers }] = [twinReceivers(rig), rigCounts(rig)];
  const sourceAt = new Map(twin.map((receiver, source) => [receiver, source]));
  return new Int32Array(measured.length).map((_, pair) => {
    const [source, receiver] = [sourceAt.get(pair % receivers), twin[Math.floor(pair / receivers)]];
    const other = source === undefined || receiver < 0 ? pair : source * receivers + receiver;
    return measured[other] && measured[pair] ? other : pair;
  });
}

/** Gains must not take reciprocity from data that have it. */
function keepingReciprocity(
  rig: Rig,
  empty: Vector,
  gains: Vector,
  weights: ArrayLike<number>,
): Vector {
  const positions = swappedPositions(rig, weights);
  const swapped = (values: Vector): Vector =>
    values.map((_, i) => values[2 * positions[i >> 1] + (i % 2)]);
  const asymmetry = (values: Vector): number =>
    weightedEnergy(combined(values, -1, swapped(values)), weights) /
    weightedEnergy(values, weights);
  if (!(asymmetry(quotients(empty, gains)) > asymmetry(empty))) return gains;
  return combined(gains, 1, swapped(gains)).map((sum) => sum / 2);
}

/** Line sources with gains of their own; beams with gains of their own; or beams, and one receiver that is moved round. */
export type Antennas = 'lines' | 'beams' | 'moved';

/** Each band is [empty, expected], and `expected` is zero where nothing was measured. */
export function chooseAntennas(rig: Rig, bands: [Vector, Vector][]): Antennas {
  const typical = (misfit: (empty: Vector, expected: Vector) => number): number =>
    median(bands.map((band) => misfit(...band)));
  const lines = typical((empty, expected) =>
    misfitAfterFactors(expected, empty, evenFit(rig, expected)),
  );
  if (!isWorthIt(0, lines)) return 'lines';
  const [moved, beams] = (['each-source', 'antennas'] as const).map((kind) =>
    typical((...band) => fitWithBeam(rig, ...band, kind).misfit),
  );
  if (!isWorthIt(Math.min(moved, beams), lines)) return 'lines';
  return isWorthIt(beams, moved) ? 'beams' : 'moved';
}

/** [source, receiver, re/im], for waves that pass through the object. */
export function findGains(rig: Rig, empty: Vector, expected: Vector, antennas: Antennas): Vector {
  const fit = evenFit(rig, expected);
  const opposite = (): FactorFit => ({
    ...fit,
    kind: 'each-source',
    weights: oppositePairs(rig, fit.weights),
  });
  const gains =
    antennas === 'beams'
      ? fitWithBeam(rig, empty, expected, 'antennas').gains
      : fitFactors(expected, empty, antennas === 'lines' ? fit : opposite());
  return keepingReciprocity(rig, empty, gains, fit.weights);
}
