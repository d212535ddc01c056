// Rewrites a WebAssembly module so that it cannot run for ever: each turn of each loop takes one
// from an exported global, `fuel`, and the module traps when that falls below zero.

const SECTION = { global: 6, export: 7, code: 10 };
const LOOP = 0x03;
const PREFIXED = 0xfc;
/** How many LEB128 numbers follow each instruction with the prefix 0xfc. */
const PREFIXED_OPERANDS = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1];
/** The same for the others, as [first opcode, last opcode, count]. */
const OPERANDS = [
  [0x00, 0x01, 0],
  [0x02, 0x04, 1],
  [0x05, 0x05, 0],
  [0x0b, 0x0b, 0],
  [0x0c, 0x0d, 1],
  [0x0f, 0x0f, 0],
  [0x10, 0x10, 1],
  [0x11, 0x11, 2],
  [0x1a, 0x1b, 0],
  [0x20, 0x26, 1],
  [0x28, 0x3e, 2],
  [0x3f, 0x42, 1],
  [0x45, 0xc4, 0],
];
const BRANCH_TABLE = 0x0e;
const FLOAT_BYTES = { 0x43: 4, 0x44: 8 };

function leb128(value) {
  return value < 128 ? [value] : [128 | (value & 127), ...leb128(value >>> 7)];
}

function sized(parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(leb128(body.length)), body]);
}

class Cursor {
  at = 0;
  constructor(bytes) {
    this.bytes = bytes;
  }
  get done() {
    return this.at >= this.bytes.length;
  }
  byte() {
    return this.bytes[this.at++];
  }
  number() {
    const byte = this.byte();
    return byte < 128 ? byte : byte - 128 + 128 * this.number();
  }
  skipNumbers(count) {
    for (let i = 0; i < count; i++) this.number();
  }
  take(length = this.number()) {
    return this.bytes.subarray(this.at, (this.at += length));
  }
}

function skipOperands(cursor, opcode) {
  if (opcode in FLOAT_BYTES) return cursor.take(FLOAT_BYTES[opcode]);
  if (opcode === BRANCH_TABLE) return cursor.skipNumbers(cursor.number() + 1);
  const count =
    opcode === PREFIXED
      ? PREFIXED_OPERANDS[cursor.number()]
      : OPERANDS.find(([first, last]) => opcode >= first && opcode <= last)?.[2];
  if (count === undefined) throw new Error(`Unknown WebAssembly opcode 0x${opcode.toString(16)}.`);
  cursor.skipNumbers(count);
}

function withToll(body, toll) {
  const cursor = new Cursor(body);
  cursor.skipNumbers(2 * cursor.number());
  const parts = [];
  let copied = 0;
  while (!cursor.done) {
    const opcode = cursor.byte();
    skipOperands(cursor, opcode);
    if (opcode === LOOP) parts.push(body.subarray(copied, (copied = cursor.at)), toll);
  }
  return sized([...parts, body.subarray(copied)]);
}

export function countLoops(binary) {
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(binary));
  let globals = imports.filter(({ kind }) => kind === 'global').length;

  function rewrite(id, section) {
    if (!Object.values(SECTION).includes(id)) return [section];
    const cursor = new Cursor(section);
    const count = cursor.number();
    const adding = (entry) => [leb128(count + 1), section.subarray(cursor.at), entry];
    if (id === SECTION.global) {
      globals += count;
      // A mutable i64 that starts at 2³⁵.
      return adding([0x7e, 1, 0x42, 128, 128, 128, 128, 128, 1, 0x0b]);
    }
    const fuel = leb128(globals);
    if (id === SECTION.export) return adding([...sized(['fuel']), 3, ...fuel]);
    // fuel -= 1; if (fuel < 0) unreachable
    const spend = [0x23, ...fuel, 0x42, 1, 0x7d, 0x24, ...fuel];
    const toll = [...spend, 0x23, ...fuel, 0x42, 0, 0x53, 0x04, 0x40, 0x00, 0x0b];
    return [leb128(count), ...Array.from({ length: count }, () => withToll(cursor.take(), toll))];
  }

  const cursor = new Cursor(binary);
  const parts = [cursor.take(8)];
  while (!cursor.done) {
    const id = cursor.byte();
    parts.push(Buffer.of(id), sized(rewrite(id, cursor.take())));
  }
  const rewritten = Buffer.concat(parts);
  if (!WebAssembly.validate(rewritten)) throw new Error('The rewritten module is invalid.');
  return rewritten;
}
