// netCDF-4's conventions. Packing and missing values are honoured in any HDF5 file that states them.
import { InputError } from '../../../core/errors.js';
import type { Contents, StoredArray } from '../../arrays/stored.js';
import type { Named } from '../../bytes/source.js';
import { parseNumberList } from '../cells.js';

/** A dimension without coordinates is a dataset of zeros with this as its NAME. */
const PLACEHOLDER = 'This is a netCDF dimension but not a netCDF variable';
const BOOKKEEPING = /(^|\/)(_NCProperties|_Netcdf4\w+|_nc3_strict)$/;
const APPLIED = /\/(scale_factor|add_offset|_FillValue|missing_value)$/;
/** Marks a variable that has the name of a dimension without being its coordinates. */
const RENAMED = '_nc4_non_coord_';
/** What netCDF puts in floats that were never written. */
const DEFAULT_FILL = 15 * 2 ** 119;

/** The numbers in one of an array's attributes. */
type Attributes = (key: string) => number[];

function unpacked(array: StoredArray, attribute: Attributes, unsigned: boolean): StoredArray {
  const wrap = unsigned && array.type.startsWith('int') ? 2 ** Number(array.type.slice(3)) : 0;
  const parts = array.complex ? 2 : 1;
  const read: StoredArray['read'] = (slab) => {
    const [[scale = 1], [offset = 0]] = ['scale_factor', 'add_offset'].map(attribute);
    const missing = [DEFAULT_FILL, ...['_FillValue', 'missing_value'].flatMap(attribute)];
    // A float32 array may state its missing value in float64.
    const marks = missing.map(array.type === 'float32' ? Math.fround : Number);
    const values = array.read(slab);
    for (let i = 0; i < values.length; i++) {
      const value = values[i] < 0 ? values[i] + wrap : values[i];
      values[i] = marks.includes(values[i]) ? NaN : value * scale + (i % parts ? 0 : offset);
    }
    return values;
  };
  return { ...array, read };
}

export function asNetcdf(file: Named, { arrays, texts, others }: Contents): Contents {
  const byName = new Map(arrays.map((array) => [array.name, array]));
  const names = [...byName.keys(), ...texts.keys(), ...others.map(({ name }) => name)];
  const isNetcdf = names.some((name) => BOOKKEEPING.test(name));
  const packed = new Set(names.map((name) => APPLIED.test(name) && name.replace(APPLIED, '')));

  function numbersIn(name: string): number[] {
    if (byName.has(name)) return Array.from(byName.get(name)!.read());
    if (!texts.has(name) && !others.some((other) => other.name === name)) return [];
    const numbers = parseNumberList(texts.get(name)?.() ?? '');
    if (numbers) return numbers;
    throw new InputError('bad-value', `${file.name}: "${name}" must be a number.`);
  }

  const placeholders = new Set(
    [...byName.keys()].filter(
      (name) => texts.has(`${name}/CLASS`) && texts.get(`${name}/NAME`)?.().startsWith(PLACEHOLDER),
    ),
  );
  const isReal = (name: string): boolean =>
    !BOOKKEEPING.test(name) &&
    !placeholders.has(name) &&
    !placeholders.has(name.replace(/\/[^/]*$/, ''));
  const isApplied = (name: string): boolean =>
    APPLIED.test(name) && byName.has(name.replace(APPLIED, ''));
  const variables = arrays
    .filter(({ name }) => isReal(name) && !isApplied(name))
    .map((array) => {
      const { name } = array;
      if (!isNetcdf && !packed.has(name)) return array;
      const unsigned = texts.get(`${name}/_Unsigned`)?.() === 'true';
      const attribute: Attributes = (key) => numbersIn(`${name}/${key}`);
      return { ...unpacked(array, attribute, unsigned), name: name.replace(RENAMED, '') };
    });
  return { arrays: variables, texts: new Map([...texts].filter(([name]) => isReal(name))), others };
}
