import { GLYPHS_JSON, UNITS_PER_EM } from './generated/font.js';
import type { Colour, Polygon, Raster } from './raster.js';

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

export interface TextStyle {
  /** The em, in pixels. */
  size: number;
  /** The share of the text that lies before the given point: 0.5, centred, by default. */
  anchor?: number;
  colour?: Colour;
  /** Reads upwards. */
  upright?: boolean;
  /** Longer text is set smaller, and then cut short. */
  maxWidth?: number;
}

/** Half the height of a capital, in ems. */
const HALF_CAPITAL = 0.36;
const MOST_SHRINKING = 0.65;

function fit(text: string, size: number, maxWidth: number): [text: string, size: number] {
  const smaller = size * Math.max(MOST_SHRINKING, Math.min(1, maxWidth / textWidth(text, size)));
  let shown = text;
  for (let kept = Math.min(text.length, 200); textWidth(shown, smaller) > maxWidth + 1; kept--) {
    shown = `${text.slice(0, kept)}…`;
  }
  return [shown, smaller];
}

/** Draws one line whose capitals are centred on the line through (x, y). */
export function drawText(
  raster: Raster,
  text: string,
  x: number,
  y: number,
  style: TextStyle,
): void {
  const [shown, size] = fit(text, style.size, style.maxWidth ?? Infinity);
  const scale = size / UNITS_PER_EM;
  const baseline = Math.round(HALF_CAPITAL * size);
  let pen = -(style.anchor ?? 0.5) * textWidth(shown, size);
  for (const [advance, outline] of glyphsOf(shown)) {
    const placed = outline.map((points) => {
      const corners: Polygon = [];
      for (let i = 0; i < points.length; i += 2) {
        const [along, down] = [pen + points[i] * scale, baseline + points[i + 1] * scale];
        corners.push(...(style.upright ? [x + down, y - along] : [x + along, y + down]));
      }
      return corners;
    });
    raster.fillPolygons(placed, style.colour ?? INK);
    pen += advance * scale;
  }
}
