// Recognises a file by its content and lists what it holds.
import { InputError } from '../../core/errors.js';
import { emptyContents, type Catalog } from '../arrays/stored.js';
import { corrupt, hasSignature, type ByteSource } from '../bytes/source.js';
import { FORMAT_VERSION, VERSION_NAME } from '../limits.js';
import { looksLikeHdf5, readHdf5 } from './hdf5.js';
import { matVersion, readMat } from './mat.js';
import { addNpy, NPY_SIGNATURE } from './npy.js';
import { readNpz } from './npz.js';

/** A .npy file's array is named after the file, so that eta.npy and data.npy make a dataset. */
function stemOf(path: string): string {
  return path.replace(/^.*[\\/]/, '').replace(/\.[^.]*$/, '');
}

async function listArrays(source: ByteSource): Promise<Catalog | undefined> {
  const { name } = source;
  if (hasSignature(source, NPY_SIGNATURE)) {
    const contents = emptyContents();
    addNpy(contents, source, stemOf(name));
    return { name, format: 'npy', ...contents };
  }
  if (hasSignature(source, 'PK\x03\x04') || hasSignature(source, 'PK\x05\x06')) {
    return { name, format: 'npz', ...readNpz(source) };
  }
  const version = matVersion(source);
  if (version === 1) return { name, format: 'mat', ...readMat(source) };
  if (looksLikeHdf5(source)) {
    const matlab = version === 2;
    return { name, format: matlab ? 'mat-7.3' : 'hdf5', ...(await readHdf5(source, matlab)) };
  }
  if (hasSignature(source, 'MATLAB 5.0') || hasSignature(source, 'MATLAB 7.3 MAT')) {
    throw corrupt(source, 'its MATLAB header is incomplete');
  }
  return undefined;
}

/** The version of our own format; undefined for a file that something else wrote. */
export function formatVersion(catalog: Catalog): number | undefined {
  const array = catalog.arrays.find(({ name }) => name === VERSION_NAME);
  if (array?.shape.every((extent) => extent === 1)) return array.read()[0];
  return catalog.texts.has(VERSION_NAME) ? Number(catalog.texts.get(VERSION_NAME)) : undefined;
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

/** Undefined if the file is no container of arrays: it may still be text or a picture. */
export async function openCatalog(source: ByteSource): Promise<Catalog | undefined> {
  if (source.size === 0) throw new InputError('corrupt-file', `${source.name} is empty.`);
  const catalog = await listArrays(source);
  try {
    if (catalog) checkVersion(catalog);
  } catch (error) {
    catalog?.close?.();
    throw error;
  }
  return catalog;
}
