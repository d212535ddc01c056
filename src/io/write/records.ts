// The arrays that a sample or a reconstruction is stored as.
import { checkArray, checkMeasurement, checkMedium } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { isRing, nodeCoordinates, pairCounts } from '../../core/geometry.js';
import { escaped } from '../../core/text.js';
import type { Conditions, Domain, Medium, Rig, RigMeasurement, Sample } from '../../core/types.js';
import { VERSION_NAME } from '../limits.js';
import type { PlannedArray } from './layout.js';

/** How a file was made. It is stored as JSON. */
export type Provenance = Record<string, unknown>;

/** One sample's share of an array: `shape` lacks the sample axis if there are `values`. */
export interface RecordArray extends PlannedArray {
  values?: ArrayLike<number>;
}

export function constantArray(name: string, values: number | ArrayLike<number>): RecordArray {
  if (typeof values === 'number') return { name, type: 'float64', shape: [], constant: [values] };
  return { name, type: 'float64', shape: [values.length], constant: Array.from(values) };
}

/** A reader of format 1 would pass over these, and misread the data. Files without them stay at 1. */
const ARRAYS_OF_FORMAT_2 =
  /^(background_(permittivity|conductivity|attenuation)|unknown_factors|known_eta|sinogram_count)$/;

export function stampArrays(
  provenance: Provenance = {},
  record: PlannedArray[] = [],
): PlannedArray[] {
  const version = record.some(({ name }) => ARRAYS_OF_FORMAT_2.test(name)) ? 2 : 1;
  const json = JSON.stringify(provenance).replace(/[^ -~]/g, escaped);
  return [
    { name: VERSION_NAME, type: 'int32', shape: [], constant: [version], attribute: true },
    { name: 'provenance', type: 'text', shape: [], constant: json, attribute: true },
  ];
}

function unitArrays(...domains: (Domain | undefined)[]): RecordArray[] {
  if (!domains.some((domain) => domain?.unit)) return [];
  return [{ name: 'length_unit', type: 'text', shape: [], constant: 'm', attribute: true }];
}

function mediumArrays(medium: Medium, withCoordinates: boolean): RecordArray[] {
  checkMedium(medium);
  const { size, eta, etaImag, domain } = medium;
  const shape = [size, size];
  const arrays: RecordArray[] = [{ name: 'eta', type: 'float32', shape, values: eta }];
  if (etaImag) arrays.push({ name: 'eta_imag', type: 'float32', shape, values: etaImag });
  if (!withCoordinates) return arrays;
  const { x, y } = nodeCoordinates(size, domain);
  return [...arrays, constantArray('x', x), constantArray('y', y)];
}

function elementArrays(role: string, elements: Rig['sources'] | Rig['receivers']): RecordArray[] {
  if (elements.kind === 'sinogram')
    return (['count', 'pitch', 'distance'] as const).map((name) =>
      constantArray(`sinogram_${name}`, elements[name]),
    );
  if ('angles' in elements) return [constantArray(`${role}_angles`, elements.angles)];
  const { positions } = elements;
  return [
    { ...constantArray(`${role}_positions`, positions.flat()), shape: [positions.length, 2] },
  ];
}

function rigArrays({ rig, measured }: RigMeasurement, pairs: number[]): RecordArray[] {
  const { sources, receivers, speed, background = {}, domain } = rig;
  const arrays = [...elementArrays('source', sources), ...elementArrays('receiver', receivers)];
  if (measured)
    arrays.push({ ...constantArray('measured', measured), type: 'uint8', shape: pairs });
  if (speed !== undefined) arrays.push(constantArray('speed', speed));
  for (const [name, value] of Object.entries(background)) {
    if (value !== undefined) arrays.push(constantArray(`background_${name}`, value));
  }
  if (domain) arrays.push(constantArray('domain_side', domain.side));
  if (domain?.centre) arrays.push(constantArray('domain_centre', domain.centre));
  return arrays;
}

function conditionArrays({ tolerance, calibrate, fromTotal, known }: Conditions): RecordArray[] {
  const arrays = tolerance ? [constantArray('misfit_tolerance', tolerance)] : [];
  if (calibrate)
    arrays.push({
      name: 'unknown_factors',
      type: 'text',
      shape: [],
      constant: calibrate,
      attribute: true,
    });
  if (fromTotal) arrays.push(constantArray('from_total', 1));
  for (const { name, shape, values } of known ? mediumArrays(known, false) : [])
    arrays.push({ ...constantArray(`known_${name}`, values!), shape });
  return arrays;
}

export function sampleArrays({ measurement, medium }: Sample): RecordArray[] {
  checkMeasurement(measurement);
  const { frequencies, data } = measurement;
  const { sources, receivers } = pairCounts(measurement);
  const ring = isRing(measurement);
  return [
    ...(medium ? mediumArrays(medium, !!medium.domain) : []),
    {
      name: 'data',
      type: 'complex64',
      shape: [frequencies.length, sources, receivers],
      values: data,
    },
    constantArray('frequencies', frequencies),
    ...(ring
      ? [constantArray('radius', measurement.radius)]
      : rigArrays(measurement, [sources, receivers])),
    ...conditionArrays(measurement),
    ...unitArrays(medium?.domain, ring ? undefined : measurement.rig.domain),
  ];
}

/** Further results of one sample, by name. One value for each node is stored as [y, x]. */
export type Extra = Record<string, ArrayLike<number>>;

export function reconstructionArrays(medium: Medium, extra: Extra = {}): RecordArray[] {
  const arrays = [...mediumArrays(medium, true), ...unitArrays(medium.domain)];
  const taken = [...arrays, ...stampArrays()].map(({ name }) => name);
  for (const [key, values] of Object.entries(extra)) {
    // MATLAB could not name a variable "sound-speed".
    const name = key.replaceAll('-', '_');
    if (!/^[a-z]\w{0,62}$/i.test(name) || taken.includes(name)) {
      throw new InputError('bad-option', `"${key}" cannot be the name of an extra array.`);
    }
    const shape = values.length === medium.size ** 2 ? [medium.size, medium.size] : [values.length];
    checkArray(key, values, shape);
    arrays.push({ name, type: 'float32', shape, values });
    taken.push(name);
  }
  return arrays;
}
