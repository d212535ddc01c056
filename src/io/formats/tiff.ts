// TIFF pictures and stacks, as [page, row, column].
import { decode, type TiffIfd } from 'tiff';
import { elementCount } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { bytesOf } from '../bytes/pack.js';
import { type ByteSource, corrupt, memoryStore, readBytes, readView } from '../bytes/source.js';
import { readSlab, type StoredArray } from '../arrays/stored.js';
import { checkLimit, MAX_ARRAYS, MAX_SAMPLE_NUMBERS } from '../limits.js';

const SIGNED = 2;
const FLOAT = 3;
const BLACK_IS_ZERO = 1;
const ENTRY_BYTES = 12;

/** The library follows the chain of pages without a limit, so a loop in it must be found first. */
function checkChain(source: ByteSource): void {
  const littleEndian = readBytes(source, 0, 1)[0] === 'I'.charCodeAt(0);
  const offsetAt = (at: number): number => readView(source, at, 4).getUint32(0, littleEndian);
  const seen = new Set<number>();
  for (let page = offsetAt(4); page > 0;) {
    if (seen.has(page)) throw corrupt(source, 'its pages go round in a circle');
    checkLimit(`${source.name}: the count of pages`, seen.add(page).size, MAX_ARRAYS);
    page = offsetAt(page + 2 + ENTRY_BYTES * readView(source, page, 2).getUint16(0, littleEndian));
  }
}

function unsupported({ name }: ByteSource, what: string): InputError {
  const advice =
    'Save it in grey, as 32-bit floats or 16-bit integers, plain or compressed with LZW or ZIP';
  return new InputError('unsupported', `${name} is a TIFF ${what}. ${advice}.`, { file: name });
}

function decoded(
  source: ByteSource,
  bytes: Uint8Array,
  options: Parameters<typeof decode>[1],
): TiffIfd[] {
  try {
    return decode(bytes, options);
  } catch (error) {
    const [, feature] = /^unsupported (.*)/i.exec((error as Error).message) ?? [];
    throw feature
      ? unsupported(source, `with ${feature}`)
      : corrupt(source, 'its pages cannot be decoded');
  }
}

/** The axes into which tifffile or ImageJ says that the pages fall. */
function leadingShape({ imageDescription = '', width, height }: TiffIfd, pages: number): number[] {
  const stated = /"shape": *\[([\d, ]+)\]/.exec(imageDescription)?.[1].split(',').map(Number);
  const ofImageJ = ['frames', 'slices', 'channels'].flatMap((axis) =>
    (new RegExp(`^${axis}=(\\d+)`, 'm').exec(imageDescription)?.slice(1) ?? []).map(Number),
  );
  const leading =
    String(stated?.slice(-2)) === String([height, width]) ? stated!.slice(0, -2) : ofImageJ;
  return elementCount(leading) === pages ? leading : pages > 1 ? [pages] : [];
}

export function tiffArray(source: ByteSource, name: string): StoredArray {
  checkChain(source);
  const bytes = readBytes(source, 0, source.size, 'a TIFF');
  const pages = decoded(source, bytes, { ignoreImageData: true });
  if (pages.length === 0) throw corrupt(source, 'it has no page');
  const [{ width, height, bitsPerSample: bits, sampleFormat }] = pages;
  for (const page of pages) {
    if (page.samplesPerPixel !== 1 || page.type !== BLACK_IS_ZERO)
      throw unsupported(source, 'in colour, or inverted');
    if (page.sampleFormat > FLOAT)
      throw unsupported(source, 'of complex values, whose parts need a file each');
    if (String([page.width, page.height, page.bitsPerSample]) !== String([width, height, bits]))
      throw unsupported(source, 'whose pages differ in size or type');
  }
  if (!(width * height > 0)) throw corrupt(source, 'its pages have no size');
  const [, promised = 1] = /^images=(\d+)/m.exec(pages[0].imageDescription ?? '') ?? [];
  if (Number(promised) > pages.length)
    throw corrupt(source, `it promises ${promised} pages and lists ${pages.length}`);
  checkLimit(`${source.name}: the count of pixels on a page`, width * height, MAX_SAMPLE_NUMBERS);
  const leading = leadingShape(pages[0], pages.length);
  const shape = [...leading, height, width];

  function pageValues(index: number): Float32Array {
    const [{ data }] = decoded(source, bytes, { pages: [index] });
    // The library reads every integer as unsigned.
    const spare = sampleFormat === SIGNED ? 32 - bits : undefined;
    return spare
      ? Float32Array.from(data, (value) => (value << spare) >> spare)
      : new Float32Array(data);
  }

  const read: StoredArray['read'] = (slab = { axis: 0, start: 0, count: shape[0] }) => {
    const { axis, start, count } = slab;
    const values = new Float32Array(elementCount(shape.with(axis, count)));
    let filled = 0;
    pages.forEach((_, index) => {
      const within = axis - leading.length;
      const position = Math.floor(index / elementCount(leading.slice(axis + 1))) % shape[axis];
      if (within < 0 && (position < start || position >= start + count)) return;
      let page = pageValues(index);
      if (within >= 0) {
        const order = { shape: [height, width], columnMajor: false };
        const store = memoryStore(name, bytesOf(page));
        page = new Float32Array(
          readSlab(store, 0, store.size, order, { ...slab, axis: within }).buffer,
        );
      }
      values.set(page, filled);
      filled += page.length;
    });
    return values;
  };
  const type = `${['uint', 'int', 'float'][sampleFormat - 1]}${bits}`;
  const grain = (axis: number): number => (axis < leading.length ? 1 : Infinity);
  return { name, shape, type, complex: false, columnMajor: false, grain, read };
}
