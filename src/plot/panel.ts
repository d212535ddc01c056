// Draws one medium with its axes, and one colour bar. Lengths are in pixels.
import { nodeCoordinates } from '../core/geometry.js';
import type { Domain } from '../core/types.js';
import { colourAt, shareOf, ticksFor, type ColourScale, type Range } from './scales.js';
import type { Colour, Surface } from './surface.js';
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
const WHITE: Colour = [255, 255, 255];
const ALARM: Colour = [200, 30, 30];
const TEXT = { title: 25, label: 22, tick: 19 };

export const PANEL_WIDTH = MARGIN.left + SIDE + MARGIN.right;
export const PANEL_HEIGHT = MARGIN.top + SIDE + MARGIN.bottom;

function drawFrame(surface: Surface, left: number, top: number, width: number): void {
  surface.fillRectangle(left - LINE, top - LINE, width + 2 * LINE, SIDE + 2 * LINE, INK);
}

/** Ticks on the left (`outwards` −1) or right (+1) of a frame's edge at `x`. */
function drawVerticalAxis(
  surface: Surface,
  x: number,
  top: number,
  range: Range,
  outwards: 1 | -1,
) {
  for (const { share, label } of ticksFor(range)) {
    const y = top + Math.round((1 - share) * SIDE);
    const start = Math.min(x, x + outwards * TICK_LENGTH);
    surface.fillRectangle(start, y - LINE / 2, TICK_LENGTH, LINE, INK);
    const style = {
      size: TEXT.tick,
      anchor: (1 - outwards) / 2,
      maxWidth: outwards < 0 ? 60 : undefined,
    };
    drawText(surface, label, x + outwards * (TICK_LENGTH + 6), y, style);
  }
}

function drawHorizontalAxis(surface: Surface, left: number, y: number, range: Range): void {
  for (const { share, label } of ticksFor(range)) {
    const x = left + Math.round(share * SIDE);
    surface.fillRectangle(x - LINE / 2, y, LINE, TICK_LENGTH, INK);
    drawText(surface, label, x, y + TICK_LENGTH + 15, { size: TEXT.tick });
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
  surface: Surface,
  x0: number,
  y0: number,
  { title, inDoubt, x, y }: Axes,
): [left: number, top: number] {
  const [left, top] = [x0 + MARGIN.left, y0 + MARGIN.top];
  drawFrame(surface, left, top, SIDE);
  surface.fillRectangle(left, top, SIDE, SIDE, WHITE);
  drawHorizontalAxis(surface, left, top + SIDE, x.range);
  drawVerticalAxis(surface, left, top, y.range, -1);
  const [middleX, middleY] = [left + SIDE / 2, top + SIDE / 2];
  drawText(surface, inDoubt ? `In doubt: ${title}` : title, middleX, top - 28, {
    size: TEXT.title,
    maxWidth: SIDE + 32,
    ...(inDoubt && { colour: ALARM }),
  });
  drawText(surface, x.label, middleX, top + SIDE + 54, { size: TEXT.label });
  drawText(surface, y.label, left - 82, middleY, { size: TEXT.label, upright: true });
  return [left, top];
}

/** `values` is [row, column] with the first row at the bottom. NaN is left blank. */
export function drawCells(
  surface: Surface,
  [left, top]: number[],
  values: Float32Array,
  columns: number,
  scale: ColourScale,
): void {
  const colours = Array.from(values, (value) =>
    Number.isNaN(value) ? WHITE : colourAt(shareOf(value, scale.range), scale),
  );
  surface.fillCells({ left, top, width: SIDE, height: SIDE }, columns, colours);
}

/** The unit that suits a physical domain's size: its count in a metre, and its name in brackets. */
export function lengthUnit(domain?: Domain): [factor: number, name: string] {
  if (domain?.unit !== 'm') return [1, ''];
  return domain.side >= 1 ? [1, ' (m)'] : domain.side >= 1e-3 ? [1e3, ' (mm)'] : [1e6, ' (µm)'];
}

export function drawPanel(
  surface: Surface,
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
  drawCells(surface, drawAxes(surface, x0, y0, axes), values, size, scale);
}

export function colourBarWidth({ range }: ColourScale): number {
  const widest = Math.max(...ticksFor(range).map(({ label }) => textWidth(label, TEXT.tick)));
  return BAR_THICKNESS + Math.ceil(widest) + 72;
}

export function drawColourBar(
  surface: Surface,
  left: number,
  y0: number,
  label: string,
  scale: ColourScale,
): void {
  const top = y0 + MARGIN.top;
  drawFrame(surface, left, top, BAR_THICKNESS);
  surface.fillCells({ left, top, width: BAR_THICKNESS, height: SIDE }, 1, scale.colours);
  drawVerticalAxis(surface, left + BAR_THICKNESS, top, scale.range, 1);
  const style = { size: TEXT.label, upright: label.length > 1, maxWidth: SIDE };
  drawText(surface, label, left + colourBarWidth(scale) - 34, top + SIDE / 2, style);
}
