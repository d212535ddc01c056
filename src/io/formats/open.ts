// Recognises a file by its content and lists what it holds.
import { InputError, type InputErrorCode } from '../../core/errors.js';
import { optionName } from '../../core/wording.js';
import { emptyContents, type Catalog, type StoredArray } from '../arrays/stored.js';
import { corrupt, hasSignature, type ByteSource } from '../bytes/source.js';
import { looksLikeFresnel, parseFresnel } from '../fresnel/index.js';
import { FORMAT_VERSION, VERSION_NAME } from '../limits.js';
import { parseAxes } from '../read/axes.js';
import { quantityNamed } from '../read/names.js';
import type { Reading } from '../read/options.js';
import { parseGrid, parseMatrix } from './grid.js';
import { readOwnHdf5 } from './hdf5/own.js';
import { HDF5_SIGNATURE } from './hdf5/parts.js';
import { matVersion, readMat } from './mat.js';
import { addNpy, NPY_SIGNATURE } from './npy.js';
import { readNpz } from './npz.js';
import { PNG_SIGNATURE, pngArray } from './png.js';
import { parseTable } from './table.js';
import { TABLE_ADVICE } from './table-columns.js';
import { readText, textPieces, textStart } from './text.js';
import { looksLikeTouchstone, parseTouchstone } from './touchstone.js';

type Listing = Omit<Catalog, 'name'>;
type NearMiss = [signature: string, offset: number, advice: string];

/** Files that users may well bring, by a signature and its offset, with what to do about them. */
const NEAR_MISSES: NearMiss[] = [
  ['\x1f\x8b', 0, 'is compressed with gzip. Expand it first'],
  ['\xff\xd8\xff', 0, 'is a JPEG picture. Save it as PNG'],
  ['\xd0\xcf\x11\xe0', 0, 'is a workbook. Save the sheet as CSV'],
  ['NRRD000', 0, 'is a volume in NRRD, which is written but not read'],
  ['# Created by Octave', 0, "is in Octave's text format. Save it with save -v7"],
  ['Octave-1-', 0, "is in Octave's binary format. Save it with save -v7"],
  ['# name: ', 0, "is in Octave's text format. Save it with save -v7"],
  ...['CDF\x01', 'CDF\x02', 'CDF\x05'].map((signature): NearMiss => [
    signature,
    0,
    'is in the classic netCDF format. Save it as netCDF-4, or convert it with nccopy -k nc4',
  ]),
  ['version https://git-lfs', 0, 'is a Git LFS pointer. Fetch the file with git lfs pull'],
  ['\0\0\0\0{"', 4, 'looks like a model (.safetensors), not like data or media'],
];

const UNGRIDLIKE = ['bad-shape', 'bad-value', 'too-large'];

/** The array of a .npy or TIFF file is named after the file, so that eta.npy and data.npy make a dataset. */
function stemOf(path: string): string {
  return path.replace(/^.*[\\/]/, '').replace(/(\.ome)?\.[^.]*$/i, '');
}

/** The signature follows a user block of 0, 512, 1024, … bytes. */
function looksLikeHdf5(source: ByteSource): boolean {
  for (let offset = 0; offset < source.size; offset = Math.max(512, 2 * offset)) {
    if (hasSignature(source, HDF5_SIGNATURE, offset)) return true;
  }
  return false;
}

