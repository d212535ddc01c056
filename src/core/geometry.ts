import type {
  Domain,
  Measurement,
  Medium,
  Point,
  Rig,
  RigMeasurement,
  Ring,
  RingMeasurement,
  SinogramLine,
  Volume,
} from './types.js';

export const DEFAULT_SIZE = 80;

/** 2.5, 5 and 10 at size 80, so that the highest always has about eight nodes a wavelength. */
export function defaultFrequencies(size: number): number[] {
  return [2.5, 5, 10].map((frequency) => (frequency * size) / DEFAULT_SIZE);
}

export function isRing(measurement: Measurement): measurement is RingMeasurement {
  return !('rig' in measurement);
}

function countOf(elements: Rig['sources'] | Rig['receivers']): number {
  if (elements.kind === 'sinogram') return elements.count;
  return 'angles' in elements ? elements.angles.length : elements.positions.length;
}

export function rigCounts({ sources, receivers }: Rig): { sources: number; receivers: number } {
  return { sources: countOf(sources), receivers: countOf(receivers) };
}

export function pairCounts(acquisition: { angles: number } | { rig: Rig }): {
  sources: number;
  receivers: number;
} {
  if ('rig' in acquisition) return rigCounts(acquisition.rig);
  return { sources: acquisition.angles, receivers: acquisition.angles };
}

export function nodeCoordinates(
  size: number,
  domain?: Domain,
): { x: Float64Array; y: Float64Array } {
  const centre: Point = domain?.centre ?? [0, 0];
  const [x, y] = centre.map((middle) =>
    Float64Array.from(
      { length: size },
      (_, i) => middle + (domain?.side ?? 1) * (i / (size - 1) - 0.5),
    ),
  );
  return { x, y };
}

export const sliceOf = ({ size, eta, domain }: Volume, index: number): Medium => ({
  size,
  eta: eta.subarray(index * size ** 2, (index + 1) * size ** 2),
  domain,
});

export const sliceHeights = ({ slices, slicePitch }: Volume): Float64Array =>
  Float64Array.from({ length: slices }, (_, i) => slicePitch * (i - (slices - 1) / 2));

/** [y, x]: 1 at the nodes that may hold the object, if the domain has a radius. */
export function regionOf(size: number, domain?: Domain): Uint8Array | undefined {
  if (!domain?.radius) return undefined;
  const middle = (size - 1) / 2;
  const reach = ((size - 1) * domain.radius) / domain.side + 1e-9;
  return new Uint8Array(size ** 2).map((_, node) =>
    Number(Math.hypot((node % size) - middle, Math.floor(node / size) - middle) <= reach),
  );
}

/** The frequency at which an answer is given. */
export const middleOf = (frequencies: number[]): number =>
  (frequencies.reduce((a, b) => Math.min(a, b)) + frequencies.reduce((a, b) => Math.max(a, b))) / 2;

/** The data of the frequency at position `f`, as a view. */
export function bandOf(
  { data, frequencies }: Pick<Measurement, 'data' | 'frequencies'>,
  f: number,
): Float32Array {
  const length = data.length / frequencies.length;
  return data.subarray(f * length, (f + 1) * length);
}

/** The same physics in terms that cannot be taken for a mistake of units, which a stored rig may hold. */
function spelledOut(rig: Rig): Rig {
  const withinTurn = <E extends Rig['sources' | 'receivers']>(elements: E): E =>
    'angles' in elements
      ? { ...elements, angles: elements.angles.map((angle) => angle % (2 * Math.PI)) }
      : elements;
  return {
    ...rig,
    sources: withinTurn(rig.sources),
    receivers: withinTurn(rig.receivers),
    ...(!rig.background && { speed: rig.speed ?? 1 }),
  };
}

/** What `simulate` needs to repeat a measurement. */
export function acquisitionOf(
  measurement: Omit<RingMeasurement, 'data'> | Omit<RigMeasurement, 'data'>,
): Ring | Pick<RigMeasurement, 'frequencies' | 'rig' | 'measured'> {
  const { frequencies } = measurement;
  if ('rig' in measurement)
    return { frequencies, rig: spelledOut(measurement.rig), measured: measurement.measured };
  return { frequencies, angles: measurement.angles, radius: measurement.radius };
}

/** [source, receiver]: 1 for each pair that was measured, else 0. */
export function measuredPairs(
  acquisition: { angles: number } | { rig: Rig; measured?: Uint8Array },
): Uint8Array {
  const { sources, receivers } = pairCounts(acquisition);
  const measured = 'rig' in acquisition ? acquisition.measured : undefined;
  return new Uint8Array(sources * receivers).map((_, pair) =>
    Number(!measured || measured[pair] !== 0),
  );
}

export function sinogramOf(
  acquisition: { angles: number } | { rig: Rig },
): SinogramLine | undefined {
  const receivers = 'rig' in acquisition ? acquisition.rig.receivers : undefined;
  return receivers?.kind === 'sinogram' ? receivers : undefined;
}

/** The data less what they would be without an object, which is 1 for a sinogram. With `sign` 1, the way back. */
export function scatteredData(measurement: Measurement, sign: 1 | -1 = -1): Float32Array {
  if (!sinogramOf(measurement)) return measurement.data;
  const measured = measuredPairs(measurement);
  const data = Float32Array.from(measurement.data);
  for (let i = 0; i < data.length; i += 2) data[i] += sign * measured[(i / 2) % measured.length];
  return data;
}
