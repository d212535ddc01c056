// Draws one medium with its axes, and one colour bar. Lengths are in pixels.
import { nodeCoordinates } from '../core/geometry.js';
import type { Domain } from '../core/types.js';
import type { Colour, Raster } from './raster.js';
import { colourAt, shareOf, ticksFor, type ColourScale, type Range } from './scales.js';
import { drawText, INK, textWidth } from './text.js';

export interface Image {
  title: string;
  inDoubt?: boolean;
  /** The quantity, which names the colour bar. */
  label: string;
  size: number;
  /** [y, x] */
  values: Float32Array;
  domain?: Domain;
}

export const SIDE = 480;
const MARGIN = { left: 104, right: 24, top: 64, bottom: 84 };
const LINE = 2;
const TICK_LENGTH = 8;
const BAR_THICKNESS = 24;
const ALARM: Colour = [200, 30, 30];
const TEXT = { title: 25, label: 22, tick: 19 };

export const PANEL_WIDTH = MARGIN.left + SIDE + MARGIN.right;
export const PANEL_HEIGHT = MARGIN.top + SIDE + MARGIN.bottom;

function drawFrame(raster: Raster, left: number, top: number, width: number): void {
  raster.fillRectangle(left - LINE, top - LINE, width + 2 * LINE, SIDE + 2 * LINE, INK);
}

/** Ticks on the left (`outwards` −1) or right (+1) of a frame's edge at `x`. */
function drawVerticalAxis(raster: Raster, x: number, top: number, range: Range, outwards: 1 | -1) {
  for (const { share, label } of ticksFor(range)) {
    const y = top + Math.round((1 - share) * SIDE);
    const start = Math.min(x, x + outwards * TICK_LENGTH);
    raster.fillRectangle(start, y - LINE / 2, TICK_LENGTH, LINE, INK);
    const style = {
      size: TEXT.tick,
      anchor: (1 - outwards) / 2,
      maxWidth: outwards < 0 ? 60 : undefined,
    };
    drawText(raster, label, x + outwards * (TICK_LENGTH + 6), y, style);
  }
}

function drawHorizontalAxis(raster: Raster, left: number, y: number, range: Range): void {
  for (const { share, label } of ticksFor(range)) {
    const x = left + Math.round(share * SIDE);
    raster.fillRectangle(x - LINE / 2, y, LINE, TICK_LENGTH, INK);
    drawText(raster, label, x, y + TICK_LENGTH + 15, { size: TEXT.tick });
  }
}

/** Each node is the centre of its cell, so the picture reaches half a cell past the outer nodes. */
function extentOf(nodes: Float64Array, factor: number): Range {
  const half = (nodes[1] - nodes[0]) / 2;
  return [factor * (nodes[0] - half), factor * (nodes[nodes.length - 1] + half)];
}

export interface Axes {
  title: string;
  inDoubt?: boolean;
  x: { label: string; range: Range };
  y: { label: string; range: Range };
}

/** Draws a panel's frame, ticks and text, and gives the corner of its blank square. */
export function drawAxes(
  raster: Raster,
  x0: number,
  y0: number,
  { title, inDoubt, x, y }: Axes,
): [left: number, top: number] {
  const [left, top] = [x0 + MARGIN.left, y0 + MARGIN.top];
  drawFrame(raster, left, top, SIDE);
  raster.fillRectangle(left, top, SIDE, SIDE, [255, 255, 255]);
  drawHorizontalAxis(raster, left, top + SIDE, x.range);
  drawVerticalAxis(raster, left, top, y.range, -1);
  const [middleX, middleY] = [left + SIDE / 2, top + SIDE / 2];
  drawText(raster, inDoubt ? `In doubt: ${title}` : title, middleX, top - 28, {
    size: TEXT.title,
    maxWidth: SIDE + 32,
    ...(inDoubt && { colour: ALARM }),
  });
  drawText(raster, x.label, middleX, top + SIDE + 54, { size: TEXT.label });
  drawText(raster, y.label, left - 82, middleY, { size: TEXT.label, upright: true });
  return [left, top];
}

/** `values` is [row, column] with the first row at the bottom. NaN is left blank. */
export function drawCells(
  raster: Raster,
  [left, top]: number[],
  values: Float32Array,
  columns: number,
  scale: ColourScale,
): void {
  const rows = values.length / columns;
  const edge = (cell: number, count: number): number => Math.round((cell * SIDE) / count);
  for (let row = 0; row < rows; row++) {
    const height = edge(row + 1, rows) - edge(row, rows);
    for (let column = 0; column < columns && height > 0; column++) {
      const value = values[row * columns + column];
      if (Number.isNaN(value)) continue;
      const width = edge(column + 1, columns) - edge(column, columns);
      const colour = colourAt(shareOf(value, scale.range), scale);
      raster.fillRectangle(
        left + edge(column, columns),
        top + SIDE - edge(row + 1, rows),
        width,
        height,
        colour,
      );
    }
  }
}

/** The unit that suits a physical domain's size: its count in a metre, and its name in brackets. */
export function lengthUnit(domain?: Domain): [factor: number, name: string] {
  if (domain?.unit !== 'm') return [1, ''];
  return domain.side >= 1 ? [1, ' (m)'] : domain.side >= 1e-3 ? [1e3, ' (mm)'] : [1e6, ' (µm)'];
}

export function drawPanel(
  raster: Raster,
  x0: number,
  y0: number,
  image: Image,
  scale: ColourScale,
): void {
  const { title, inDoubt, size, values, domain } = image;
  const [factor, unit] = lengthUnit(domain);
  const { x, y } = nodeCoordinates(size, domain);
  const axes = {
    title,
    inDoubt,
    x: { label: `x${unit}`, range: extentOf(x, factor) },
    y: { label: `y${unit}`, range: extentOf(y, factor) },
  };
  drawCells(raster, drawAxes(raster, x0, y0, axes), values, size, scale);
}

export function colourBarWidth({ range }: ColourScale): number {
  const widest = Math.max(...ticksFor(range).map(({ label }) => textWidth(label, TEXT.tick)));
  return BAR_THICKNESS + Math.ceil(widest) + 72;
}

export function drawColourBar(
  raster: Raster,
  left: number,
  y0: number,
  label: string,
  scale: ColourScale,
): void {
  const top = y0 + MARGIN.top;
  drawFrame(raster, left, top, BAR_THICKNESS);
  for (let up = 0; up < SIDE; up++) {
    raster.fillRectangle(
      left,
      top + SIDE - 1 - up,
      BAR_THICKNESS,
      1,
      colourAt(up / (SIDE - 1), scale),
    );
  }
  drawVerticalAxis(raster, left + BAR_THICKNESS, top, scale.range, 1);
  const style = { size: TEXT.label, upright: label.length > 1, maxWidth: SIDE };
  drawText(raster, label, left + colourBarWidth(scale) - 34, top + SIDE / 2, style);
}
