// Swapping a source and a receiver leaves the true datum as it is, so the two readings of such a
// pair differ by noise alone.
import { isRing, pairCounts } from '../core/geometry.js';
import type { Measurement } from '../core/types.js';
import { rigOf, twinReceivers } from '../forward/rig.js';

/** Fewer swapped pairs than this give an estimate that is off by more than a quarter. */
const MIN_PAIRS = 16;

/** The root-mean-square noise of one datum at each frequency, if the rig has swapped pairs. */
export function reciprocityNoise(measurement: Measurement): number[] | undefined {
  const { frequencies, data } = measurement;
  const { sources, receivers } = pairCounts(measurement);
  const measured = isRing(measurement) ? undefined : measurement.measured;
  const twin = twinReceivers(rigOf(measurement));
  const energy = frequencies.map(() => 0);
  let pairs = 0;
  for (let s = 0; s < twin.length; s++) {
    for (let t = 0; t < s; t++) {
      if (twin[s] < 0 || twin[t] < 0) continue;
      const [there, back] = [s * receivers + twin[t], t * receivers + twin[s]];
      if (measured && !(measured[there] && measured[back])) continue;
      pairs++;
      for (let f = 0, at = 0; f < frequencies.length; f++, at += 2 * sources * receivers) {
        energy[f] += (data[at + 2 * there] - data[at + 2 * back]) ** 2;
        energy[f] += (data[at + 2 * there + 1] - data[at + 2 * back + 1]) ** 2;
      }
    }
  }
  return pairs < MIN_PAIRS ? undefined : energy.map((sum) => Math.sqrt(sum / (2 * pairs)));
}
