// Makes the wide build of a module: each vector of assembly/linalg/simd.ts becomes two halves of 128 bits, in the
// shape that V8 joins into one AVX2 operation. A value is wide if it comes from a marked load. Any other serves both halves.
import binaryen from 'assemblyscript/binaryen';

/** How `loadVector` and `storeVector` mark themselves. */
const MARK = 'align=2';
const HALF_BYTES = 16;
const FEATURES = binaryen.Features.All & ~binaryen.Features.GC;

/** WebAssembly's text as nested arrays. */
function parse(text) {
  const open = [[]];
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|[()]|[^\s()]+/g)) {
    if (token === '(') open.push([]);
    else if (token === ')') open.at(-2).push(open.pop());
    else open.at(-1).push(token);
  }
  return open[0][0];
}

const print = (node) => (Array.isArray(node) ? `(${node.map(print).join(' ')})` : node);
const inside = (node) => (Array.isArray(node) ? [node, ...node.flatMap(inside)] : []);
const twinOf = (local) => `${local}.high`;

/** `func` is flat: each statement is one operation on locals and constants. */
function widenFunction(func) {
  const wide = new Set();
  const isWide = (node) =>
    inside(node).some(
      (part) => part.includes(MARK) || wide.has(part[0] === 'local.get' && part[1]),
    );
  const assignments = inside(func).filter(([op]) => op === 'local.set');
  for (let count; count !== wide.size;) {
    count = wide.size;
    for (const [, local, value] of assignments) if (isWide(value)) wide.add(local);
  }
  const vectors = func.filter(([op, , type]) => op === 'local' && type === 'v128');
  const lost = [...wide].find((name) => !vectors.some(([, local]) => local === name));
  if (lost) throw new Error(`${func[1]} turns a vector into something else, in ${lost}.`);

  function upperHalf(node) {
    if (!Array.isArray(node)) return node;
    const [op, ...rest] = node;
    if (op === 'local.get') return wide.has(rest[0]) ? [op, twinOf(rest[0])] : node;
    if (op === 'call') throw new Error(`${func[1]} passes a vector to ${rest[0]}.`);
    if (!node.includes(MARK)) return node.map(upperHalf);
    const offset = Number(/^offset=(\d+)/.exec(rest[0])?.[1] ?? 0);
    return [op, `offset=${offset + HALF_BYTES}`, ...rest.filter(Array.isArray).map(upperHalf)];
  }

  function widen(node) {
    const [op, local, value] = node;
    if (op === 'local.set' && wide.has(local)) {
      const upper = isWide(value) ? upperHalf(value) : ['local.get', local];
      return ['block', node, [op, twinOf(local), upper]];
    }
    // The upper half goes first, or V8 would also store the lower one by itself, in case of a trap.
    if (op === 'v128.store' && node.includes(MARK)) return ['block', upperHalf(node), node];
    if (/^(call|return|v128\.store)/.test(op) && isWide(node))
      throw new Error(`${func[1]} loses half of a vector in ${print(node)}.`);
    return node.map((part) => (Array.isArray(part) ? widen(part) : part));
  }

  const widened = widen(func);
  const twins = [...wide].map((local) => ['local', twinOf(local), 'v128']);
  widened.splice(func.findLastIndex(([op]) => op === 'local') + 1, 0, ...twins);
  return widened;
}

function after(passes, module) {
  module.setFeatures(FEATURES);
  module.runPasses(passes);
  return module;
}

/** From one binary to another. Nothing is optimized afterwards that could part the two halves of a load or store. */
export function widen(binary) {
  const flat = after(['ssa', 'flatten'], binaryen.readBinary(binary));
  const parts = parse(flat.emitText()).map((part) =>
    part[0] === 'func' ? widenFunction(part) : part,
  );
  const tidying = ['merge-blocks', 'simplify-locals-nostructure', 'vacuum', 'coalesce-locals'];
  const module = after(
    [...tidying, ...tidying, 'remove-unused-brs', 'reorder-locals', 'vacuum'],
    binaryen.parseText(print(parts)),
  );
  if (!module.validate()) throw new Error('The wide build is not valid.');
  return module.emitBinary();
}
