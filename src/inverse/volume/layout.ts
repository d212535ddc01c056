// The nodes of a volume, the lengths of its transforms, and the memory that they take.
import { checkInteger } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { rigCounts } from '../../core/geometry.js';
import { optionValues } from '../../core/wording.js';
import { wavenumberOf } from '../../forward/background.js';
import { isScanned } from '../../forward/views.js';
import { type FrameShape, lineOf, rowPitchOf } from './frames.js';

/** How much finer the spectrum is on which samples are spread. With a window of four cells, the error is under 1%. */
export const OVERSAMPLING = 1.25;
export const SAMPLE_BYTES = 36;
/** Frames that the kernels hold at once. */
export const LEAST_BATCH = 12;
const LEAST_SIZE = 8;
/** Of the kernels' memory. The rest is for the buffers of many threads. */
const USABLE_SHARE = 0.9;
const PROCESS_BYTES = 2 ** 28;
const GIGABYTE = 1e9;

export interface Layout {
  /** The answer's nodes, and the steps between them. */
  size: number;
  slices: number;
  pitch: number;
  slicePitch: number;
  /** The periodic grid that holds them in its middle, and the finer one of the samples. */
  plain: { side: number; depth: number };
  fine: { side: number; depth: number };
  /** Of the padded frames. */
  width: number;
  height: number;
}

export interface LayoutOptions {
  /** Nodes along x and y. By default they are a pixel apart. */
  size?: number;
  /** Keeps a slice for each row of a turning object, however coarse the nodes. */
  slicePerRow?: boolean;
  /** The most bytes to use. */
  memory?: number;
  /** The most that one WebAssembly memory may have. */
  addressable?: number;
}

/** The least multiple of `step` from `least` on that has no prime factor above 5. */
function smoothLength(least: number, step = 1): number {
  const wanted = Math.max((least - 1e-6) / step, 1);
  let best = Infinity;
  for (let fives = 1; fives < 5 * wanted; fives *= 5)
    for (let odd = fives; odd < 3 * wanted; odd *= 3)
      best = Math.min(best, odd * 2 ** Math.max(Math.ceil(Math.log2(wanted / odd)), 0));
  return step * best;
}

export function layoutOf({ rig, rowCount }: FrameShape, options: LayoutOptions = {}): Layout {
  const { count, pitch: pixel } = lineOf(rig);
  const { side = 1 } = rig.domain ?? {};
  const usual = Math.max(Math.round(side / pixel) + 1, LEAST_SIZE);
  const { size = usual } = options;
  checkInteger('size', size, LEAST_SIZE);
  const [pitch, rowPitch] = [side / (size - 1), rowPitchOf(rig)];
  const tall = (rowCount - 1) * rowPitch;
  const isThinned = size < usual && pitch > rowPitch && rowCount > 1 && !options.slicePerRow;
  const rows = isThinned ? Math.max(Math.round(tall / pitch), 1) + 1 : rowCount;
  const [slices, slicePitch] = isScanned(rig)
    ? [size, pitch]
    : [rows, isThinned ? tall / (rows - 1) : rowPitch];
  const plain = { side: smoothLength(size, 8), depth: slices > 1 ? smoothLength(slices, 2) : 1 };
  const fine = {
    side: smoothLength(OVERSAMPLING * plain.side, 8),
    depth: smoothLength(OVERSAMPLING * plain.depth, 2),
  };
  // Frames that are narrower than the grid would not tell its two ends apart.
  const [across, up] = [plain.side * pitch, plain.depth * slicePitch];
  const width = smoothLength(Math.max(count, across / pixel - 0.5));
  const height = smoothLength(Math.max(rowCount, (isScanned(rig) ? across : up) / rowPitch - 0.5));
  return { size, slices, pitch, slicePitch, plain, fine, width, height };
}

/** Upper bounds, in the kernels' memory and in all. */
function bytesNeeded(shape: FrameShape, layout: Layout): { kernels: number; all: number } {
  const { rig, frequencies, rowCount } = shape;
  const { plain, fine, width, height, pitch, slicePitch } = layout;
  const { sources, receivers } = rigCounts(rig);
  const views = sources * frequencies.length;
  const [wavenumber] = wavenumberOf(rig, Math.max(...frequencies));
  const waves = (length: number, pixel: number, step: number): number =>
    Math.min(length, length * pixel * Math.min(wavenumber / Math.PI, Math.SQRT2 / step) + 1);
  const perView =
    waves(width, lineOf(rig).pitch, pitch) * waves(height, rowPitchOf(rig), slicePitch);
  // The volume, its target, five parts of the state, and half as many densities.
  const nodes = 4 * 7.5 * plain.side ** 2 * plain.depth;
  const onTheirWay = 8 * (LEAST_BATCH + 2) * width * height;
  const kernels =
    onTheirWay + SAMPLE_BYTES * views * perView + nodes + 8 * fine.side ** 2 * (fine.depth / 2 + 4);
  // The frames and the answer, each with a copy.
  const outside = 16 * views * rowCount * receivers + 8 * layout.size ** 2 * layout.slices;
  return { kernels, all: PROCESS_BYTES + kernels + outside };
}

/** The bytes that it needs and the limit on them, for the limit that is the nearer. */
function demandOf(shape: FrameShape, options: LayoutOptions): [needed: number, limit: number] {
  const { memory = Infinity, addressable = 2 ** 32 } = options;
  const usable = USABLE_SHARE * addressable;
  const { kernels, all } = bytesNeeded(shape, layoutOf(shape, options));
  return kernels / usable > all / memory ? [kernels, usable] : [all, memory];
}

export function fits(shape: FrameShape, options: LayoutOptions): boolean {
  const [needed, limit] = demandOf(shape, options);
  return needed <= limit;
}

/** Refuses a volume that needs more memory than there is, or than the kernels can address. */
export function checkFits(shape: FrameShape, options: LayoutOptions): void {
  if (fits(shape, options)) return;
  const [needed, limit] = demandOf(shape, options).map((bytes) =>
    Number((bytes / GIGABYTE).toPrecision(3)),
  );
  const asked = layoutOf(shape, options).size;
  let size = 8 * Math.floor((asked - 1) / 8);
  while (size >= LEAST_SIZE && !fits(shape, { ...options, size }))
    size = 8 * Math.floor((0.97 * size) / 8);
  const remedy = size >= LEAST_SIZE ? { size } : undefined;
  const advice = remedy
    ? `${optionValues(remedy)} would fit.`
    : 'No size would fit beside these frames, so crop or bin them, or use fewer.';
  const message = `A volume of ${asked} nodes a side needs ${needed} GB of memory, and at most ${limit} GB can be used. ${advice}`;
  throw new InputError('too-large', message, remedy && { remedy });
}
