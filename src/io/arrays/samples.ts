// One sample at a time out of a stored array, with its axes put in our order.
import { elementCount } from '../../core/arrays.js';
import { checkLimit, MAX_SAMPLE_NUMBERS, MAX_SAMPLES } from '../limits.js';
import type { Numbers } from './elements.js';
import { createSpill } from './spill.js';
import { type Catalog, type StoredArray } from './stored.js';

/** Numbers held at once when a file's layout makes single samples costly. */
const BLOCK_NUMBERS = 2 ** 24;

/** Reads out of order, each of which costs at least this many samples' worth, before blocks are spilt. */
const SPILL_THRESHOLD = 8;

export interface SampleReader {
  count: number;
  /** Of the wanted axes; 1 for one that the array lacks. */
  extents: number[];
  /** A fresh array in the wanted order, with re/im last if the values are complex. */
  read(index: number): Float32Array;
}

interface Block {
  start: number;
  count: number;
  values: Numbers;
}

function gather(
  values: Numbers,
  start: number,
  extents: number[],
  strides: number[],
): Float32Array {
  const gathered = new Float32Array(elementCount(extents));
  const last = extents.length - 1;
  const [width, step] = [extents[last], strides[last]];
  const position = extents.map(() => 0);
  for (let filled = 0, from = start; filled < gathered.length;) {
    if (step === 1) gathered.set(values.subarray(from, from + width), filled);
    else for (let i = 0; i < width; i++) gathered[filled + i] = values[from + i * step];
    filled += width;
    for (let axis = last - 1; axis >= 0; axis--) {
      from += strides[axis];
      if (++position[axis] < extents[axis]) break;
      from -= strides[axis] * extents[axis];
      position[axis] = 0;
    }
  }
  return gathered;
}

/** `axes` names the array's axes; any of "sample" and `wanted` may be missing from it. */
export function sampleReader(
  { name: file, createScratch }: Pick<Catalog, 'name' | 'createScratch'>,
  array: StoredArray,
  axes: string[],
  wanted: string[],
): SampleReader {
  const sampleAxis = axes.indexOf('sample');
  const count = array.shape[sampleAxis] ?? 1;
  const extents = wanted.map((axis) => array.shape[axes.indexOf(axis)] ?? 1);
  const parts = array.complex ? 2 : 1;
  const sampleNumbers = elementCount(extents) * parts;
  checkLimit(`${file}: the sample count of "${array.name}"`, count, MAX_SAMPLES);
  const what = `${file}: the count of numbers in one sample of "${array.name}"`;
  checkLimit(what, sampleNumbers, MAX_SAMPLE_NUMBERS);
  array.check?.();

  const grain = sampleAxis < 0 ? 1 : array.grain(sampleAxis);
  const blockSamples = Math.max(
    1,
    Math.min(grain, count, Math.floor(BLOCK_NUMBERS / sampleNumbers)),
  );
  const spill = createSpill(count, sampleNumbers, createScratch);
  let cached: Block | undefined;
  let previous = -Infinity;
  let jumps = 0;

  function readBlock(index: number, length: number): Block {
    const start = index - (index % length);
    const slab = { axis: sampleAxis, start, count: Math.min(length, count - start) };
    return { ...slab, values: array.read(sampleAxis < 0 ? undefined : slab) };
  }

  function strideOf(name: string, block: Block): number {
    const axis = axes.indexOf(name);
    if (axis < 0) return 0;
    const shape = array.shape.map((extent, i) => (i === sampleAxis ? block.count : extent));
    return parts * elementCount(array.columnMajor ? shape.slice(0, axis) : shape.slice(axis + 1));
  }

  function extract(block: Block, index: number): Float32Array {
    const start = (index - block.start) * strideOf('sample', block);
    const strides = wanted.map((name) => strideOf(name, block));
    const inOrder = extents.every(
      (extent, i) => extent === 1 || strides[i] === parts * elementCount(extents.slice(i + 1)),
    );
    const { values } = block;
    if (inOrder && block.count === 1 && values instanceof Float32Array) return values;
    if (inOrder) return new Float32Array(values.subarray(start, start + sampleNumbers));
    // Whole rows are copied faster than the two parts of each value.
    const last = extents.findLastIndex((extent) => extent > 1);
    if (strides[last] === parts)
      return gather(
        values,
        start,
        [...extents.slice(0, last), parts * extents[last]],
        [...strides.slice(0, last), 1],
      );
    if (!array.complex) return gather(values, start, extents, strides);
    return gather(values, start, [...extents, 2], [...strides, 1]);
  }

  function read(index: number): Float32Array {
    const consecutive = index === previous + 1;
    previous = index;
    if (blockSamples === 1) return extract(readBlock(index, 1), index);
    if (spill.has(index)) return spill.read(index);
    if (cached && index >= cached.start && index < cached.start + cached.count) {
      return extract(cached, index);
    }
    // A block pays off only if its other samples are read before it is dropped, or are spilt.
    if (consecutive || blockSamples === count)
      return extract((cached = readBlock(index, blockSamples)), index);
    const spills = blockSamples >= SPILL_THRESHOLD && ++jumps > SPILL_THRESHOLD && spill.open();
    if (!spills) return extract(readBlock(index, 1), index);
    cached = undefined;
    const block = readBlock(index, blockSamples);
    for (let i = block.start; i < block.start + block.count; i++) spill.write(i, extract(block, i));
    return spill.read(index);
  }

  return { count, extents, read };
}
