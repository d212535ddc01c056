// Octave's `save -hdf5`, which makes each variable and field a group of "type" and "value".
import { elementCount } from '../../../core/arrays.js';
import { computedArray, joinSparse } from '../../arrays/computed.js';
import { decodeText } from '../../arrays/records.js';
import { emptyContents, transposed } from '../../arrays/stored.js';
import type { Contents, StoredArray, Unread } from '../../arrays/stored.js';
import { corrupt, type Named } from '../../bytes/source.js';
import { checkLimit, MAX_ARRAYS, MAX_STRING_BYTES } from '../../limits.js';

const MARKER = '/OCTAVE_NEW_FORMAT';

export function isFromOctave({ arrays }: Contents): boolean {
  return arrays.some(({ name }) => name.endsWith(MARKER));
}

/** One variable's parts, by their paths within its group. */
type Parts = (path: string) => StoredArray | undefined;

function numberIn(file: Named, name: string, parts: Parts, path: string): number {
  const array = parts(path);
  if (array && elementCount(array.shape) === 1) return array.read()[0];
  throw corrupt(file, `"${name}" lacks its ${path}`);
}

/** base:increment:limit, which is stored as those three numbers. */
function rangeArray(file: Named, name: string, parts: Parts): StoredArray {
  const number = (field: string): number => numberIn(file, name, parts, `value/${field}`);
  const [base, limit, increment] = ['base', 'limit', 'increment'].map(number);
  const reversed = parts('value/OCTAVE_RANGE_REVERSE')?.read()[0];
  const step = reversed ? -increment : increment;
  const count = parts('value/OCTAVE_RANGE_NELEM')
    ? number('OCTAVE_RANGE_NELEM')
    : Math.max(0, Math.floor((limit - base) / step + 1e-10) + 1);
  // Rounding must not carry the last value past the limit.
  const within = step > 0 ? Math.min : Math.max;
  return computedArray(file, { name, shape: [1, count], complex: false }, () =>
    Float64Array.from({ length: count }, (_, i) => (step ? within(base + i * step, limit) : base)),
  );
}

function addVariable(file: Named, contents: Contents, name: string, type: string, parts: Parts) {
  const stored = parts('value');
  const array = stored && { ...transposed(stored), name };
  if (parts('OCTAVE_EMPTY_MATRIX')) {
    contents.others.push({ name, kind: 'empty' });
  } else if (type.endsWith('range')) {
    contents.arrays.push(rangeArray(file, name, parts));
  } else if (type.startsWith('sparse')) {
    const shape = ['nr', 'nc'].map((extent) => numberIn(file, name, parts, `value/${extent}`));
    const [starts, rows, values] = ['cidx', 'ridx', 'data'].map((part) => parts(`value/${part}`));
    contents.arrays.push(joinSparse(file, name, shape, { starts, rows, values }));
  } else if (array && !type.endsWith('string')) {
    contents.arrays.push(array);
  } else if (array?.shape[0] === 1 && elementCount(array.shape) <= MAX_STRING_BYTES) {
    contents.texts.set(name, () => decodeText(Uint8Array.from(array.read())));
  } else if (!type.endsWith('struct')) {
    // The members of a cell or a struct are variables of their own.
    const cells = (): ReturnType<NonNullable<Unread['cells']>> => {
      const shape = Array.from(parts('value/dims')?.read() ?? []).reverse();
      checkLimit(`${file.name}: the count of cells in "${name}"`, elementCount(shape), MAX_ARRAYS);
      const within = contents.arrays.filter((one) => one.name.startsWith(`${name}/_`));
      const byIndex = new Map(within.map((one) => [Number(one.name.slice(name.length + 2)), one]));
      return {
        shape,
        members: Array.from({ length: elementCount(shape) }, (_, i) => byIndex.get(i)),
      };
    };
    contents.others.push({
      name,
      kind: array ? 'char' : type,
      ...(type === 'cell' && { opaque: true, cells }),
    });
  }
}

export function asOctave(file: Named, stored: Contents): Contents {
  const contents = emptyContents();
  const arrays = new Map(stored.arrays.map((array) => [array.name, array]));
  const groups = [...arrays.keys()].flatMap((name) =>
    name.endsWith(MARKER) ? name.slice(0, -MARKER.length) : [],
  );
  for (const group of groups) {
    const name = group.replace(/([^/]+)\/value\//g, '$1/');
    const type = stored.texts.get(`${group}/type`)?.() ?? 'of no type';
    addVariable(file, contents, name, type, (path) => arrays.get(`${group}/${path}`));
  }
  // Another program may have added entries.
  const variables = new Set(groups);
  const isAdded = (name: string): boolean => !variables.has(name.split('/')[0]);
  return {
    arrays: [...contents.arrays, ...stored.arrays.filter(({ name }) => isAdded(name))],
    texts: new Map([...contents.texts, ...[...stored.texts].filter(([name]) => isAdded(name))]),
    others: [...contents.others, ...stored.others.filter(({ name }) => isAdded(name))],
  };
}
