// From values to colours and to tick labels.
import { ticks, tickStep } from 'd3-array';
import { interpolateRdBu, interpolateSinebow, interpolateViridis } from 'd3-scale-chromatic';
import type { Colour } from './surface.js';

export type Range = [low: number, high: number];

export interface ColourScale {
  range: Range;
  /** From low to high. */
  colours: Colour[];
}

const LEVELS = 255;

/** A sign must reach this share of the other to count: ringing alone keeps the sequential scale. */
const SIGNIFICANT_SHARE = 0.35;

/** d3 gives either `#rrggbb` or `rgb(r, g, b)`. */
function parseColour(css: string): Colour {
  const hex = css.startsWith('#');
  const [red, green, blue] = css
    .match(hex ? /\w\w/g : /\d+/g)!
    .map((digits) => parseInt(digits, hex ? 16 : 10));
  return [red, green, blue];
}

function sampled(interpolate: (t: number) => string): Colour[] {
  return Array.from({ length: LEVELS }, (_, level) =>
    parseColour(interpolate(level / (LEVELS - 1))),
  );
}

/** One scale for all `images`: blue to red around zero where both signs matter, else viridis. */
export function colourScaleFor(
  images: Float32Array[],
  { range, centred }: { range?: Range; centred?: boolean } = {},
): ColourScale {
  let [low, high] = [Infinity, -Infinity];
  for (const image of images) {
    for (const value of image) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  if (range) [low, high] = range;
  if (low === high) high = low + (Math.abs(low) || 1);
  const peak = Math.max(-low, high);
  if (!centred && Math.min(-low, high) <= SIGNIFICANT_SHARE * peak)
    return { range: [low, high], colours: sampled(interpolateViridis) };
  // Zero stays white, whatever range was asked for.
  const [from, to] = range ?? [-peak, peak];
  const colours = sampled((t) => interpolateRdBu(0.5 - (from + t * (to - from)) / (2 * peak)));
  return { range: [from, to], colours };
}

/** In degrees. Its two ends meet. */
export function phaseScale(): ColourScale {
  return { range: [-180, 180], colours: sampled(interpolateSinebow) };
}

export function shareOf(value: number, [low, high]: Range): number {
  return (value - low) / (high - low);
}

/** Beyond the scale's ends, their colours hold. */
export function colourAt(share: number, { colours }: ColourScale): Colour {
  return colours[Math.round(Math.min(1, Math.max(0, share)) * (LEVELS - 1))];
}

export interface Tick {
  /** 0 at the low end and 1 at the high end. */
  share: number;
  label: string;
}

export function ticksFor(range: Range): Tick[] {
  const [low, high] = range;
  // A bound such as 0.2 may lie just outside the range once rounded to float32.
  const slack = 1e-5 * (high - low);
  const interval = [low - slack, high + slack, 5] as const;
  const decimals = Math.max(0, -Math.floor(Math.log10(tickStep(...interval))));
  const extreme = decimals > 4 || Math.max(-low, high) >= 1e6;
  return ticks(...interval).map((value) => {
    const digits = value === 0 ? '0' : extreme ? value.toExponential() : value.toFixed(decimals);
    return { share: shareOf(value, range), label: digits.replaceAll('-', '−') };
  });
}
