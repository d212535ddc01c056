// Parallel slices as a volume in NRRD, which 3D Slicer, Fiji and ParaView open.
import { checkMedium, checkPositive } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { nodeCoordinates, sliceHeights, sliceOf } from '../../core/geometry.js';
import type { Medium, Volume } from '../../core/types.js';
import { refuseUnknownOptions } from '../../core/unknown-options.js';
import { resample } from '../../numerics/resample.js';
import { bytesOf, latin1 } from '../bytes/pack.js';
import { type ByteSource, readBytes } from '../bytes/source.js';
import { checkLimit, MAX_MEMORY_BYTES } from '../limits.js';

export interface VolumeOptions {
  /** The distance between slices, in the unit of their domain. That between nodes by default. */
  slicePitch?: number;
  /** What the values are. */
  content?: string;
}

/** Slicer takes every length for millimetres, whatever the file says. */
const MILLIMETRES = 1000;

const FURTHER = '# A further map of the volume whose name starts this one';
const OWN_HEADER = /^NRRD0004\n(#.*\n)?content: (.*)\ntype: float\ndimension: 3\nspace: left-/;
const HEADER_START_BYTES = 512;

/** What a volume of ours holds, and whether it says that it is a further map of another. */
export function ownContent(source: ByteSource): { content: string; further: boolean } | undefined {
  const start = readBytes(source, 0, Math.min(source.size, HEADER_START_BYTES));
  const [, comment, content] = OWN_HEADER.exec(String.fromCharCode(...start)) ?? [];
  return content === undefined ? undefined : { content, further: comment === `${FURTHER}\n` };
}

/** Of two slices, the one on whose grid a volume holds both. `index` is that of the second. */
export function finerSlice(one: Medium, other: Medium, index: number): Medium {
  const [a, b] = [one, other].map(({ domain }) => {
    const { x, y } = nodeCoordinates(2, domain);
    return `${[...x, ...y].map((end) => end.toPrecision(6))} ${domain?.unit}`;
  });
  if (a === b) return other.size > one.size ? other : one;
  const message = `Slice ${index} has another domain than those before it, so they form no volume.`;
  throw new InputError('bad-shape', message, { sample: index });
}

/** The values follow it as float32, [slice, y, x]. `first` is the index of the first slice in a larger stack, and `doubted` counts alike. `bottom` is its height. */
export function nrrdHeader(
  { size, domain }: Medium,
  count: number,
  options: VolumeOptions & {
    first?: number;
    bottom?: number;
    further?: boolean;
    doubted?: number[];
  },
): Uint8Array {
  const { x, y } = nodeCoordinates(size, domain);
  const step = (domain?.side ?? 1) / (size - 1);
  const { slicePitch = step, content = 'eta', first = 0, further, doubted = [] } = options;
  checkPositive('slicePitch', slicePitch);
  const vector = (...lengths: number[]): string =>
    `(${lengths.map((length) => Number((length * (domain?.unit ? MILLIMETRES : 1)).toPrecision(12)))})`;
  const lines = [
    'NRRD0004',
    ...(further ? [FURTHER] : []),
    `content: ${content.replace(/[^ -~]/g, '?')}`,
    'type: float',
    'dimension: 3',
    'space: left-posterior-superior',
    `sizes: ${size} ${size} ${count}`,
    `space directions: ${vector(step, 0, 0)} ${vector(0, step, 0)} ${vector(0, 0, slicePitch)}`,
    `space origin: ${vector(x[0], y[0], options.bottom ?? first * slicePitch)}`,
    ...(domain?.unit ? ['space units: "mm" "mm" "mm"'] : []),
    'kinds: domain domain domain',
    'endian: little',
    'encoding: raw',
    ...(doubted.length > 0 ? [`slices in doubt:=${doubted.join(' ')}`] : []),
  ];
  return latin1(`${lines.join('\n')}\n\n`);
}

function inSlices(
  volume: Volume,
  options: VolumeOptions,
): [Medium[], Parameters<typeof nrrdHeader>[2]] {
  const { slices: length, slicePitch } = { ...volume, ...options };
  const slices = Array.from({ length }, (_, index) => sliceOf(volume, index));
  return [slices, { ...options, slicePitch, bottom: sliceHeights({ ...volume, slicePitch })[0] }];
}

/** The `eta` of a volume or of each slice, which `toQuantity` may have made another quantity, on the finest of their grids. */
export function encodeVolume(
  given: readonly Medium[] | Volume,
  own: VolumeOptions = {},
): Uint8Array<ArrayBuffer> {
  refuseUnknownOptions(own, { slicePitch: 1, content: 1 });
  const [slices, options] = 'slicePitch' in given ? inSlices(given, own) : [given, own];
  if (!(slices.length > 0)) throw new InputError('bad-shape', 'A volume needs at least one slice.');
  for (const slice of slices) checkMedium(slice);
  const grid = slices.reduce((finest, slice, index) => finerSlice(finest, slice, index));
  const { size } = grid;
  const header = nrrdHeader(grid, slices.length, options);
  const length = header.length + 4 * slices.length * size ** 2;
  checkLimit('The byte count of a file in memory', length, MAX_MEMORY_BYTES);
  const bytes = new Uint8Array(length);
  bytes.set(header);
  slices.forEach(({ eta }, index) => {
    const values = resample(new Float32Array(eta), size);
    bytes.set(bytesOf(values), header.length + 4 * index * size ** 2);
  });
  return bytes;
}
