// The pages of a TIFF and their values, by geotiff.
import { GeoTIFF, type GeoTIFFImage, getDecoder, type Pool } from 'geotiff';
import { InputError } from '../../../core/errors.js';
import type { ElementType } from '../../arrays/elements.js';
import { type ByteSource, checkRange, corrupt, readBytes } from '../../bytes/source.js';
import { checkLimit, MAX_ARRAYS } from '../../limits.js';

const BLACK_IS_ZERO = 1;
const THUMBNAIL = 1;
const [NONE, LZW] = [1, 5];
/** Also ZIP, under both its numbers, and PackBits. The build leaves the library's other decoders out. */
const COMPRESSIONS = [NONE, LZW, 8, 32946, 32773];
const [NO_PREDICTOR, INTEGER_PREDICTOR] = [1, 2];

export function unsupported({ name }: ByteSource, what: string): InputError {
  const advice =
    'Save it in grey, as 32-bit floats or 16-bit integers, plain or compressed with LZW or ZIP';
  return new InputError('unsupported', `${name} is a TIFF ${what}. ${advice}.`, { file: name });
}

/** Without thumbnails. */
export async function listPages(source: ByteSource): Promise<GeoTIFFImage[]> {
  // The library reads ahead of what it needs, and so past the end.
  const slice = ({ offset, length }: { offset: number; length: number }) =>
    readBytes(source, offset, Math.min(length, source.size - offset), 'a page').buffer;
  const fetch = async (slices: { offset: number; length: number }[]) => slices.map(slice);
  const tiff = await GeoTIFF.fromSource({ fetch } as Parameters<typeof GeoTIFF.fromSource>[0]);
  // Lists that geotiff 3.0 reads later are taken as little-endian, whatever the file is.
  tiff.parser.eager = true;
  const pages: GeoTIFFImage[] = [];
  const seen = new Set<number>();
  for (let offset = tiff.firstIFDOffset; offset > 0;) {
    if (seen.has(offset)) throw corrupt(source, 'its pages go round in a circle');
    checkLimit(`${source.name}: the count of pages`, seen.add(offset).size, MAX_ARRAYS);
    const page = await tiff.getImage(seen.size - 1);
    if (!(Number(page.fileDirectory.getValue('NewSubfileType')) & THUMBNAIL)) pages.push(page);
    offset = page.fileDirectory.nextIFDByteOffset;
  }
  if (pages.length === 0) throw corrupt(source, 'it has no page');
  return pages;
}

/** Throws for a page that we cannot read. */
export function elementOf(source: ByteSource, page: GeoTIFFImage): ElementType {
  const { fileDirectory: tags, littleEndian } = page;
  const [bits, compression] = [page.getBitsPerSample(), tags.getValue('Compression') ?? NONE];
  const kind = (['uint', 'int', 'float'] as const)[page.getSampleFormat() - 1];
  if (
    page.getSamplesPerPixel() !== 1 ||
    tags.getValue('PhotometricInterpretation') !== BLACK_IS_ZERO
  )
    throw unsupported(source, 'in colour, or inverted');
  if (!kind) throw unsupported(source, 'of complex values, whose parts need a file each');
  const packed = kind === 'uint' && bits > 0 && bits < (littleEndian ? 16 : 8);
  if (!packed && !(kind === 'float' ? [16, 32, 64] : [8, 16, 32]).includes(bits))
    throw unsupported(source, `of ${bits}-bit values`);
  if (!COMPRESSIONS.includes(compression))
    throw unsupported(source, `with compression number ${compression}`);
  return { kind, bytes: Math.ceil(bits / 8), littleEndian };
}

/** Whether each code is in the table when it is met. At one that is not, the library can loop until memory is full. */
function isSoundLzw(bytes: Uint8Array): boolean {
  const [CLEAR, END, TABLE] = [256, 257, 4093];
  for (let [bit, next] = [0, END]; bit < 8 * bytes.length;) {
    const width = Math.min(12, 32 - Math.clz32(Math.max(next, END) + 1));
    const at = bit >> 3;
    const window = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    const code = (window >> (24 - width - (bit & 7))) & (2 ** width - 1);
    bit += width;
    if (code === END) break;
    if (code > next || code >= TABLE) return false;
    next = code === CLEAR ? END : next + 1;
  }
  return true;
}

function swapped(buffer: ArrayBufferLike, width: number): ArrayBufferLike {
  const bytes = new Uint8Array(buffer);
  return bytes.map((_, i) => bytes[i ^ (width - 1)]).buffer;
}

/** [row, column] */
export async function readPage(source: ByteSource, page: GeoTIFFImage): Promise<ArrayLike<number>> {
  const block = page.isTiled ? 'Tile' : 'Strip';
  const list = async (tag: 'Offsets' | 'ByteCounts'): Promise<number[]> =>
    Array.from((await page.fileDirectory.loadValue(`${block}${tag}`)) as ArrayLike<number>, Number);
  const [offsets, lengths] = [await list('Offsets'), await list('ByteCounts')];
  const blocks =
    Math.ceil(page.getWidth() / page.getTileWidth()) *
    Math.ceil(page.getHeight() / page.getTileHeight());
  if (!(blocks <= offsets.length)) throw corrupt(source, 'a page lacks some of its values');
  offsets.forEach((offset, i) => checkRange(source, offset, lengths[i], 'a page'));
  const { bytes, littleEndian } = elementOf(source, page);
  // The library's predictors know only little-endian values, so they are run apart from the expansion.
  const bindParameters: Pool['bindParameters'] = (compression, parameters) => ({
    async decode(packed) {
      if (compression === LZW && !isSoundLzw(new Uint8Array(packed)))
        throw corrupt(source, 'its LZW data cannot be expanded');
      const expander = await getDecoder(compression, { ...parameters, predictor: NO_PREDICTOR });
      const expanded = await expander.decode(packed);
      if (parameters.predictor === NO_PREDICTOR) return expanded;
      const predictor = await getDecoder(NONE, parameters);
      if (littleEndian) return predictor.decode(expanded);
      const ofIntegers = parameters.predictor === INTEGER_PREDICTOR;
      return swapped(
        await predictor.decode(ofIntegers ? swapped(expanded, bytes) : expanded),
        bytes,
      );
    },
  });
  return page.readRasters({ interleave: true, pool: { bindParameters } as Pool });
}
