// Little-endian fields, for building headers.

export type Field = ArrayLike<number>;

function unsigned(width: number): (...values: number[]) => number[] {
  return (...values) =>
    values.flatMap((value) =>
      Array.from({ length: width }, (_, byte) => Math.floor(value / 256 ** byte) % 256),
    );
}

export const u16 = /* @__PURE__ */ unsigned(2);
export const u32 = /* @__PURE__ */ unsigned(4);
export const u64 = /* @__PURE__ */ unsigned(8);

/** One byte for each character. */
export function latin1(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export function pack(...fields: Field[]): Uint8Array {
  const bytes = new Uint8Array(fields.reduce((total, field) => total + field.length, 0));
  let offset = 0;
  for (const field of fields) {
    bytes.set(field, offset);
    offset += field.length;
  }
  return bytes;
}

export function bytesOf(values: ArrayBufferView): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}
