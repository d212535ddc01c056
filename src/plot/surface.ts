// What a picture is drawn on. Lengths are in pixels, with y downwards.
export type Colour = readonly [red: number, green: number, blue: number];

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Lettering {
  /** The em. */
  size: number;
  /** The share of the text that lies before the given point. */
  anchor: number;
  colour: Colour;
  /** Reads upwards. */
  upright?: boolean;
}

/** Half the height of a capital, in ems. */
export const HALF_CAPITAL = 0.36;

export interface Surface {
  fillRectangle(left: number, top: number, width: number, height: number, colour: Colour): void;
  /** `colours` is [row, column], with the first row at the bottom. */
  fillCells(box: Box, columns: number, colours: Colour[]): void;
  /** One line, whose capitals are centred on the line through (x, y). */
  write(text: string, x: number, y: number, lettering: Lettering): void;
}
