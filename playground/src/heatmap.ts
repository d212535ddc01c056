import { interpolateInferno, interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import type { Medium } from 'equiscatter';
import { create, shortNumber } from './dom.js';

const LEVELS = 255;

/** CSS colours for the values from −1 to 1. */
export type Palette = (value: number) => string;

const glowBlue = (t: number): string =>
  `rgb(${150 * t ** 3}, ${225 * t ** 1.2}, ${4 + 251 * t ** 0.7})`;

/** Black where there is nothing, warm where η > 0 and blue where η < 0. */
export const CONTRAST: Palette = (t) =>
  t < 0 ? glowBlue(-t) : interpolateInferno(0.96 * t ** 0.85);
export const SIGNED: Palette = (t) => interpolateRdBu((1 - t) / 2);
export const MAGNITUDE: Palette = (t) => interpolateViridis(Math.abs(t));

const tables = new Map<Palette, Uint32Array>();

/** One packed RGBA pixel a level; a canvas does the parsing of CSS colours. */
function tableOf(palette: Palette): Uint32Array {
  if (!tables.has(palette)) {
    const context = create('canvas', { width: LEVELS, height: 1 }).getContext('2d')!;
    for (let level = 0; level < LEVELS; level++) {
      context.fillStyle = palette((2 * level) / (LEVELS - 1) - 1);
      context.fillRect(level, 0, 1, 1);
    }
    tables.set(palette, new Uint32Array(context.getImageData(0, 0, LEVELS, 1).data.buffer));
  }
  return tables.get(palette)!;
}

export interface Heatmap {
  width: number;
  height: number;
  palette: Palette;
  /** From −1 to 1, for index row · width + column. Row 0 is at the bottom. */
  valueAt(index: number): number;
}

export function paint(
  canvas: HTMLCanvasElement,
  { width, height, palette, valueAt }: Heatmap,
): void {
  const table = tableOf(palette);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const value = Math.max(-1, Math.min(1, valueAt(row * width + column)));
      pixels[(height - 1 - row) * width + column] =
        table[Math.round(((value + 1) / 2) * (LEVELS - 1))];
    }
  }
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  canvas.getContext('2d')!.putImageData(image, 0, 0);
}

export function peakOf(values: Float32Array): number {
  return values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
}

export function paintMedium(canvas: HTMLCanvasElement, { size, eta }: Medium, peak: number): void {
  paint(canvas, { width: size, height: size, palette: CONTRAST, valueAt: (i) => eta[i] / peak });
}

/** A colour bar over the palette's values from `start` to 1, with a label at each end. */
export function showLegend(
  element: Element,
  palette: Palette,
  start: number,
  [low, high]: string[],
): void {
  const bar = create('i');
  const stops = Array.from({ length: 17 }, (_, i) => palette(start + ((1 - start) * i) / 16));
  bar.style.background = `linear-gradient(to right, ${stops.join()})`;
  element.replaceChildren(low, bar, high);
}

export function showContrastLegend(element: Element, peak: number): void {
  showLegend(element, CONTRAST, -1, [`η = ${shortNumber(-peak)}`, shortNumber(peak)]);
}
