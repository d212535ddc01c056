// A medium as a picture: black is 0, white is the stated contrast, and y points up.
import { decode, type DecodedPng } from 'fast-png';
import { EquiscatterError, InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import { optionName } from '../../core/wording.js';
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
  size: number;
  /** Of the filtered rows, once expanded. */
  bytes: number;
}

function readHeader(source: ByteSource): Header {
  const { name } = source;
  if (!hasSignature(source, 'IHDR', 12)) throw corrupt(source, 'its PNG header is missing');
  const view = readView(source, 16, 13);
  const [size, height] = [view.getUint32(0), view.getUint32(4)];
  const [depth, colourType, interlaced] = [8, 9, 12].map((at) => view.getUint8(at));
  checkLimit(`${name}: the side of the picture`, Math.max(size, height), MAX_SIDE);
  if (size !== height) {
    throw new InputError(
      'bad-shape',
      `${name} has ${size} × ${height} pixels, and a medium is square.`,
    );
  }
  if (interlaced && depth < 8) {
    const problem = `is interlaced with ${depth}-bit pixels. Save it without interlacing`;
    throw new InputError('unsupported', `${name} ${problem}.`);
  }
  const bits = depth * (CHANNELS[colourType] ?? 0);
  const bytes = (interlaced ? PASSES : [[0, 0, 1, 1]]).reduce((total, [x, y, across, down]) => {
    const [columns, rows] = [Math.ceil((size - x) / across), Math.ceil((size - y) / down)];
    return total + (columns > 0 ? rows * (1 + Math.ceil((columns * bits) / 8)) : 0);
  }, 0);
  return { size, bytes };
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

/** Red, green, blue and opacity, each from 0 to 1. */
function colourAt(picture: DecodedPng, row: number, column: number): number[] {
  const { data, depth, channels, width, palette, transparency } = picture;
  const top = 2 ** depth - 1;
  const start = (row * width + column) * channels;
  const bit = column * depth;
  const packedByte = row * Math.ceil((width * depth) / 8) + (bit >> 3);
  const levels =
    depth < 8
      ? [(data[packedByte] >> (8 - depth - (bit & 7))) & top]
      : Array.from(data.subarray(start, start + channels));
  if (palette && channels === 1) {
    const [red, green, blue, opacity = 255] = palette[levels[0]] ?? [];
    return [red, green, blue, opacity].map((level) => level / 255);
  }
  const keyed = transparency && levels.every((level, i) => level === transparency[i]);
  const opacity = channels % 2 === 0 ? levels.pop()! : keyed ? 0 : top;
  const [red, green = red, blue = red] = levels;
  return [red, green, blue, opacity].map((level) => level / top);
}

/** [y, x], from 0 to 1. Transparent pixels are background. */
function brightness(name: string, picture: DecodedPng, options: Reading): Float64Array {
  const size = picture.width;
  let coloured = false;
  const values = Float64Array.from({ length: size ** 2 }, (_, node) => {
    const row = size - 1 - Math.floor(node / size);
    const [red, green, blue, opacity] = colourAt(picture, row, node % size);
    coloured ||= opacity * (Math.max(red, green, blue) - Math.min(red, green, blue)) > 0.05;
    return opacity * (green + 0.2126 * (red - green) + 0.0722 * (blue - green));
  });
  const say = (code: string, doubt: string): void =>
    warn(options, { code, message: `${name} ${doubt}.` });
  if (coloured)
    say('colour-picture', 'has colours. Only their brightness is read: a colour map is not undone');
  if ([0, size - 1, size ** 2 - size, size ** 2 - 1].every((corner) => values[corner] > 0.5)) {
    say(
      'bright-background',
      'has bright corners. Black is the background, so it may need inverting',
    );
  }
  if (values.every((value) => value === 0))
    say('empty-picture', 'is all black or transparent, so η is 0');
  return values;
}

export function pngArray(source: ByteSource, options: Reading): StoredArray {
  const header = readHeader(source);
  const picture = decodePicture(source, header);
  const { contrast } = options;
  const read = (): Float32Array =>
    Float32Array.from(brightness(source.name, picture, options), (value) => value * contrast! + 0);
  function check(): void {
    if (contrast !== undefined) return;
    throw new InputError(
      'ambiguous-file',
      `${source.name} is a picture, which has no scale. Use ${optionName('contrast')} to give the η of a white pixel.`,
      { file: source.name, option: 'contrast' },
    );
  }
  return { ...gridArray(header.size, false, read), type: `${picture.depth}-bit pixels`, check };
}
