// Stored numbers of any type and byte order, as floats.
import { fromHalf } from '../../numerics/float16.js';

export type Numbers = Float32Array | Float64Array;

export interface ElementType {
  kind: 'float' | 'int' | 'uint';
  /** Of one real number: half of a complex value. */
  bytes: number;
  littleEndian: boolean;
}

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number;

/** x86's 80-bit long double, padded to 16 bytes. */
function getLongDouble(view: DataView, offset: number, littleEndian: boolean): number {
  const significand = Number(view.getBigUint64(offset + (littleEndian ? 0 : 8), littleEndian));
  const top = view.getUint16(offset + (littleEndian ? 8 : 6), littleEndian);
  const exponent = top & 0x7fff;
  // A clear leading bit is no x86 number: the file has another platform's long double.
  if (exponent && significand < 2 ** 63) return NaN;
  return (top >> 15 ? -1 : 1) * (significand / 2 ** 63) * 2 ** (exponent - 16383);
}

const GETTERS: Record<string, Getter> = {
  float2: (view, offset, little) => fromHalf(view.getUint16(offset, little)),
  float4: (view, offset, little) => view.getFloat32(offset, little),
  float8: (view, offset, little) => view.getFloat64(offset, little),
  float16: getLongDouble,
  int1: (view, offset) => view.getInt8(offset),
  int2: (view, offset, little) => view.getInt16(offset, little),
  int4: (view, offset, little) => view.getInt32(offset, little),
  int8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  uint1: (view, offset) => view.getUint8(offset),
  uint2: (view, offset, little) => view.getUint16(offset, little),
  uint4: (view, offset, little) => view.getUint32(offset, little),
  uint8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
};

export function isDecodable(type: ElementType): boolean {
  return `${type.kind}${type.bytes}` in GETTERS;
}

/** NumPy's name for the type. */
export function typeName(type: ElementType, complex: boolean): string {
  if (!complex) return `${type.kind}${8 * type.bytes}`;
  return type.kind === 'float' ? `complex${16 * type.bytes}` : `complex ${typeName(type, false)}`;
}

/** `bytes` must own its whole buffer, which the result may share. */
export function decodeElements(bytes: Uint8Array, type: ElementType): Numbers {
  if (type.kind === 'float' && type.littleEndian) {
    if (type.bytes === 4) return new Float32Array(bytes.buffer);
    if (type.bytes === 8) return new Float64Array(bytes.buffer);
  }
  return decodeStrided(bytes, type, 0, type.bytes);
}

/** One number from each record of `stride` bytes. */
export function decodeStrided(
  bytes: Uint8Array,
  type: ElementType,
  offset: number,
  stride: number,
): Float64Array {
  const get = GETTERS[`${type.kind}${type.bytes}`];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = new Float64Array(bytes.length / stride);
  for (let i = 0; i < values.length; i++) {
    values[i] = get(view, offset + i * stride, type.littleEndian);
  }
  return values;
}

export function interleave(real: Numbers, imaginary: Numbers): Numbers {
  const single = real instanceof Float32Array && imaginary instanceof Float32Array;
  const values = new (single ? Float32Array : Float64Array)(2 * real.length);
  for (let i = 0; i < real.length; i++) {
    values[2 * i] = real[i];
    values[2 * i + 1] = imaginary[i];
  }
  return values;
}

export function splitParts(values: Float32Array): [real: Float32Array, imaginary: Float32Array] {
  const real = new Float32Array(values.length / 2);
  const imaginary = new Float32Array(real.length);
  for (let i = 0; i < real.length; i++) {
    real[i] = values[2 * i];
    imaginary[i] = values[2 * i + 1];
  }
  return [real, imaginary];
}
