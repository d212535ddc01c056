// Whether the data are enough to decide a medium. To first order each pair of source and receiver
// measures the medium's Fourier transform at one point, k(r − s), and a medium that fills the domain
// needs one in every cell of side 2π / (the domain's side).
import { measuredPairs, pairCounts } from '../../core/geometry.js';
import type { Measurement } from '../../core/types.js';
import { percent } from '../../core/wording.js';
import { toUnitRigs } from '../../forward/rig.js';
import { steepestSine } from '../../forward/sinogram.js';
import { directionsOf } from '../../forward/waves.js';
import type { CheckedCause } from './cause.js';

/** One plane wave misses about half of an object, and eight round it a few percent. */
const MOST_UNSEEN = 0.2;
/** Cells beyond this hold under 2% of an object's energy. */
const FARTHEST_CELL = 32;

/**
 * The share of a typical object's energy, within the band of the highest frequency, that lies in
 * cells which no pair reaches. Its spectrum is a disc's, which falls as the cube of the wavenumber.
 */
function unseenShare(measurement: Measurement): number {
  const rigs = toUnitRigs(measurement, 2);
  const measured = measuredPairs(measurement);
  const from = directionsOf(rigs[0].sources);
  const to = directionsOf(rigs[0].receivers);
  const width = 2 * FARTHEST_CELL + 1;
  const seen = new Uint8Array(width * width);
  let reach = 0;
  for (const { omega, detector } of rigs) {
    const waves = omega / (2 * Math.PI);
    reach = Math.max(reach, Math.min(2 * waves, FARTHEST_CELL));
    const columns = measured.length / from.length;
    for (let pair = 0; pair < measured.length; pair++) {
      const source = from[Math.floor(pair / columns)];
      // A line's pixels stand for as many directions, as far to the sides as their pitch resolves.
      const sine = detector && ((2 * (pair % columns)) / columns - 1) * steepestSine(detector);
      const receiver = sine === undefined ? to[pair % columns] : source + Math.PI + Math.asin(sine);
      const x = Math.round(waves * (Math.cos(source) + Math.cos(receiver)));
      const y = Math.round(waves * (Math.sin(source) + Math.sin(receiver)));
      if (!measured[pair] || Math.max(Math.abs(x), Math.abs(y)) > FARTHEST_CELL) continue;
      // A real medium's transform at −K follows from that at K.
      const cell = (y + FARTHEST_CELL) * width + x + FARTHEST_CELL;
      seen[cell] = seen[seen.length - 1 - cell] = 1;
    }
  }
  let [unseen, total] = [0, 0];
  seen.forEach((reached, cell) => {
    const square =
      ((cell % width) - FARTHEST_CELL) ** 2 + (Math.floor(cell / width) - FARTHEST_CELL) ** 2;
    if (square > reach ** 2) return;
    total += (1 + square) ** -1.5;
    if (!reached) unseen += (1 + square) ** -1.5;
  });
  return unseen / total;
}

/** One view measures the transform along a curve, which no prior can fill out to a picture. */
export function isOneView(measurement: Measurement): boolean {
  const { sources, receivers } = pairCounts(measurement);
  return Math.min(sources, receivers) === 1;
}

export const fewDirections: CheckedCause = {
  id: 'few-directions',
  code: 'too-few-data',
  check: ({ measurement }) =>
    isOneView(measurement) && {
      words:
        `The data are too few to decide the medium: a single view misses ${percent(unseenShare(measurement))} of a typical object, ` +
        'so very different pictures fit them equally well. Add sources and receivers in other directions.',
    },
};

export const limitedView: CheckedCause = {
  id: 'limited-view',
  code: 'too-few-data',
  harmless: true,
  check: ({ measurement }) => {
    const unseen = unseenShare(measurement);
    return (
      unseen > MOST_UNSEEN && {
        words: `The view is limited: these sources and receivers miss ${percent(unseen)} of a typical object. Edges that face none of them are blurred or missing, and values may come out too weak.`,
      }
    );
  },
};
