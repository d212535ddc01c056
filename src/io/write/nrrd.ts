// Parallel slices as a volume in NRRD, which 3D Slicer, Fiji and ParaView open.
import { checkArray, checkMedium, checkPositive } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { nodeCoordinates } from '../../core/geometry.js';
import type { Medium } from '../../core/types.js';
import { warnOfUnknown } from '../../core/unknown-options.js';
import { bytesOf, latin1 } from '../bytes/pack.js';
import { checkLimit, MAX_MEMORY_BYTES } from '../limits.js';

export interface VolumeOptions {
  /** The distance between slices, in the unit of their domain. That between nodes by default. */
  slicePitch?: number;
  /** What the values are. */
  content?: string;
}

/** Slicer takes every length for millimetres, whatever the file says. */
const MILLIMETRES = 1000;

/** The values follow it as float32, [slice, y, x]. */
export function nrrdHeader(
  { size, domain }: Medium,
  count: number,
  options: VolumeOptions,
): Uint8Array {
  const { x, y } = nodeCoordinates(size, domain);
  const step = (domain?.side ?? 1) / (size - 1);
  const { slicePitch = step, content = 'eta' } = options;
  checkPositive('slicePitch', slicePitch);
  const vector = (...lengths: number[]): string =>
    `(${lengths.map((length) => Number((length * (domain?.unit ? MILLIMETRES : 1)).toPrecision(12)))})`;
  const lines = [
    'NRRD0004',
    `content: ${content.replace(/[^ -~]/g, '?')}`,
    'type: float',
    'dimension: 3',
    'space: left-posterior-superior',
    `sizes: ${size} ${size} ${count}`,
    `space directions: ${vector(step, 0, 0)} ${vector(0, step, 0)} ${vector(0, 0, slicePitch)}`,
    `space origin: ${vector(x[0], y[0], 0)}`,
    ...(domain?.unit ? ['space units: "mm" "mm" "mm"'] : []),
    'kinds: domain domain domain',
    'endian: little',
    'encoding: raw',
  ];
  return latin1(`${lines.join('\n')}\n\n`);
}

/** The `eta` of each slice, which `toQuantity` may have made another quantity. */
export function encodeVolume(slices: readonly Medium[], options: VolumeOptions = {}): Uint8Array {
  warnOfUnknown(options, { slicePitch: 1, content: 1 });
  if (!(slices.length > 0)) throw new InputError('bad-shape', 'A volume needs at least one slice.');
  checkMedium(slices[0]);
  const { size } = slices[0];
  const header = nrrdHeader(slices[0], slices.length, options);
  const length = header.length + 4 * slices.length * size ** 2;
  checkLimit('The byte count of a file in memory', length, MAX_MEMORY_BYTES);
  const bytes = new Uint8Array(length);
  bytes.set(header);
  slices.forEach(({ eta }, index) => {
    checkArray(`Slice ${index}`, eta, [size, size]);
    bytes.set(bytesOf(new Float32Array(eta)), header.length + 4 * index * size ** 2);
  });
  return bytes;
}
