// TIFF pictures and stacks, as [page, row, column].
import type { GeoTIFFImage } from 'geotiff';
import { elementCount } from '../../../core/arrays.js';
import { EquiscatterError } from '../../../core/errors.js';
import { decodeElements, type ElementType, typeName } from '../../arrays/elements.js';
import { type Contents, emptyContents, flatArray } from '../../arrays/stored.js';
import { expandedStore } from '../../bytes/inflate.js';
import { bytesOf } from '../../bytes/pack.js';
import { type ByteSource, corrupt, readBytes } from '../../bytes/source.js';
import { checkLimit, MAX_DEFLATE_RATIO, MAX_SAMPLE_NUMBERS } from '../../limits.js';
import { calibrationOf, stackOf } from './description.js';
import { elementOf, listPages, readPage, unsupported } from './pages.js';

const FLOAT32: ElementType = { kind: 'float', bytes: 4, littleEndian: true };
/** LZW packs a little more into a byte than ZIP can, and a pixel may be one bit. */
const MAX_PIXELS_PER_BYTE = 16 * MAX_DEFLATE_RATIO;

/** tifffile and ImageJ may list only the first page of a stack, with the others' values after its own. */
async function unlistedPage(source: ByteSource, first: GeoTIFFImage, index: number) {
  const element = elementOf(source, first);
  const length = first.getWidth() * first.getHeight() * element.bytes;
  const start =
    Number(await first.fileDirectory.loadValueIndexed('StripOffsets', 0)) + index * length;
  return decodeElements(readBytes(source, start, length, `page ${index}`), element);
}

async function readStack(source: ByteSource, name: string): Promise<Contents> {
  const pages = await listPages(source);
  const [first] = pages;
  const [height, width] = [first.getHeight(), first.getWidth()];
  const element = elementOf(source, first);
  const traits = (page: GeoTIFFImage): string =>
    JSON.stringify([page.getHeight(), page.getWidth(), elementOf(source, page)]);
  if (pages.some((page) => traits(page) !== traits(first)))
    throw unsupported(source, 'whose pages differ in size or type');
  if (!(width * height > 0)) throw corrupt(source, 'its pages have no size');
  checkLimit(`${source.name}: the count of pixels on a page`, width * height, MAX_SAMPLE_NUMBERS);

  const description = String((await first.fileDirectory.loadValue('ImageDescription')) ?? '');
  const { leading, order } = stackOf(description, pages.length, [height, width]);
  const count = elementCount(leading);
  const plain = !first.isTiled && (first.fileDirectory.getValue('Compression') ?? 1) === 1;
  if (count > pages.length && !(plain && pages.length === 1 && !order))
    throw corrupt(source, `it promises ${count} pages and lists ${pages.length}`);
  if (count * width * height > MAX_PIXELS_PER_BYTE * source.size)
    throw corrupt(source, 'it claims more pixels than it can hold');
  const { calibrate, unit } = calibrationOf(source, description, element);

  // The library decodes asynchronously and samples are read synchronously, so all pages are decoded now.
  const pageBytes = FLOAT32.bytes * width * height;
  const store = expandedStore(source, count * pageBytes, 'its pages');
  for (let index = 0; index < count; index++) {
    const page = pages[order?.(index) ?? index];
    if (!page && order) throw corrupt(source, `it lacks page ${index}`);
    const values = await (page ? readPage(source, page) : unlistedPage(source, first, index));
    const floats = calibrate ? Float32Array.from(values, calibrate) : new Float32Array(values);
    store.write(bytesOf(floats), index * pageBytes);
  }
  const header = { name, shape: [...leading, height, width], complex: false, columnMajor: false };
  const array = flatArray(store, 0, { ...header, element: FLOAT32 });
  const top = 2 ** (first.getBitsPerSample() - +(element.kind === 'int')) - 1;
  const white = element.kind === 'float' ? 1 : (calibrate?.(top) ?? top);
  return {
    ...emptyContents(),
    arrays: [{ ...array, type: typeName(element, false), topDown: true, white }],
    texts: new Map(unit ? [[`${name}/units`, () => unit]] : []),
  };
}

export function readTiff(source: ByteSource, name: string): Promise<Contents> {
  return readStack(source, name).catch((error) => {
    throw error instanceof EquiscatterError
      ? error
      : corrupt(source, 'its pages cannot be decoded');
  });
}
