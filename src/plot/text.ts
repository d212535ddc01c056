import { GLYPHS_JSON, UNITS_PER_EM } from './generated/font.js';
import type { Polygon } from './raster.js';
import { type Colour, HALF_CAPITAL, type Lettering, type Surface } from './surface.js';

export const INK: Colour = [28, 32, 40];

type Glyph = [advance: number, outline: Polygon[]];

let font: Record<string, Glyph> | undefined;

function glyphsOf(text: string): Glyph[] {
  const glyphs = (font ??= JSON.parse(GLYPHS_JSON) as Record<string, Glyph>);
  return [...text.normalize().replace(/\s/g, ' ')].map(
    // A letter with an accent that the font lacks is better shown bare than not at all.
    (character) => glyphs[character] ?? glyphs[character.normalize('NFD')[0]] ?? glyphs['?'],
  );
}

export function textWidth(text: string, size: number): number {
  return (glyphsOf(text).reduce((sum, [advance]) => sum + advance, 0) * size) / UNITS_PER_EM;
}

/** By default it is centred, in ink. */
export interface TextStyle extends Partial<Lettering> {
  size: number;
  /** Longer text is set smaller, and then cut short. */
  maxWidth?: number;
}

const MOST_SHRINKING = 0.65;

function fit(text: string, size: number, maxWidth: number): [text: string, size: number] {
  const smaller = size * Math.max(MOST_SHRINKING, Math.min(1, maxWidth / textWidth(text, size)));
  let shown = text;
  for (let kept = Math.min(text.length, 200); textWidth(shown, smaller) > maxWidth + 1; kept--) {
    shown = `${text.slice(0, kept)}…`;
  }
  return [shown, smaller];
}

export function drawText(
  surface: Surface,
  text: string,
  x: number,
  y: number,
  style: TextStyle,
): void {
  const { anchor = 0.5, colour = INK, upright, maxWidth = Infinity } = style;
  const [shown, size] = fit(text, style.size, maxWidth);
  surface.write(shown, x, y, { size, anchor, colour, upright });
}

/** Each letter's polygons, where `Surface.write` puts them. */
export function outlinesOf(
  text: string,
  x: number,
  y: number,
  { size, anchor, upright }: Lettering,
): Polygon[][] {
  const scale = size / UNITS_PER_EM;
  const baseline = Math.round(HALF_CAPITAL * size);
  let pen = -anchor * textWidth(text, size);
  return glyphsOf(text).map(([advance, outline]) => {
    const placed = outline.map((points) => {
      const corners: Polygon = [];
      for (let i = 0; i < points.length; i += 2) {
        const [along, down] = [pen + points[i] * scale, baseline + points[i + 1] * scale];
        corners.push(...(upright ? [x + down, y - along] : [x + along, y + down]));
      }
      return corners;
    });
    pen += advance * scale;
    return placed;
  });
}
