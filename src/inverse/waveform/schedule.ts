// The order in which waveform inversion takes the frequencies. Starting high would leave it in a
// minimum whose waves are a whole cycle off.
import { evenlyChosen } from '../../core/arrays.js';
import type { DataBand } from '../misfit/bands.js';

/** Each group reaches at least this much higher than the one before. */
const GROWTH = 1.35;
/** Closer frequencies than these add time and memory, but next to no information. */
const MAX_BANDS = 12;
/** A thinned ring keeps this many times the directions that it needs, and never fewer than 16. */
const SPARE_DIRECTIONS = 1.25;
const MIN_DIRECTIONS = 16;
/** Above the peaks of the media families, which the highest frequency alone recovers. */
const STRONG_CONTRAST = 1.2;

/** A far-field ring with a wave for each mode sees all that the frequencies below it would. */
function isComplete({ sources, receivers, omega, pairs }: DataBand): boolean {
  if (pairs.includes(-1)) return false;
  return sources === receivers && 'angles' in sources && sources.amplitudes.length > omega;
}

/** Every `stride`-th direction of a complete ring, for the largest stride that leaves it complete. */
function thin(band: DataBand): DataBand {
  const { sources, omega, data } = band;
  if (!isComplete(band) || !('angles' in sources)) return band;
  const count = sources.angles.length;
  let stride = Math.max(1, Math.floor(count / Math.max(SPARE_DIRECTIONS * omega, MIN_DIRECTIONS)));
  while (count % stride) stride--;
  const kept = (_: unknown, wave: number): boolean => wave % stride === 0;
  const keptPair = (_: unknown, pair: number): boolean =>
    kept(_, pair) && kept(_, Math.floor(pair / count));
  const waves = {
    angles: sources.angles.filter(kept),
    amplitudes: sources.amplitudes.filter(kept),
  };
  return {
    ...band,
    sources: waves,
    receivers: waves,
    data: data.filter((_, i) => keptPair(_, i >> 1)),
    change: band.change.filter((_, i) => keptPair(_, i >> 1)),
    incident: band.incident?.filter((_, i) => keptPair(_, i >> 1)),
    measured: band.measured.filter(keptPair),
    pairs: band.pairs.filter(keptPair),
  };
}

/** The groups of bands that are fitted together, from bands in ascending order. */
export function planGroups(bands: DataBand[]): DataBand[][] {
  const groups: DataBand[][] = [];
  let ceiling = Infinity;
  for (const [index, top] of [...bands.entries()].reverse()) {
    if (top.omega > ceiling && index > 0) continue;
    ceiling = top.omega / GROWTH;
    const floor = isComplete(top) ? ceiling : 0;
    groups.unshift(
      evenlyChosen(
        bands.slice(0, index + 1).filter(({ omega }) => omega > floor),
        MAX_BANDS,
      ),
    );
  }
  return groups;
}

/**
 * The bands of group `index`, for a medium whose contrast has reached `peak`. In a strong medium the
 * highest frequency no longer sees all that the others do, so a ring takes back those it dropped.
 */
export function bandsAt(groups: DataBand[][], index: number, peak: number): DataBand[] {
  const bands = groups[index];
  // An early group only has to lead the next into the right valley, so it can spare some data.
  const sparing = index < groups.length - 1 && bands.length === 1;
  if (peak < STRONG_CONTRAST) return sparing ? bands.map(thin) : bands;
  const earlier = groups.slice(0, index).map((group) => group[group.length - 1]);
  return [...earlier.filter(({ omega }) => omega < bands[0].omega), ...bands];
}
