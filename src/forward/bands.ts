// An acquisition split by frequency, in the solver's units and in the form that takes the fewest solves.
import { pairCounts, sinogramOf } from '../core/geometry.js';
import { dataPerSource, rigOf, toUnitRigs, twinReceivers, type UnitRig } from './rig.js';
import type { Setup } from './setup.js';

/** Where `receivers` is the very object `sources`, one solve serves both. */
export interface Band extends UnitRig {
  /** The frequency's position in the acquisition. */
  index: number;
  /** For each [source, receiver], the pair's position among those of one frequency, or −1 if not measured. */
  pairs: Int32Array;
  /** Pairs at one frequency of the acquisition. */
  pairCount: number;
  /** The band's data over the acquisition's. */
  scale: number;
}

type PairAt = (source: number, receiver: number) => number;

/** The position of each of the band's pairs, and the band that goes with them at one frequency. */
function arrange(setup: Setup): {
  pairAt: PairAt;
  roles(rig: UnitRig): UnitRig & { scale: number };
} {
  const { sources, receivers } = pairCounts(setup);
  const twin = twinReceivers(rigOf(setup));
  if (sources === receivers && !twin.includes(-1) && new Set(twin).size === sources) {
    return {
      pairAt: (s, r) => s * receivers + twin[r],
      roles: (rig) => ({ ...rig, receivers: rig.sources, scale: 1 / rig.receiverGain }),
    };
  }
  if (sources <= receivers || sinogramOf(setup)) {
    return { pairAt: (s, r) => s * receivers + r, roles: (rig) => ({ ...rig, scale: 1 }) };
  }
  // Solves are spent on sources only, and by reciprocity the smaller set can play that role.
  return {
    pairAt: (s, r) => r * receivers + s,
    roles: (rig) => ({ ...rig, sources: rig.receivers, receivers: rig.sources, scale: 1 }),
  };
}

/** In the order of the acquisition's frequencies. */
export function toBands(setup: Setup, size: number): Band[] {
  const { pairAt, roles } = arrange(setup);
  const rigs = toUnitRigs(setup, size).map(roles);
  const columns = dataPerSource(rigs[0]);
  const pairs = new Int32Array(rigs[0].sources.amplitudes.length * columns).map((_, pair) => {
    const position = pairAt(Math.floor(pair / columns), pair % columns);
    return setup.measured && !setup.measured[position] ? -1 : position;
  });
  return rigs.map((rig, index) => ({ ...rig, index, pairs, pairCount: pairs.length }));
}

/** The band's part of a measurement's `data`, times `factor`: [source, receiver, re/im]. */
export function gather(band: Band, data: ArrayLike<number>, factor: number): Float32Array {
  const { pairs, index, pairCount } = band;
  const values = new Float32Array(2 * pairs.length);
  for (let pair = 0; pair < pairs.length; pair++) {
    if (pairs[pair] < 0) continue;
    const at = 2 * (index * pairCount + pairs[pair]);
    values[2 * pair] = factor * data[at];
    values[2 * pair + 1] = factor * data[at + 1];
  }
  return values;
}

/** The transpose of `gather`. */
export function scatter(
  band: Band,
  values: Float32Array,
  factor: number,
  data: Float32Array,
): void {
  const { pairs, index, pairCount } = band;
  for (let pair = 0; pair < pairs.length; pair++) {
    if (pairs[pair] < 0) continue;
    const at = 2 * (index * pairCount + pairs[pair]);
    data[at] = factor * values[2 * pair];
    data[at + 1] = factor * values[2 * pair + 1];
  }
}
