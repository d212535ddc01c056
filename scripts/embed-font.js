// Extracts the glyph outlines that pictures are lettered with, so that no font is needed at run time.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const OUTPUT = 'src/plot/generated/font.ts';
const UNITS_PER_EM = 256;

const span = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, i) => String.fromCharCode(first + i));

const CHARACTERS = {
  latin: [...span(0x20, 0x7e), ...span(0xc0, 0xff), ...'°±²³µ·–−…'],
  greek: [...span(0x3b1, 0x3c9), ...'ΔΛ'],
};

/** Closed polygons, each as x, y, x, y… with y downwards from the baseline. */
function flatten(commands) {
  const polygons = [];
  for (const { type, x, y, x1, y1 } of commands) {
    if (type === 'M') polygons.push([]);
    const points = polygons.at(-1);
    if (type === 'Q') {
      const [x0, y0] = points.slice(-2);
      if (Math.hypot(x - x0, y - y0) > 24)
        points.push((x0 + 2 * x1 + x) / 4, (y0 + 2 * y1 + y) / 4);
    }
    if (type !== 'Z' && (x !== points.at(-2) || y !== points.at(-1))) points.push(x, y);
  }
  return polygons.map((points) => points.map(Math.round));
}

if (!existsSync(OUTPUT) || statSync(OUTPUT).mtime < statSync(new URL(import.meta.url)).mtime) {
  const require = createRequire(import.meta.url);
  const { parse } = require('opentype.js');
  const glyphs = {};
  for (const [subset, characters] of Object.entries(CHARACTERS)) {
    const path = require.resolve(`@fontsource/inter/files/inter-${subset}-400-normal.woff`);
    const font = parse(new Uint8Array(readFileSync(path)).buffer);
    for (const character of characters) {
      const glyph = font.charToGlyph(character);
      const advance = Math.round((glyph.advanceWidth * UNITS_PER_EM) / font.unitsPerEm);
      glyphs[character] = [advance, flatten(glyph.getPath(0, 0, UNITS_PER_EM).commands)];
    }
  }
  mkdirSync('src/plot/generated', { recursive: true });
  writeFileSync(
    OUTPUT,
    `// Outlines from the typeface Inter (SIL Open Font License 1.1).
export const UNITS_PER_EM = ${UNITS_PER_EM};
export const GLYPHS_JSON: string = ${JSON.stringify(JSON.stringify(glyphs))};
`,
  );
}
