// The arrays that a sample is stored as.
import { checkMeasurement, checkMedium } from '../../core/checks.js';
import { digest } from '../../core/digest.js';
import { isRing, nodeCoordinates, pairCounts } from '../../core/geometry.js';
import { MAP_NAMES, MAPS } from '../../core/maps.js';
import { escaped } from '../../core/text.js';
import type {
  Conditions,
  Domain,
  Measurement,
  Medium,
  Point,
  Rig,
  RigMeasurement,
  Sample,
} from '../../core/types.js';
import { ringRig } from '../../forward/rig.js';
import { FORMAT_VERSION, VERSION_NAME } from '../limits.js';
import { OPTICS_NAMES } from '../read/names.js';
import type { PlannedArray } from './layout.js';

/** How a file was made. It is stored as JSON. */
export type Provenance = Record<string, unknown>;

/** One sample's part of an array: `shape` lacks the sample axis if there are `values`. */
export interface RecordArray extends PlannedArray {
  values?: ArrayLike<number>;
}

export function constantArray(name: string, values: number | ArrayLike<number>): RecordArray {
  if (typeof values === 'number') return { name, type: 'float64', shape: [], constant: [values] };
  return { name, type: 'float64', shape: [values.length], constant: Array.from(values) };
}

/** The samples of a dataset share their frequencies. Each may have its own mask and calibration, and all that an empty measurement refines. */
export const mayVaryInDataset = (name: string): boolean =>
  /^(speed|measured|misfit_tolerance|drift_incident|phaseless.*|.*_positions|wall_radius|spherical_spreading|(background|from|known)_.*)$/.test(
    name,
  );

export function stampArrays(provenance: Provenance = {}): PlannedArray[] {
  const json = JSON.stringify(provenance).replace(/[^ -~]/g, escaped);
  return [
    { name: VERSION_NAME, type: 'int32', shape: [], constant: [FORMAT_VERSION], attribute: true },
    { name: 'provenance', type: 'text', shape: [], constant: json, attribute: true },
  ];
}

const textArray = (name: string, constant: string): RecordArray => ({
  name,
  type: 'text',
  shape: [],
  constant,
  attribute: true,
});

export function unitArrays(...domains: (Domain | undefined)[]): RecordArray[] {
  if (!domains.some((domain) => domain?.unit)) return [];
  return [textArray('length_unit', 'm')];
}

export function mediumArrays(medium: Medium, withCoordinates: boolean): RecordArray[] {
  checkMedium(medium);
  const { size, domain, referenceFrequency } = medium;
  // In a file, this map is what marks a dielectric.
  const images = referenceFrequency
    ? { ...medium, relaxation: medium.relaxation ?? new Float32Array(size ** 2) }
    : medium;
  const arrays = MAP_NAMES.filter((name) => images[name]).map((name): RecordArray => ({
    name: MAPS[name].stored,
    type: 'float32',
    shape: [size, size],
    values: images[name],
  }));
  if (referenceFrequency) arrays.push(constantArray('reference_frequency', referenceFrequency));
  if (!withCoordinates) return arrays;
  const { x, y } = nodeCoordinates(size, domain);
  return [...arrays, constantArray('x', x), constantArray('y', y)];
}

const pointArray = (name: string, points: Point[]): RecordArray => ({
  ...constantArray(name, points.flat()),
  shape: [points.length, 2],
});

function elementArrays(role: string, elements: Rig['sources'] | Rig['receivers']): RecordArray[] {
  if (elements.kind === 'sinogram')
    return [
      ...(['count', 'pitch', 'distance'] as const).map((name) =>
        constantArray(`sinogram_${name}`, elements[name]),
      ),
      ...Object.entries(OPTICS_NAMES).flatMap(([field, name]) => {
        const value = elements[field as keyof typeof OPTICS_NAMES];
        return value === undefined ? [] : constantArray(name, value);
      }),
    ];
  if ('tilts' in elements && elements.tilts) return [pointArray('source_tilts', elements.tilts)];
  if ('angles' in elements) return [constantArray(`${role}_angles`, elements.angles)];
  return [pointArray(`${role}_positions`, elements.positions)];
}

