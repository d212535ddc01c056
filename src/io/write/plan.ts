// A file's plan is the smallest that holds all of its samples so far. A sample that does not fit
// widens it: a constant gains a sample axis, and what a sample lacks is filled with NaN.
import { elementCount } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { readBytes, type ByteStore } from '../bytes/source.js';
import { UNEVEN_NAME } from '../read/uneven.js';
import { hdf5Layout } from './hdf5.js';
import { byteLength, decodeValues, encodeValues } from './layout.js';
import type { Layout, OutputFormat, PlannedArray } from './layout.js';
import { checkReadable } from './limits.js';
import { matLayout } from './mat.js';
import { npzLayout } from './npz.js';
import { stampArrays, type Provenance, type RecordArray } from './records.js';

export const OUTPUT_FORMATS: readonly OutputFormat[] = ['h5', 'npz', 'mat'];

export interface FileSettings {
  count: number;
  provenance?: Provenance;
  /** Whether samples may differ in having this array, in its shape or, for a constant, in its values. */
  mayVary?(name: string): boolean;
}

export interface PlannedFile {
  plan: PlannedArray[];
  layout: Layout;
  store: ByteStore;
}

export function layOut(format: OutputFormat, plan: PlannedArray[]): Layout {
  return { h5: hdf5Layout, npz: npzLayout, mat: matLayout }[format](plan);
}

const byName = <T extends PlannedArray>(arrays: T[]): Map<string, T> =>
  new Map(arrays.map((array) => [array.name, array]));

/** The arrays that come from the samples. */
const contentsOf = (plan: PlannedArray[]): PlannedArray[] =>
  plan.slice(0, -stampArrays().length).filter(({ name }) => name !== UNEVEN_NAME);

export const restamped = (plan: PlannedArray[], provenance: Provenance): PlannedArray[] => [
  ...plan.slice(0, -stampArrays().length),
  ...stampArrays(provenance),
];

const sampleShape = ({ shape, constant }: PlannedArray): number[] =>
  constant === undefined ? shape.slice(1) : shape;

function areEqual(a: ArrayLike<unknown> = [], b: ArrayLike<unknown> = []): boolean {
  return a.length === b.length && Array.prototype.every.call(a, (value, i) => value === b[i]);
}

function fits(planned?: PlannedArray, found?: RecordArray): boolean {
  if (!planned || !found) return !!planned?.uneven;
  const shape = sampleShape(planned);
  if (planned.type !== found.type || shape.length !== found.shape.length) return false;
  if (planned.uneven) return found.shape.every((extent, axis) => extent <= shape[axis]);
  return areEqual(shape, found.shape) && areEqual(planned.constant, found.constant);
}

/** Undefined if no array can hold both. */
function widened(count: number, planned?: PlannedArray, found?: RecordArray) {
  const { name, type } = (planned ?? found)!;
  const [one, other = one] = [planned && sampleShape(planned), found?.shape].filter((s) => !!s);
  if (type === 'text' || type !== (found?.type ?? type) || one.length !== other.length) return;
  const shape = [count, ...one.map((extent, axis) => Math.max(extent, other[axis]))];
  return { name, type, shape, uneven: true };
}

/** The plan that holds `record`, which is sample `index`, and those before it: `earlier` itself if that does. */
export function planFor(
  record: RecordArray[],
  index: number,
  { count, provenance, mayVary }: FileSettings,
  earlier?: PlannedArray[],
): PlannedArray[] {
  if (!earlier) {
    checkReadable(record, count);
    const arrays = record.map(({ values, ...array }) =>
      values ? { ...array, shape: [count, ...array.shape] } : array,
    );
    return [...arrays, ...stampArrays(provenance)];
  }
  const [planned, found] = [byName(contentsOf(earlier)), byName(record)];
  const misfits = [...new Set([...planned.keys(), ...found.keys()])].filter(
    (name) => !fits(planned.get(name), found.get(name)),
  );
  if (misfits.length === 0) return earlier;
  checkReadable(record, count);
  for (const name of misfits) {
    const array = mayVary?.(name) && widened(count, planned.get(name), found.get(name));
    if (!array) {
      throw new InputError(
        'bad-shape',
        `Sample ${index} differs from those before it in "${name}", which all samples of a file share. Write it to a file of its own.`,
        { sample: index, array: name },
      );
    }
    planned.set(name, array);
  }
  const arrays = [...planned.values()];
  const constant = arrays.flatMap(({ name, uneven }) => (uneven ? name : [])).join(',');
  const list = { name: UNEVEN_NAME, type: 'text' as const, shape: [], constant, attribute: true };
  return [...arrays, list, ...stampArrays(provenance)];
}

/** The values of `array` in the first corner of one of `shape`. */
function padded({ type }: PlannedArray, shape: number[], array?: RecordArray): ArrayLike<number> {
  const values = (array?.values ?? array?.constant ?? []) as ArrayLike<number>;
  if (array && areEqual(array.shape, shape)) return values;
  const parts = type === 'complex64' ? [2] : [];
  const [from, to] = [array?.shape ?? [], shape].map((extents) => [...extents, ...parts]);
  // The only bytes are masks, and a sample without one has nothing masked.
  const whole = new Float64Array(elementCount(to)).fill(type === 'uint8' ? 1 : NaN);
  for (let flat = 0; flat < values.length; flat++) {
    let at = 0;
    for (let axis = to.length - 1, rest = flat, stride = 1; axis >= 0; stride *= to[axis--]) {
      at += (rest % from[axis]) * stride;
      rest = Math.floor(rest / from[axis]);
    }
    whole[at] = values[flat];
  }
  return whole;
}

/** `record` must fit the plan. */
export function writeRecord(
  { plan, layout, store }: PlannedFile,
  record: RecordArray[],
  index: number,
): void {
  const found = byName(record);
  plan.forEach((array, i) => {
    if (array.constant !== undefined) return;
    const values = padded(array, sampleShape(array), found.get(array.name));
    const bytes = encodeValues(array.type, values);
    store.write(bytes, layout.offsets[i] + index * bytes.length);
  });
}

/** Copies the first `count` samples of an unsealed file into one with a wider plan. */
export function copyRecords(from: PlannedFile, to: PlannedFile, count: number): void {
  for (let index = 0; index < count; index++) {
    const record = from.plan.map((array, i): RecordArray => {
      if (array.constant !== undefined) return array;
      const length = byteLength(array) / array.shape[0];
      const bytes = readBytes(from.store, from.layout.offsets[i] + index * length, length);
      return { ...array, shape: sampleShape(array), values: decodeValues(array.type, bytes) };
    });
    writeRecord(to, record, index);
  }
}
