// Where a measurement's antennas stand, and the measurement that fewer of them would make.
import type { Measurement, Point, Rig } from 'equiscatter';

/** Directions are drawn this many sides from the domain's centre. */
const FAR = 0.9;

export interface Selection {
  /** Keeps one antenna in so many. */
  every: number;
  /** The width in degrees of a gap at the bottom of the ring. */
  opening: number;
}

type Elements = Rig['sources' | 'receivers'];

export function explicitRig(measurement: Measurement): Rig {
  if ('rig' in measurement) return measurement.rig;
  const { angles: count, radius } = measurement;
  const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
  const positions = angles.map((t): Point => [radius * Math.cos(t), radius * Math.sin(t)]);
  return {
    sources: { kind: 'plane', angles },
    receivers: radius === Infinity ? { kind: 'far', angles } : { kind: 'point', positions },
  };
}

/** In sides of the domain, from its centre. A plane wave stands where it comes from, and a sinogram's line at the right. */
export function placesOf(elements: Elements, { domain }: Rig): Point[] {
  const { side = 1, centre = [0, 0] } = domain ?? {};
  const relative = ([x, y]: Point): Point => [(x - centre[0]) / side, (y - centre[1]) / side];
  if ('positions' in elements) return elements.positions.map(relative);
  if (elements.kind === 'sinogram') {
    const { count, pitch, distance } = elements;
    return Array.from({ length: count }, (_, i) =>
      relative([distance, pitch * ((count - 1) / 2 - i)]),
    );
  }
  const reach = elements.kind === 'plane' ? -FAR : FAR;
  return elements.angles.map((angle) => [reach * Math.cos(angle), reach * Math.sin(angle)]);
}

/** A sinogram's line turns with the wave, so all its pixels stay. */
function keptOf(elements: Elements, rig: Rig, { every, opening }: Selection): number[] {
  return placesOf(elements, rig).flatMap(([x, y], i) => {
    const degreesFromBottom = (Math.abs(Math.atan2(x, -y)) * 180) / Math.PI;
    return elements.kind === 'sinogram' || (i % every === 0 && degreesFromBottom >= opening / 2)
      ? i
      : [];
  });
}

function only<Set extends Elements>(elements: Set, kept: number[]): Set {
  if ('positions' in elements)
    return { ...elements, positions: kept.map((i) => elements.positions[i]) };
  return 'angles' in elements
    ? { ...elements, angles: kept.map((i) => elements.angles[i]) }
    : elements;
}

export function selectAntennas(measurement: Measurement, selection: Selection): Measurement {
  if (selection.every === 1 && selection.opening === 0) return measurement;
  const rig = explicitRig(measurement);
  const [sources, receivers] = [rig.sources, rig.receivers].map((set) =>
    keptOf(set, rig, selection),
  );
  if (sources.length === 0 || receivers.length === 0)
    throw new Error('No antenna is left. Close the opening, or keep more.');
  const [height, width] = [rig.sources, rig.receivers].map((set) => placesOf(set, rig).length);
  const pairs = sources.flatMap((source) => receivers.map((receiver) => source * width + receiver));
  const { frequencies, tolerance, calibrate, fromTotal, known, data } = measurement;
  const measured = 'rig' in measurement ? measurement.measured : undefined;
  const values = frequencies.flatMap((_, f) =>
    pairs.flatMap((pair) => [0, 1].map((part) => data[2 * (f * height * width + pair) + part])),
  );
  return {
    frequencies,
    tolerance,
    calibrate,
    fromTotal,
    known,
    rig: { ...rig, sources: only(rig.sources, sources), receivers: only(rig.receivers, receivers) },
    measured: measured && Uint8Array.from(pairs, (pair) => measured[pair]),
    data: Float32Array.from(values),
  };
}