function rigArrays(rig: Rig): RecordArray[] {
  const { sources, receivers, speed, polarization, domain } = rig;
  const { table, ...uniform } = rig.background ?? {};
  const arrays = [...elementArrays('source', sources), ...elementArrays('receiver', receivers)];
  if (rig.receiverMoves) arrays.push(constantArray('receiver_moves', 1));
  if (speed !== undefined) arrays.push(constantArray('speed', speed));
  for (const [name, value] of Object.entries(table ?? uniform)) {
    if (value !== undefined) arrays.push(constantArray(`background_${name}`, value));
  }
  if (polarization === 'TE') arrays.push(textArray('polarization', polarization));
  if (rig.spreading === 'spherical') arrays.push(constantArray('spherical_spreading', 1));
  if (rig.wall) {
    const { radius, ...materials } = rig.wall;
    arrays.push(
      constantArray('wall_radius', radius),
      textArray('wall_materials', JSON.stringify(materials)),
    );
  }
  if (rig.slicePitch) arrays.push(constantArray('slice_pitch', rig.slicePitch));
  if (domain?.radius) arrays.push(constantArray('domain_radius', domain.radius));
  if (domain) arrays.push(constantArray('domain_side', domain.side));
  if (domain?.centre) arrays.push(constantArray('domain_centre', domain.centre));
  return arrays;
}

/** A ring that lacks pairs is a rig in memory. It is stored as a ring, so that it can share a file with whole ones. */
function ringRadius(measurement: Measurement): number | undefined {
  if (isRing(measurement)) return measurement.radius;
  const { rig, measured } = measurement;
  if (rig.sources.kind !== 'plane' || !measured?.includes(0)) return undefined;
  const radius = rig.receivers.kind === 'point' ? rig.receivers.positions[0][0] : Infinity;
  const ring = radius > 0 && ringRig({ angles: rig.sources.angles.length, radius });
  return digest(ring) === digest(rig) ? radius : undefined;
}

function geometryArrays(measurement: Measurement, pairs: number[]): RecordArray[] {
  const radius = ringRadius(measurement);
  const { rig, measured } = measurement as RigMeasurement;
  const arrays = radius ? [constantArray('radius', radius)] : rigArrays(rig);
  if (measured)
    arrays.push({ ...constantArray('measured', measured), type: 'uint8', shape: pairs });
  return arrays;
}

function conditionArrays(conditions: Conditions, shape: number[]): RecordArray[] {
  const { tolerance, calibrate, fromTotal, known, phaseless, incident } = conditions;
  const arrays = tolerance ? [constantArray('misfit_tolerance', tolerance)] : [];
  // Its incident field alone marks a drift, which only some samples of a series may have.
  const isDrift = calibrate === 'source' && fromTotal && incident && !phaseless;
  if (calibrate && !isDrift) arrays.push(textArray('unknown_factors', calibrate));
  if (fromTotal && !isDrift) arrays.push(constantArray('from_total', 1));
  if (conditions.prepared?.empty) arrays.push(constantArray('from_empty', 1));
  if (phaseless) arrays.push(constantArray('phaseless', 1));
  if ((phaseless || fromTotal) && incident) {
    const name = phaseless ? 'phaseless_incident' : 'drift_incident';
    arrays.push({ name, type: 'complex64', shape, values: incident });
  }
  for (const { name, shape, values, constant } of known ? mediumArrays(known, false) : [])
    arrays.push({ ...constantArray(`known_${name}`, values ?? (constant as number[])), shape });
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
    ...geometryArrays(measurement, [sources, receivers]),
    ...conditionArrays(measurement, [frequencies.length, sources, receivers]),
    ...unitArrays(medium?.domain, ring ? undefined : measurement.rig.domain),
  ];
}
