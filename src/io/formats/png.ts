// A PNG's brightness, from 0 for black to 1 for white.
import { decode, type DecodedPng } from 'fast-png';
import { EquiscatterError, InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import { gridArray, type StoredArray } from '../arrays/stored.js';
import { adler32 } from '../bytes/checksums.js';
import { inflatedSource } from '../bytes/inflate.js';
import { corrupt, hasSignature, memoryStore, readBytes, readView } from '../bytes/source.js';
import { subSource, type ByteSource } from '../bytes/source.js';
import { checkLimit, MAX_SIDE } from '../limits.js';
import { type Reading } from '../read/options.js';

export const PNG_SIGNATURE = '\x89PNG\r\n\x1a\n';
/** By colour type. */
const CHANNELS = [1, 0, 3, 1, 2, 0, 4];
/** The first column and row of each interlaced pass, then its steps. */
const PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

interface Header {
  width: number;
  height: number;
  depth: number;
  /** Of the filtered rows, once expanded. */
  bytes: number;
}

function readHeader(source: ByteSource): Header {
  const { name } = source;
  if (!hasSignature(source, 'IHDR', 12)) throw corrupt(source, 'its PNG header is missing');
  const view = readView(source, 16, 13);
  const [width, height] = [view.getUint32(0), view.getUint32(4)];
  const [depth, colourType, interlaced] = [8, 9, 12].map((at) => view.getUint8(at));
  checkLimit(`${name}: the side of the picture`, Math.max(width, height), MAX_SIDE);
  if (interlaced && depth < 8) {
    const problem = `is interlaced with ${depth}-bit pixels. Save it without interlacing`;
    throw new InputError('unsupported', `${name} ${problem}.`);
  }
  const bits = depth * (CHANNELS[colourType] ?? 0);
  const bytes = (interlaced ? PASSES : [[0, 0, 1, 1]]).reduce((total, [x, y, across, down]) => {
    const [columns, rows] = [Math.ceil((width - x) / across), Math.ceil((height - y) / down)];
    return total + (columns > 0 ? rows * (1 + Math.ceil((columns * bits) / 8)) : 0);
  }, 0);
  return { width, height, depth, bytes };
}

/** The decoder would fill missing pixels with black, and expand surplus ones without bound. */
function checkPixelStream(source: ByteSource, { bytes }: Header): void {
  const stream = memoryStore(source.name, new Uint8Array(source.size));
  let length = 0;
  for (let at = PNG_SIGNATURE.length; !hasSignature(source, 'IEND', at + 4);) {
    const size = readView(source, at, 4).getUint32(0);
    if (hasSignature(source, 'IDAT', at + 4)) {
      stream.write(readBytes(source, at + 8, size, 'the picture'), length);
      length += size;
    }
    at += size + 12;
  }
  const packed = subSource(stream, 2, length - 6, 'the picture');
  const checksum = readView(stream, length - 4, 4).getUint32(0);
  inflatedSource(packed, bytes, 'the picture', (rows) => adler32(rows) === checksum).verify();
}

function decodePicture(source: ByteSource, header: Header): DecodedPng {
  try {
    checkPixelStream(source, header);
    return decode(readBytes(source, 0, source.size), { checkCrc: true });
  } catch (error) {
    throw error instanceof EquiscatterError ? error : corrupt(source, (error as Error).message);
  }
}

/** Gives the function from a pixel's row, column and channel to its stored level. */
function levelsOf({ data, depth, channels, width }: DecodedPng) {
  const [rowBytes, top] = [Math.ceil((width * depth) / 8), 2 ** depth - 1];
  return (row: number, column: number, channel: number): number => {
    if (depth >= 8) return data[(row * width + column) * channels + channel];
    const bit = column * depth;
    return (data[row * rowBytes + (bit >> 3)] >> (8 - depth - (bit & 7))) & top;
  };
}

/** Gives the function from a pixel to its red, green, blue or opacity, by number, from 0 to 1. */
function coloursOf(picture: DecodedPng): (row: number, column: number, part: number) => number {
  const { depth, channels, palette, transparency } = picture;
  const [levelAt, top] = [levelsOf(picture), 2 ** depth - 1];
  if (palette && channels === 1)
    return (row, column, part) =>
      (palette[levelAt(row, column, 0)]?.[part] ?? (part === 3 ? 255 : NaN)) / 255;
  return (row, column, part) => {
    if (part < 3) return levelAt(row, column, channels < 3 ? 0 : part) / top;
    if (channels % 2 === 0) return levelAt(row, column, channels - 1) / top;
    return transparency?.every((level, i) => level === levelAt(row, column, i)) ? 0 : 1;
  };
}

/** [row, column]. Transparent pixels are background. */
function brightness(name: string, picture: DecodedPng, options: Reading): Float32Array {
  const { width, height } = picture;
  const [colourAt, values] = [coloursOf(picture), new Float32Array(width * height)];
  let coloured = false;
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const red = colourAt(row, column, 0);
      const green = colourAt(row, column, 1);
      const blue = colourAt(row, column, 2);
      const opacity = colourAt(row, column, 3);
      coloured ||= opacity * (Math.max(red, green, blue) - Math.min(red, green, blue)) > 0.05;
      values[row * width + column] =
        opacity * (green + 0.2126 * (red - green) + 0.0722 * (blue - green));
    }
  }
  if (coloured) {
    const message = `${name} has colours. Only their brightness is read: a colour map is not undone.`;
    warn(options, { code: 'colour-picture', message });
  }
  return values;
}

/** The pixels are decoded at each read, so that thousands of pictures can be open. */
export function pngArray(source: ByteSource, options: Reading): StoredArray {
  const header = readHeader(source);
  const { width, height, depth } = header;
  const read = (): Float32Array => brightness(source.name, decodePicture(source, header), options);
  const picture = { shape: [height, width], type: `${depth}-bit pixels`, topDown: true, white: 1 };
  return { ...gridArray(width, false, read), ...picture };
}
