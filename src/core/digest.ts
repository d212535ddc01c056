// Tells one piece of work from another. Files store these figures, so the recipe must never change.

/** Padded with zeros. */
function wordsOf(view: Uint8Array): Int32Array {
  const { buffer, byteOffset, length } = view;
  if (byteOffset % 4 === 0 && length % 4 === 0)
    return new Int32Array(buffer, byteOffset, length / 4);
  const words = new Int32Array(Math.ceil(length / 4));
  new Uint8Array(words.buffer).set(view);
  return words;
}

/** Two lanes in the manner of xxHash, as 16 hexadecimal digits. It is no defence against forgery. */
function hashBytes(view: Uint8Array): string {
  const words = wordsOf(view);
  let a = view.length | 0;
  let b = ~view.length;
  for (let i = 0; i < words.length; i++) {
    a = (a + Math.imul(words[i], 0x85ebca77)) | 0;
    a = Math.imul((a << 13) | (a >>> 19), 0x9e3779b1);
    b = Math.imul(b ^ words[i], 0xc2b2ae3d);
    b = Math.imul(b ^ (b >>> 15), 0x27d4eb2f);
  }
  return [a, b].map((lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('');
}

/** `hash` of plain data and typed arrays, whatever the order of their keys. Undefined entries do not count. */
export function digestBy<Hash>(hash: (bytes: Uint8Array) => Hash, data: unknown): Hash {
  const text = JSON.stringify(data, function (key, converted) {
    // Node's Buffer has turned itself into a list by now.
    const value = this[key];
    if (ArrayBuffer.isView(value))
      return hash(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    if (value?.constructor !== Object) return converted;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return hash(new TextEncoder().encode(text));
}

export const digest = (data: unknown): string => digestBy(hashBytes, data);
