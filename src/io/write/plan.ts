// The first sample fixes a file's plan; every later one must fit it.
import { InputError } from '../../core/errors.js';
import type { ByteStore } from '../bytes/source.js';
import { hdf5Layout } from './hdf5.js';
import { encodeValues, type Layout, type OutputFormat, type PlannedArray } from './layout.js';
import { checkReadable } from './limits.js';
import { matLayout } from './mat.js';
import { npzLayout } from './npz.js';
import { stampArrays, type Provenance, type RecordArray } from './records.js';

export const OUTPUT_FORMATS: readonly OutputFormat[] = ['h5', 'npz', 'mat'];

export function planArrays(
  record: RecordArray[],
  count: number,
  provenance?: Provenance,
): PlannedArray[] {
  checkReadable(record, count);
  const planned = record.map(({ values, ...array }) =>
    values ? { ...array, shape: [count, ...array.shape] } : array,
  );
  return [...planned, ...stampArrays(provenance, record)];
}

export function layOut(format: OutputFormat, plan: PlannedArray[]): Layout {
  return { h5: hdf5Layout, npz: npzLayout, mat: matLayout }[format](plan);
}

function checkFits(plan: PlannedArray[], record: RecordArray[], index: number): void {
  const planned = plan.slice(0, -stampArrays().length);
  const summarise = ({ name, shape, constant }: PlannedArray, inPlan: boolean): string =>
    `${name} ${constant === undefined && inPlan ? shape.slice(1) : shape} ${constant}`;
  for (let i = 0; i < Math.max(planned.length, record.length); i++) {
    const [expected, found] = [planned[i], record[i]];
    if (expected && found && summarise(expected, true) === summarise(found, false)) continue;
    const isNew = found && !planned.some(({ name }) => name === found.name);
    throw new InputError(
      'bad-shape',
      `Sample ${index} differs from the first in "${(isNew ? found : expected).name}". All samples of a file share their arrays, sizes and acquisition.`,
    );
  }
}

export function writeRecord(
  { plan, layout, store }: { plan: PlannedArray[]; layout: Layout; store: ByteStore },
  record: RecordArray[],
  index: number,
): void {
  checkFits(plan, record, index);
  record.forEach(({ type, values }, i) => {
    if (!values) return;
    const bytes = encodeValues(type, values);
    store.write(bytes, layout.offsets[i] + index * bytes.length);
  });
}
