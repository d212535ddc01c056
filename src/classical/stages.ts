// The order in which waveform inversion takes the frequencies. Starting high would leave it in a
// minimum whose waves are a whole cycle off.
import type { Band } from './bands.js';

/** Each stage reaches at least this much higher than the one before. */
const GROWTH = 1.35;
/** Closer frequencies than these add time and memory, but next to no information. */
const MAX_BANDS = 12;

function spread(bands: Band[]): Band[] {
  if (bands.length <= MAX_BANDS) return bands;
  const step = (bands.length - 1) / (MAX_BANDS - 1);
  return Array.from({ length: MAX_BANDS }, (_, i) => bands[Math.round(i * step)]);
}

/** A far-field ring with a wave for each mode sees all that the frequencies below it would. */
function isComplete({ sources, receivers, omega }: Band): boolean {
  return sources === receivers && sources.amplitudes.length > omega;
}

/** The bands that each stage fits together, from bands in ascending order. */
export function planStages(bands: Band[]): Band[][] {
  const stages: Band[][] = [];
  let ceiling = Infinity;
  for (const [index, top] of [...bands.entries()].reverse()) {
    if (top.omega > ceiling && index > 0) continue;
    ceiling = top.omega / GROWTH;
    const floor = isComplete(top) ? ceiling : 0;
    stages.unshift(spread(bands.slice(0, index + 1).filter(({ omega }) => omega > floor)));
  }
  return stages;
}
