// Finds a file's scattering data.
import { optionName, rigAdvice } from '../../core/wording.js';
import { interleave } from '../arrays/elements.js';
import type { Catalog, StoredArray } from '../arrays/stored.js';
import { dataAxes, parseAxes } from './axes.js';
import { resolveAxes } from './axis-order.js';
import type { Timing } from './gate.js';
import type { Profile } from './late-echo.js';
import type { Neighbours } from './neighbours.js';
import { badReadOption, type Reading, refuseOptions } from './options.js';
import {
  arraysNamed,
  describeArray,
  joinedArrays,
  leafOf,
  namedArray,
  type Remedy,
  unclear,
  unreadable,
  unreadNamed,
} from './select.js';
import { fromPhase, polarArrays } from './polar.js';
import { profileOf, spectrumOf } from './traces.js';
import { checkAllPositive } from './values.js';

/** A `part` of a measurement may be as small as one row. */
function dataCandidates(catalog: Catalog, options: Reading, part?: 'part'): StoredArray[] {
  const isLarge = ({ shape }: StoredArray): boolean => !!part || shape.length >= 2;
  const arrays = joinedArrays(catalog).filter(isLarge);
  const named = arrays.filter(({ name }) => leafOf(name) === 'data');
  if (named.length) return named;
  const unnamed = arrays.filter(({ name }) => leafOf(name) !== 'eta');
  const rank = Math.min(3, Math.max(...arrays.map((one) => one.shape.length)));
  const largest = unnamed.filter(({ shape }) => shape.length >= rank);
  if (parseAxes(options).data?.includes('time')) return largest;
  const complex = unnamed.filter(
    ({ complex, shape }) => complex && (part || shape.some((n) => n > 1)),
  );
  if (complex.length) return complex;
  const polar = polarArrays(catalog).filter(isLarge);
  if (polar.length) return polar;
  // A file of one array holds a part of the data, whatever the array's name.
  const lone = (part || parseAxes(options).data?.includes('part')) && catalog.arrays.length === 1;
  const isReal = options.phaseless || options.phaseOnly;
  return (isReal && !arrays.some((array) => array.complex)) || lone ? largest : [];
}

export const holdsArrayData = (catalog: Catalog, options: Reading): boolean =>
  dataCandidates(catalog, options).length > 0;

export function holdsData(catalog: Catalog, options: Reading): boolean {
  const { variable } = options;
  if (!variable) return holdsArrayData(catalog, options) || !!unreadNamed(catalog, 'data');
  return variable
    .split(',')[0]
    .split('+')
    .every((name) => arraysNamed(catalog, name.trim()).length > 0);
}

export function chooseData(catalog: Catalog, options: Reading, part?: 'part'): StoredArray {
  const variable = options.variable?.split(',')[0].trim();
  if (variable) return namedArray(catalog, variable);
  const unread = unreadNamed(catalog, 'data');
  if (unread) throw unreadable(catalog, unread, ['variable', 'if another array is the data']);
  const candidates = dataCandidates(catalog, options, part);
  if (candidates.length === 1) return candidates[0];
  if (candidates.length === 0 && catalog.arrays.some(({ name }) => leafOf(name) === 'eta')) {
    const problem = 'it has media but no scattering data, so simulate them first';
    throw unclear(catalog, problem, ['variable', 'if the data are there under another name']);
  }
  const problem = candidates.length
    ? 'several arrays could be the data'
    : 'it has no scattering data, which would be an array "data" or another complex array';
  const advice = `to name the data, or "re+im" for two real arrays. For time traces, name a time axis in ${optionName('axes')}, and give ${['sampleRate', ...(options.rig ? [] : ['rig'])].map(optionName).join(' and ')}`;
  throw unclear(catalog, problem, ['variable', advice]);
}

/** Without a rig the data are those of a ring, which has as many sources as receivers. */
export function checkCouldBeRing(catalog: Catalog, { shape }: StoredArray, axes?: string[]): void {
  const extents = axes
    ? ['source', 'receiver'].map((axis) => shape[axes.indexOf(axis)] ?? 1)
    : shape.filter((extent) => extent > 1);
  // A ring of one angle ends with two axes of length 1.
  const single = !axes && String(shape.slice(-2)) === '1,1';
  if (extents.length < 2 || single || new Set(extents).size < extents.length) return;
  const [sources, receivers] = extents.slice(-2);
  const problem =
    'it gives no geometry, and its data are not those of a ring, which has as many sources as receivers';
  const error = unclear(catalog, problem, undefined, 'bad-shape');
  error.message += ` ${rigAdvice(sources, receivers)}`;
  throw error;
}

/** A real array as a complex one, unless it holds both parts. */
function asMagnitudes(array: StoredArray, axes?: string[]): StoredArray {
  if (array.complex || (axes ? axes.includes('part') : array.shape.at(-1) === 2)) return array;
  const read: StoredArray['read'] = (slab) => {
    const values = array.read(slab);
    return interleave(values, new Float32Array(values.length));
  };
  return { ...array, complex: true, read };
}

/** Those that the caller names, if they fit the array's shape. */
export function traceAxes(catalog: Catalog, array: StoredArray, options: Reading): string[] {
  const axes = dataAxes(options)!;
  const expected = 'a trace for each source and receiver';
  return resolveAxes(catalog, array, axes, { orders: [axes], fits: () => true, expected }, options);
}

/** Which axis of `array` is time, and how it was sampled, if the caller says that it holds traces. */
export function timingOf(
  near: Neighbours,
  array: StoredArray,
  options: Reading,
): (Timing & { timeAxis: number }) | undefined {
  const { catalog } = near;
  const timeAxis = parseAxes(options).data?.indexOf('time') ?? -1;
  if (timeAxis < 0) {
    const given = (['sampleRate', 'gate'] as const).find((option) => options[option]);
    if (!given) return undefined;
    throw badReadOption(given, `it is for traces, and ${optionName('axes')} names no time axis`);
  }
  refuseOptions(options, ['timeConvention'], `${catalog.name} holds real time traces`);
  if (array.complex || timeAxis >= array.shape.length)
    throw unclear(
      catalog,
      `time traces must be real and have a time axis, unlike ${describeArray(array)}`,
      undefined,
      'bad-shape',
    );
  const remedy: Remedy = ['sampleRate', 'to give it in hertz'];
  const sampleRate = options.sampleRate ?? near.scalar(['sample_rate'], remedy);
  if (sampleRate === undefined) throw unclear(catalog, 'it gives no sample rate', remedy);
  checkAllPositive(`${catalog.name}: "sample_rate"`, [sampleRate]);
  return { timeAxis, sampleRate, gate: options.gate };
}

/** The array of complex data, and its axes if the caller names them. Time traces are transformed. */
export function complexData(
  near: Neighbours,
  array: StoredArray,
  frequencies: number[],
  options: Reading,
): { array: StoredArray; axes?: string[]; recorded?: string; profile?: () => Profile } {
  const axes = dataAxes(options);
  const timing = timingOf(near, array, options);
  if (!timing && options.phaseOnly) return { array: fromPhase(near.catalog, array), axes };
  if (!timing) return { array: options.phaseless ? asMagnitudes(array, axes) : array, axes };
  return {
    profile: () => profileOf(near.catalog, array, timing.timeAxis, timing),
    array: spectrumOf(near.catalog, array, timing.timeAxis, timing, frequencies),
    axes: axes!.with(timing.timeAxis, 'frequency'),
    recorded: 'time traces',
  };
}
