// The safetensors container: a little-endian 64-bit header length, a JSON header, then raw tensors.
import { elementCount } from '../core/arrays.js';
import { InputError } from '../core/errors.js';
import { fromHalf, toHalf } from '../numerics/float16.js';
import type { Model } from './types.js';

export interface TensorFile {
  metadata: Record<string, string>;
  tensors: Model['weights'];
}

const METADATA = '__metadata__';
const MAX_HEADER_BYTES = 2 ** 24;

export function encodeTensors(
  { metadata, tensors }: TensorFile,
  dtype: 'F32' | 'F16',
): Uint8Array<ArrayBuffer> {
  const header: Record<string, unknown> = { [METADATA]: metadata };
  const width = dtype === 'F32' ? 4 : 2;
  let end = 0;
  for (const [name, { shape, values }] of Object.entries(tensors)) {
    header[name] = { dtype, shape, data_offsets: [end, (end += width * values.length)] };
  }
  const text = new TextEncoder().encode(JSON.stringify(header));
  let offset = 8 + 8 * Math.ceil(text.length / 8);
  const bytes = new Uint8Array(offset + end).fill(0x20, 8, offset);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, offset - 8, true);
  bytes.set(text, 8);
  for (const { values } of Object.values(tensors)) {
    for (let i = 0; i < values.length; i++, offset += width) {
      if (dtype === 'F32') view.setFloat32(offset, values[i], true);
      else view.setUint16(offset, toHalf(values[i]), true);
    }
  }
  return bytes;
}

/** Needs only a file's first ten bytes. */
export function looksLikeTensorFile(bytes: Uint8Array): boolean {
  return bytes.length > 8 && bytes[8] === 0x7b && bytes.subarray(4, 8).every((byte) => byte === 0);
}

function corrupt(reason: string): InputError {
  return new InputError('corrupt-file', `This is not a whole safetensors file: ${reason}.`);
}

function isCountList(value: unknown): value is number[] {
  return Array.isArray(value) && value.every((item) => Number.isSafeInteger(item) && item >= 0);
}

function parseHeader(text: Uint8Array): Record<string, Record<string, unknown> | null> {
  try {
    return JSON.parse(new TextDecoder().decode(text));
  } catch {
    throw corrupt('its header is not valid JSON');
  }
}

export function decodeTensors(bytes: Uint8Array): TensorFile {
  if (!looksLikeTensorFile(bytes)) throw corrupt('it does not start like one');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const start = 8 + view.getUint32(0, true);
  if (start > MAX_HEADER_BYTES)
    throw corrupt(`its header claims ${start} bytes, over the limit of 16 MB`);
  if (start > bytes.length) throw corrupt('it is truncated inside its header');
  const { [METADATA]: metadata, ...entries } = parseHeader(bytes.subarray(8, start));

  let claimed = start;
  const tensors = Object.entries(entries).map(([name, entry]) => {
    const { dtype, shape, data_offsets: offsets } = entry ?? {};
    if (dtype !== 'F32' && dtype !== 'F16') {
      throw new InputError(
        'unsupported',
        `Tensor "${name}" has type ${String(dtype)}; models use F32 or F16.`,
      );
    }
    const width = dtype === 'F32' ? 4 : 2;
    if (
      !isCountList(shape) ||
      !isCountList(offsets) ||
      offsets[1] - offsets[0] !== width * elementCount(shape)
    ) {
      throw corrupt(`tensor "${name}" has a shape that does not fit its bytes`);
    }
    claimed += offsets[1] - offsets[0];
    if (Math.max(claimed, start + offsets[1]) > bytes.length)
      throw corrupt(`it is truncated inside tensor "${name}"`);
    const values = new Float32Array(elementCount(shape));
    for (let i = 0, at = start + offsets[0]; i < values.length; i++, at += width) {
      values[i] = dtype === 'F32' ? view.getFloat32(at, true) : fromHalf(view.getUint16(at, true));
    }
    return [name, { shape, values }] as const;
  });
  return {
    metadata: (metadata ?? {}) as Record<string, string>,
    tensors: Object.fromEntries(tensors),
  };
}
