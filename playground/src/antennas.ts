// Where a measurement's antennas stand, and the measurement that fewer of them would make.
import type { Measurement, Point, Rig, RigMeasurement, Ring } from 'equiscatter';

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

const SAME_ANGLE = 1e-6;

/** A sinogram's line turns with the wave, and a receiver may move with its source. Those all stay. */
function keptOf(elements: Elements, rig: Rig, { every, opening }: Selection): number[] {
  const follows = elements.kind === 'sinogram' || (rig.receiverMoves && elements === rig.receivers);
  return placesOf(elements, rig).flatMap(([x, y], i) => {
    const fromBottom = Math.abs(Math.atan2(x, -y)) + SAME_ANGLE;
    const stays = i % every === 0 && fromBottom >= (opening * Math.PI) / 360;
    return stays || follows ? i : [];
  });
}

/** Where every source stands by a receiver, the two are one antenna, and stay or go together. */
function keptSources(rig: Rig, receivers: number[], selection: Selection): number[] {
  const places = placesOf(rig.receivers, rig);
  const twins = placesOf(rig.sources, rig).map(([x, y]) =>
    places.findIndex(([u, v]) => Math.abs(Math.atan2(x * v - y * u, x * u + y * v)) < SAME_ANGLE),
  );
  if (twins.length !== places.length || twins.includes(-1))
    return keptOf(rig.sources, rig, selection);
  return [...twins.keys()].filter((source) => receivers.includes(twins[source]));
}

function only<Set extends Elements>(elements: Set, kept: number[]): Set {
  if ('positions' in elements)
    return { ...elements, positions: kept.map((i) => elements.positions[i]) };
  if (!('angles' in elements)) return elements;
  const tilts = 'tilts' in elements && elements.tilts;
  return {
    ...elements,
    angles: kept.map((i) => elements.angles[i]),
    ...(tilts && { tilts: kept.map((i) => tilts[i]) }),
  };
}

/** A ring that is thinned evenly is a ring still, and the networks for rings can take it. */
function thinnedRing(measurement: Measurement, { every, opening }: Selection): Ring | undefined {
  if ('rig' in measurement || opening > 0 || measurement.angles % every !== 0) return undefined;
  const { frequencies, angles, radius } = measurement;
  return { frequencies, angles: angles / every, radius };
}

export function selectAntennas(measurement: Measurement, selection: Selection): Measurement {
  if (selection.every === 1 && selection.opening === 0) return measurement;
  const rig = explicitRig(measurement);
  const receivers = keptOf(rig.receivers, rig, selection);
  const ring = thinnedRing(measurement, selection);
  const sources = ring ? receivers : keptSources(rig, receivers, selection);
  if (sources.length === 0 || receivers.length === 0)
    throw new Error('No antenna is left. Close the opening, or keep more.');
  const [height, width] = [rig.sources, rig.receivers].map((set) => placesOf(set, rig).length);
  const pairs = sources.flatMap((source) => receivers.map((receiver) => source * width + receiver));
  const { frequencies, data, incident, measured, ...rest } = measurement as RigMeasurement &
    Partial<Ring>;
  delete rest.angles;
  delete rest.radius;
  const thinned = (values: Float32Array): Float32Array =>
    Float32Array.from(
      frequencies.flatMap((_, f) =>
        pairs.flatMap((pair) =>
          [0, 1].map((part) => values[2 * (f * height * width + pair) + part]),
        ),
      ),
    );
  return {
    ...rest,
    ...(ring ?? {
      frequencies,
      rig: {
        ...rig,
        sources: only(rig.sources, sources),
        receivers: only(rig.receivers, receivers),
      },
      measured: measured && Uint8Array.from(pairs, (pair) => measured[pair]),
    }),
    data: thinned(data),
    incident: incident && thinned(incident),
  };
}
