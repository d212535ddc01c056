// MATLAB's v7.3 files, whose attributes say what each dataset or group stands for.
import { elementCount } from '../../../core/arrays.js';
import { joinSparse } from '../../arrays/computed.js';
import { emptyContents, transposed, type Contents } from '../../arrays/stored.js';
import type { Named } from '../../bytes/source.js';
import { MAX_STRING_BYTES } from '../../limits.js';

const ATTRIBUTE = /(^|\/)MATLAB_\w+$/;

export function asMatlab(file: Named, stored: Contents): Contents {
  const contents = emptyContents();
  const arrays = new Map(stored.arrays.map((array) => [array.name, array]));
  const classOf = (name: string): string | undefined =>
    stored.texts.get(`${name}/MATLAB_class`)?.();

  for (const [marker, rowCount] of [...arrays]) {
    const name = /^(.*)\/MATLAB_sparse$/.exec(marker)?.[1];
    if (!name) continue;
    const [starts, rows, values] = ['jc', 'ir', 'data'].map((part) => {
      const array = arrays.get(`${name}/${part}`);
      arrays.delete(`${name}/${part}`);
      return array;
    });
    const shape = [rowCount.read()[0], elementCount(starts?.shape ?? []) - 1];
    contents.arrays.push(joinSparse(file, name, shape, { starts, rows, values }));
  }

  for (const [name, dataset] of arrays) {
    if (ATTRIBUTE.test(name)) continue;
    const array = transposed(dataset);
    const isOneRow = array.shape[0] === 1 && 2 * elementCount(array.shape) <= MAX_STRING_BYTES;
    if (arrays.has(`${name}/MATLAB_empty`)) {
      contents.others.push({ name, kind: 'empty' });
    } else if (arrays.has(`${name}/MATLAB_object_decode`)) {
      const kind = classOf(name) ?? 'object';
      contents.others.push({ name, kind, opaque: kind !== 'string' });
    } else if (classOf(name) !== 'char') {
      contents.arrays.push(array);
    } else if (isOneRow) {
      contents.texts.set(name, () =>
        new TextDecoder('utf-16le').decode(Uint16Array.from(array.read())),
      );
    } else {
      contents.others.push({ name, kind: 'char' });
    }
  }

  for (const [name, text] of stored.texts) {
    if (!ATTRIBUTE.test(name)) contents.texts.set(name, text);
  }
  for (const other of stored.others) {
    if (ATTRIBUTE.test(other.name)) continue;
    const kind = classOf(other.name) ?? other.kind;
    contents.others.push({ ...other, kind, opaque: other.opaque || kind === 'cell' });
  }
  return contents;
}
