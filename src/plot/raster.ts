import { encode } from 'fast-png';
import type { Box, Colour, Lettering, Surface } from './surface.js';
import { outlinesOf } from './text.js';

export type { Colour };

/** Corners as x, y, x, y… in pixels. */
export type Polygon = number[];

const SCANS_PER_PIXEL = 6;

/** Where the polygons' edges cross the line at `y`, from left to right. */
function crossings(polygons: Polygon[], y: number): { x: number; winding: number }[] {
  const found = [];
  for (const points of polygons) {
    for (let to = 0, from = points.length - 2; to < points.length; from = to, to += 2) {
      const [y0, y1] = [points[from + 1], points[to + 1]];
      if (y0 > y === y1 > y) continue;
      const x = points[from] + ((y - y0) * (points[to] - points[from])) / (y1 - y0);
      found.push({ x, winding: Math.sign(y1 - y0) });
    }
  }
  return found.sort((a, b) => a.x - b.x);
}

/** An RGB picture that starts white, with y downwards. */
export class Raster implements Surface {
  private readonly pixels: Uint8ClampedArray;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Uint8ClampedArray(width * height * 3).fill(255);
  }

  private blend(x: number, y: number, colour: Colour, opacity: number): void {
    if (x < 0 || x >= this.width || y < 0 || y >= this.height) return;
    const offset = 3 * (y * this.width + x);
    for (let channel = 0; channel < 3; channel++) {
      this.pixels[offset + channel] += opacity * (colour[channel] - this.pixels[offset + channel]);
    }
  }

  /** Whole pixels, all inside the picture. */
  fillRectangle(left: number, top: number, width: number, height: number, colour: Colour): void {
    const start = 3 * (top * this.width + left);
    for (let i = 0; i < 3 * width; i++) this.pixels[start + i] = colour[i % 3];
    for (let row = 1; row < height; row++) {
      this.pixels.copyWithin(start + 3 * row * this.width, start, start + 3 * width);
    }
  }

  fillCells({ left, top, width, height }: Box, columns: number, colours: Colour[]): void {
    const rows = colours.length / columns;
    const edge = (cell: number, count: number, span: number): number =>
      Math.round((cell * span) / count);
    for (let row = 0; row < rows; row++) {
      const [low, high] = [row, row + 1].map((cell) => edge(cell, rows, height));
      for (let column = 0; column < columns && high > low; column++) {
        const [start, end] = [edge(column, columns, width), edge(column + 1, columns, width)];
        const colour = colours[row * columns + column];
        this.fillRectangle(left + start, top + height - high, end - start, high - low, colour);
      }
    }
  }

  write(text: string, x: number, y: number, lettering: Lettering): void {
    for (const glyph of outlinesOf(text, x, y, lettering))
      this.fillPolygons(glyph, lettering.colour);
  }

  /** Anti-aliased, by the non-zero winding rule. */
  fillPolygons(polygons: Polygon[], colour: Colour): void {
    const [xs, ys] = [0, 1].map((axis) => polygons.flat().filter((_, i) => i % 2 === axis));
    if (xs.length === 0) return;
    const left = Math.floor(Math.min(...xs));
    const coverage = new Float32Array(Math.ceil(Math.max(...xs)) - left);
    for (let y = Math.floor(Math.min(...ys)), bottom = Math.max(...ys); y < bottom; y++) {
      coverage.fill(0);
      for (let scan = 0.5; scan < SCANS_PER_PIXEL; scan++) {
        let [depth, start] = [0, 0];
        for (const { x: end, winding } of crossings(polygons, y + scan / SCANS_PER_PIXEL)) {
          for (let x = Math.floor(start); depth !== 0 && x < end; x++) {
            coverage[x - left] += Math.min(end, x + 1) - Math.max(start, x);
          }
          depth += winding;
          start = end;
        }
      }
      coverage.forEach((covered, i) => this.blend(left + i, y, colour, covered / SCANS_PER_PIXEL));
    }
  }

  toPng(): Uint8Array<ArrayBuffer> {
    const { width, height, pixels: data } = this;
    return new Uint8Array(encode({ width, height, channels: 3, data }));
  }
}
