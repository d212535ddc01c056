import { encode } from 'fast-png';
import { printable } from '../core/text.js';
import { type Box, type Colour, HALF_CAPITAL, type Lettering, type Surface } from './surface.js';

/** Users' text stays text. XML has no place for a lone surrogate or a noncharacter. */
const asXml = (text: string): string =>
  printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

const ANCHORS = ['start', 'middle', 'end'];

/** A picture whose text can be edited, and whose maps keep one pixel for each node. */
export class Svg implements Surface {
  private readonly elements: string[] = [];

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.fillRectangle(0, 0, width, height, [255, 255, 255]);
  }

  fillRectangle(left: number, top: number, width: number, height: number, colour: Colour): void {
    this.elements.push(
      `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="rgb(${colour})"/>`,
    );
  }

  fillCells({ left, top, width, height }: Box, columns: number, colours: Colour[]): void {
    const rows = colours.length / columns;
    const data = new Uint8Array(3 * colours.length);
    colours.forEach((colour, i) =>
      data.set(colour, 3 * ((rows - 1 - Math.floor(i / columns)) * columns + (i % columns))),
    );
    const png = encode({ width: columns, height: rows, channels: 3, data });
    const base64 = btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(''));
    this.elements.push(
      `<image x="${left}" y="${top}" width="${width}" height="${height}" preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="data:image/png;base64,${base64}"/>`,
    );
  }

  write(text: string, x: number, y: number, { size, anchor, colour, upright }: Lettering): void {
    const turn = upright ? ` transform="rotate(-90 ${x} ${y})"` : '';
    this.elements.push(
      `<text x="${x}" y="${y + Math.round(HALF_CAPITAL * size)}" font-size="${Number(size.toFixed(1))}" text-anchor="${ANCHORS[Math.round(2 * anchor)]}" fill="rgb(${colour})"${turn}>${asXml(text)}</text>`,
    );
  }

  toBytes(): Uint8Array<ArrayBuffer> {
    const { width, height } = this;
    const root = `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Inter, Helvetica, Arial, sans-serif">`;
    return new TextEncoder().encode([root, ...this.elements, '</svg>\n'].join('\n'));
  }
}