async function listContainer(source: ByteSource): Promise<Listing | undefined> {
  if (hasSignature(source, NPY_SIGNATURE)) {
    const contents = emptyContents();
    addNpy(contents, source, stemOf(source.name));
    return { format: 'npy', ...contents };
  }
  if (hasSignature(source, 'PK\x03\x04') || hasSignature(source, 'PK\x05\x06')) {
    return { format: 'npz', ...readNpz(source) };
  }
  if (['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].some((signature) => hasSignature(source, signature))) {
    const { readTiff } = await import('./tiff/read-tiff.js');
    return { format: 'tiff', ...(await readTiff(source, stemOf(source.name))) };
  }
  const version = matVersion(source);
  if (version === 1) return { format: 'mat', ...readMat(source) };
  if (looksLikeHdf5(source)) {
    const matlab = version === 2;
    const contents =
      readOwnHdf5(source) ?? (await (await import('./hdf5/read-hdf5.js')).readHdf5(source, matlab));
    return { format: matlab ? 'mat-7.3' : 'hdf5', ...contents };
  }
  if (hasSignature(source, 'MATLAB 5.0') || hasSignature(source, 'MATLAB 7.3 MAT')) {
    throw corrupt(source, 'its MATLAB header is incomplete');
  }
  return undefined;
}

/** Unless media were asked for, a text that is no square of real numbers may well be meant as data. */
function gridIn(name: string, text: string, options: Reading): StoredArray | undefined {
  const stem = stemOf(name);
  const quantity = quantityNamed(stem);
  const forMedia = options.forMedia || quantity || stem.toLowerCase() === 'eta';
  const mayBeData = !forMedia && parseAxes(options).data;
  try {
    const grid = parseGrid(name, text, options);
    if (mayBeData && (grid?.complex || options.phaseless)) return parseMatrix(name, text, options);
    return grid && quantity ? { ...grid, name: stem } : grid;
  } catch (error) {
    if (forMedia || !(error instanceof InputError) || !UNGRIDLIKE.includes(error.code)) throw error;
    if (mayBeData) return parseMatrix(name, text, options);
    const advice = `${TABLE_ADVICE}. Values alone need ${optionName('axes')}, as in "frequency,source,receiver,part"`;
    const message = `${error.message.replace(/, and a medium is square.*/, '.')} That is neither a square grid nor a table. ${advice}.`;
    throw new InputError(error.code as InputErrorCode, message, error.details);
  }
}

function listPictureOrText(source: ByteSource, options: Reading): Listing {
  const { name } = source;
  const alone = (array: StoredArray) => ({ ...emptyContents(), arrays: [array] });
  if (hasSignature(source, PNG_SIGNATURE))
    return { format: 'png', ...alone(pngArray(source, options)) };
  const miss = NEAR_MISSES.find(([signature, offset]) => hasSignature(source, signature, offset));
  const start = miss ? undefined : textStart(source);
  if (start && looksLikeTouchstone(name, start)) {
    const sweep = parseTouchstone(name, textPieces(source), options);
    return { format: 'touchstone', ...emptyContents(), sweep };
  }
  const text = start && readText(source);
  const mayBeFresnel = !!text && looksLikeFresnel(text);
  const table = text && parseTable(name, text, mayBeFresnel);
  if (table) return { format: 'table', ...emptyContents(), table };
  if (mayBeFresnel) {
    return {
      format: 'fresnel',
      ...emptyContents(),
      measurement: parseFresnel(text!, { name, onWarning: options.onWarning }),
    };
  }
  const grid = text && gridIn(name, text, options);
  if (grid) return { format: 'text', ...alone(grid) };
  const problem =
    miss?.[2] ??
    'is not HDF5, .npy, .npz, MATLAB (v5 to v7.3), PNG, TIFF, a text grid or table of numbers, Touchstone or an Institut Fresnel file';
  throw new InputError('unsupported', `${name} ${problem}.`, { file: name });
}

/** The version of our own format; undefined for a file that something else wrote. */
export function formatVersion(catalog: Catalog): number | undefined {
  const array = catalog.arrays.find(({ name }) => name === VERSION_NAME);
  if (array?.shape.every((extent) => extent === 1)) return array.read()[0];
  return catalog.texts.has(VERSION_NAME) ? Number(catalog.texts.get(VERSION_NAME)!()) : undefined;
}

function checkVersion(catalog: Catalog): void {
  const version = formatVersion(catalog) ?? FORMAT_VERSION;
  if (version <= FORMAT_VERSION) return;
  throw new InputError(
    'newer-format',
    `${catalog.name} has format version ${version}, and this release reads up to ${FORMAT_VERSION}. Upgrade equiscatter.`,
    { version },
  );
}

export async function openCatalog(source: ByteSource, options: Reading = {}): Promise<Catalog> {
  const { name, size, createScratch } = source;
  if (size === 0) throw new InputError('corrupt-file', `${name} is empty.`);
  const listing = (await listContainer(source)) ?? listPictureOrText(source, options);
  const catalog = { name, createScratch, ...listing };
  try {
    checkVersion(catalog);
  } catch (error) {
    catalog.close?.();
    throw error;
  }
  return catalog;
}
