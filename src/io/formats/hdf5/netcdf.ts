// netCDF-4's conventions. Packing and missing values are honoured in any HDF5 file that states them.
import { InputError } from '../../../core/errors.js';
import type { Numbers } from '../../arrays/elements.js';
import type { Contents, StoredArray } from '../../arrays/stored.js';
import type { Named } from '../../bytes/source.js';
import { parseNumberList } from '../cells.js';

/** A dimension without coordinates is a dataset of zeros with this as its NAME. */
const PLACEHOLDER = 'This is a netCDF dimension but not a netCDF variable';
const BOOKKEEPING = /(^|\/)(_NCProperties|_Netcdf4\w+|_nc3_strict)$/;
const APPLIED = /\/(scale_factor|add_offset|_FillValue|missing_value|valid_(range|min|max))$/;
/** Marks a variable that has the name of a dimension without being its coordinates. */
const RENAMED = '_nc4_non_coord_';
/** What netCDF puts in values that were never written, unless the variable names its own fill. */
const FLOAT_FILL = 15 * 2 ** 119;
const INTEGER_FILLS: Record<string, number> = {
  int8: 1 - 2 ** 7,
  int16: 1 - 2 ** 15,
  int32: 1 - 2 ** 31,
  int64: 2 - 2 ** 63,
  uint8: 2 ** 8 - 1,
  uint16: 2 ** 16 - 1,
  uint32: 2 ** 32 - 1,
  uint64: 2 ** 64 - 2,
};

/** What an array's attributes say. */
interface Conventions {
  numbers(key: string): number[];
  isComplex(key: string): boolean;
  unsigned: boolean;
  isNetcdf: boolean;
}

/** Whether the stored value at an index is missing. `asStored` takes an attribute's number to the array's type. */
function missingTest(
  { type, complex }: StoredArray,
  { numbers, isComplex, unsigned, isNetcdf }: Conventions,
  asStored: (value: number) => number,
): (values: Numbers, at: number) => boolean {
  const integer = type in INTEGER_FILLS;
  // A bound with a fraction cannot be meant for the packed integers, and netCDF4 ignores it too.
  const stated = (key: string): number[] =>
    integer && !numbers(key).every(Number.isInteger) ? [] : numbers(key).map(asStored);
  const keys = ['_FillValue', 'missing_value'];
  if (complex) {
    const marks = keys.flatMap((key) =>
      stated(key).flatMap((re, i, all) => {
        if (isComplex(key)) return i % 2 ? [] : [[re, all[i + 1]]];
        return [re, 0].map((im) => [re, im]);
      }),
    );
    // Zero is the usual fill of a record, and also a good value.
    const telling = [[FLOAT_FILL, FLOAT_FILL], ...marks.filter(([re, im]) => re || im)];
    return (values, at) => telling.some(([re, im]) => values[at] === re && values[at + 1] === im);
  }
  const marks = [FLOAT_FILL, ...keys.flatMap(stated)];
  // The fill of a signed type lies in the middle of the unsigned values.
  if (integer && isNetcdf && !unsigned && numbers('_FillValue').length === 0)
    marks.push(INTEGER_FILLS[type]);
  const range = stated('valid_range');
  const [least = -Infinity, most = Infinity] =
    range.length === 2 ? range : [stated('valid_min')[0], stated('valid_max')[0]];
  return (values, at) => values[at] < least || values[at] > most || marks.includes(values[at]);
}

function unpacked(array: StoredArray, conventions: Conventions): StoredArray {
  const wrap = conventions.unsigned ? 2 ** Number(array.type.slice(3)) : 0;
  const unwrapped = (value: number): number => (value < 0 ? value + wrap : value);
  // A float32 array may state its missing value in float64.
  const asStored = ['float32', 'complex64'].includes(array.type) ? Math.fround : unwrapped;
  const parts = array.complex ? 2 : 1;
  const read: StoredArray['read'] = (slab) => {
    const [[scale = 1], [offset = 0]] = ['scale_factor', 'add_offset'].map(conventions.numbers);
    const isMissing = missingTest(array, conventions, asStored);
    const values = array.read(slab);
    for (let at = 0; at < values.length; at += parts) {
      values[at] = unwrapped(values[at]);
      const factor = isMissing(values, at) ? NaN : scale;
      values[at] = values[at] * factor + offset;
      if (array.complex) values[at + 1] *= factor;
    }
    return values;
  };
  return { ...array, read, marksMissing: true };
}

export function asNetcdf(file: Named, { arrays, texts, others }: Contents): Contents {
  const byName = new Map(arrays.map((array) => [array.name, array]));
  const names = [...byName.keys(), ...texts.keys(), ...others.map(({ name }) => name)];
  const isNetcdf = names.some((name) => BOOKKEEPING.test(name));
  const packed = new Set(
    names
      .filter((name) => APPLIED.test(name) || name.endsWith('/_Unsigned'))
      .map((name) => name.replace(/\/[^/]*$/, '')),
  );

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
      const conventions: Conventions = {
        numbers: (key) => numbersIn(`${name}/${key}`),
        isComplex: (key) => !!byName.get(`${name}/${key}`)?.complex,
        unsigned:
          array.type.startsWith('int') && /^true$/i.test(texts.get(`${name}/_Unsigned`)?.() ?? ''),
        isNetcdf,
      };
      return { ...unpacked(array, conventions), name: name.replace(RENAMED, '') };
    });
  return { arrays: variables, texts: new Map([...texts].filter(([name]) => isReal(name))), others };
}
