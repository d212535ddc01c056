// Everything in an HDF5 file, as it is stored. Attributes are listed like datasets, under their
// owner's name, since that is where many keep their settings.
import { elementCount } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import { typeName } from '../../arrays/elements.js';
import { addRecords, decodeText } from '../../arrays/records.js';
import { emptyContents, transposed } from '../../arrays/stored.js';
import type { Contents, StoredArray, Unread } from '../../arrays/stored.js';
import { checkLimit, MAX_ARRAYS, MAX_STRING_BYTES } from '../../limits.js';
import { CLASS, codecOf, fieldsOf, type Codec } from './datatypes.js';
import type { Hdf5File } from './file.js';
import { attributeValues, datasetValues, takeString, type Values } from './values.js';

/** How dimension scales are tied to their datasets. */
const SCALE_ATTRIBUTES = ['DIMENSION_LIST', 'DIMENSION_LABELS', 'REFERENCE_LIST'];
/** Stands for bytes that are not UTF-8. h5wasm cannot look such a name up. */
const UNDECODED = '\ufffd';

function numericArray(values: Values, { element, complex, decode }: Codec): StoredArray {
  const { name, metadata, check, dimensions } = values;
  const shape = metadata.shape!;
  return {
    name,
    shape,
    type: typeName(element, complex),
    complex,
    columnMajor: false,
    dimensions,
    grain: (axis) =>
      metadata.chunks?.[axis] ?? (elementCount(shape.slice(0, axis)) === 1 ? 1 : Infinity),
    read: (slab) => decode(values.read(slab)),
    check,
  };
}

/** The arrays that a list of references leads to, which is how MATLAB stores a cell array. */
function referenced(
  file: Hdf5File,
  { name, metadata, read }: Values,
): ReturnType<NonNullable<Unread['cells']>> {
  const { shape, size, total_size: count } = metadata;
  checkLimit(`${file.source.name}: the count of cells in "${name}"`, count, MAX_ARRAYS);
  const bytes = read();
  const members = Array.from({ length: count }, (_, index) => {
    const reference = bytes.slice(index * size, (index + 1) * size);
    const target = file
      .call((library, id) => library.get_referenced_name(id, reference, true))
      .slice(1);
    const contents = emptyContents();
    addEntry(file, contents, target);
    const [array, empty] = [target, `${target}/MATLAB_empty`].map((wanted) =>
      contents.arrays.find((one) => one.name === wanted),
    );
    return array && !empty ? { ...transposed(array), name: `${name}{${index + 1}}` } : undefined;
  });
  return { shape: shape!.toReversed(), members };
}

function addValues(file: Hdf5File, contents: Contents, values: Values): void {
  const { name, metadata } = values;
  const { type, shape, size, vlen, total_size: count } = metadata;
  const codec = codecOf(metadata);
  // netCDF's classic model stores a text as a row of characters.
  const oneText = count === 1 || (size === 1 && shape?.length === 1);
  if (!shape) {
    contents.others.push({ name, kind: 'empty' });
  } else if (codec) {
    contents.arrays.push(numericArray(values, codec));
  } else if (type === CLASS.string && oneText && count * size <= MAX_STRING_BYTES) {
    contents.texts.set(name, () =>
      vlen ? takeString(file, values.read()) : decodeText(values.read()),
    );
  } else if (type === CLASS.compound || type === CLASS.array) {
    const records = { name, shape, columnMajor: false, recordBytes: size, read: values.read };
    addRecords(contents, file.source, records, fieldsOf(metadata));
  } else if (type === CLASS.reference) {
    contents.others.push({ name, kind: 'a reference', cells: () => referenced(file, values) });
  } else {
    contents.others.push({ name, kind: type === CLASS.string ? 'a list of texts' : 'not numeric' });
  }
}

function addAttributes(file: Hdf5File, contents: Contents, owner: string): void {
  for (const key of file.call((library, id) => library.get_attribute_names(id, `/${owner}`))) {
    if (SCALE_ATTRIBUTES.includes(key) || key.includes(UNDECODED)) continue;
    addValues(file, contents, attributeValues(file, owner, key));
  }
}

/** Undefined for a soft link that leads nowhere in this file. */
function objectType(file: Hdf5File, path: string, isLink: boolean): number | undefined {
  try {
    return file.call((library, id) => library.get_type(id, path));
  } catch (error) {
    if (isLink && error instanceof InputError) return undefined;
    throw error;
  }
}

function addEntry(file: Hdf5File, contents: Contents, name: string): void {
  const { others } = contents;
  const path = `/${name}`;
  if (name.includes(UNDECODED)) return void others.push({ name, kind: 'not named in UTF-8' });
  const { external, target, H5G_DATASET, H5G_GROUP } = file.call((library, id) => ({
    external: library.get_external_link(id, path),
    target: library.get_symbolic_link(id, path),
    H5G_DATASET: library.H5G_DATASET,
    H5G_GROUP: library.H5G_GROUP,
  }));
  if (external.filename) {
    const kind = `a link to ${external.obj_path} in the file ${external.filename}`;
    return void others.push({ name, kind, opaque: true });
  }
  const type = objectType(file, path, !!target);
  if (type === H5G_DATASET) {
    addValues(file, contents, datasetValues(file, name));
  } else if (type !== H5G_GROUP) {
    return void others.push({ name, kind: target ? `a broken link to ${target}` : 'a type' });
  } else if (target) {
    // Its members are listed where they are stored.
    others.push({ name, kind: `a link to the group ${target}` });
  }
  addAttributes(file, contents, name);
}

export function listHdf5(file: Hdf5File, isHidden: (name: string) => boolean): Contents {
  const contents = emptyContents();
  const names = file.call((library, id) => library.get_names(id, '/', true));
  checkLimit(`${file.source.name}: the number of arrays`, names.length, MAX_ARRAYS);
  addAttributes(file, contents, '');
  for (const name of names) if (!isHidden(name)) addEntry(file, contents, name);
  return contents;
}
