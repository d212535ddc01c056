// What the receivers would read with no object in place.
import { badOption } from '../core/errors.js';
import { measuredPairs } from '../core/geometry.js';
import type { Measurement, Point, Rig } from '../core/types.js';
import { wavenumberOf } from '../forward/background.js';
import { hankel0 } from '../forward/hankel0.js';
import { rigOf } from '../forward/rig.js';
import { echoAt } from '../forward/wall/echo.js';
import { type Complex, scaled, times, wave } from '../numerics/complex.js';
import { echoPairs } from './pairs.js';

/** Refuses receivers that have no incident field. */
export function receiverPoints({ receivers }: Rig): Point[] {
  if (receivers.kind === 'point') return receivers.positions;
  throw badOption(
    'total',
    'Total fields need receivers at points, and these data are in the far field. Give the positions in a rig, or the radius of the ring.',
  );
}

/** `measured`, [source, receiver], less each antenna's own echo, where the incident field is infinite. */
export function withoutEchoes(rig: Rig, measured: Uint8Array): Uint8Array {
  const echoes = echoPairs(rig);
  return measured.map((present, pair) => (echoes[pair] ? 0 : present));
}

/** [pair, re/im], for `pairs` given as source · receivers + receiver. */
export function incidentAt(rig: Rig, frequency: number, pairs: Int32Array): Float64Array {
  const { sources } = rig;
  const points = receiverPoints(rig);
  const k = wavenumberOf(rig, frequency);
  function directWave(source: number, [x, y]: Point): Complex {
    if (sources.kind === 'plane') {
      const angle = sources.angles[source];
      return wave(scaled(k, x * Math.cos(angle) + y * Math.sin(angle)));
    }
    const [fromX, fromY] = sources.positions[source];
    const distance = Math.sqrt((x - fromX) ** 2 + (y - fromY) ** 2);
    return rig.spreading === 'spherical'
      ? scaled(wave(scaled(k, distance)), 1 / (4 * Math.PI * distance))
      : times([0, 1 / 4], hankel0(scaled(k, distance)));
  }
  const field = rig.wall ? echoAt(rig, frequency, pairs) : new Float64Array(2 * pairs.length);
  pairs.forEach((pair, i) => {
    const [re, im] = directWave(Math.floor(pair / points.length), points[pair % points.length]);
    field[2 * i] += re;
    field[2 * i + 1] += im;
  });
  return field;
}

/** [source, receiver, re/im], and zero where not `measured`. */
export function incidentField(rig: Rig, frequency: number, measured: Uint8Array): Float32Array {
  const pairs = Int32Array.from(measured.keys()).filter((pair) => measured[pair]);
  const values = incidentAt(rig, frequency, pairs);
  const field = new Float32Array(2 * measured.length);
  values.forEach((value, i) => (field[2 * pairs[i >> 1] + (i % 2)] = value));
  return field;
}

/** Laid out like the measurement's data. */
export function incidentData(measurement: Measurement): Float32Array {
  if (measurement.incident) return measurement.incident;
  const rig = rigOf(measurement);
  const measured = withoutEchoes(rig, measuredPairs(measurement));
  const data = new Float32Array(measurement.data.length);
  measurement.frequencies.forEach((frequency, f) =>
    data.set(incidentField(rig, frequency, measured), 2 * f * measured.length),
  );
  return data;
}

/** [source, receiver]: whether the straight path from the source passes through the domain's inscribed disc. */
export function crossesDomain(rig: Rig): boolean[] {
  const { sources, domain: { side = 1, centre: [cx, cy] = [0, 0] } = {} } = rig;
  const points = receiverPoints(rig);
  const crosses = ([x, y]: Point, [dx, dy]: Point): boolean =>
    dx * (x - cx) + dy * (y - cy) > 0 &&
    Math.abs(dx * (y - cy) - dy * (x - cx)) <= (Math.hypot(dx, dy) * side) / 2;
  if (sources.kind === 'plane')
    return sources.angles.flatMap((t) =>
      points.map((point) => crosses(point, [Math.cos(t), Math.sin(t)])),
    );
  return sources.positions.flatMap(([x, y]) =>
    points.map((point) => crosses(point, [point[0] - x, point[1] - y])),
  );
}

/** [source, receiver]: how far the receiver lies from straight ahead, as seen from the domain's centre, from −π to π. */
export function pairAngles(rig: Rig): Float64Array {
  const { sources, domain: { centre: [cx, cy] = [0, 0] } = {} } = rig;
  const bearing = ([x, y]: Point): number => Math.atan2(y - cy, x - cx);
  const to = receiverPoints(rig).map(bearing);
  const from =
    'angles' in sources
      ? sources.angles.map((angle) => angle + Math.PI)
      : sources.positions.map(bearing);
  return Float64Array.from(
    from.flatMap((source) =>
      to.map((receiver) => Math.atan2(Math.sin(source - receiver), -Math.cos(source - receiver))),
    ),
  );
}

/** [source, receiver]: 1 for the measured receiver that is most nearly opposite each source. */
export function oppositePairs(rig: Rig, measured: ArrayLike<number>): Uint8Array {
  const { length } = receiverPoints(rig);
  const angles = pairAngles(rig).map((angle, pair) =>
    measured[pair] ? Math.PI - Math.abs(angle) : -1,
  );
  const pairs = new Uint8Array(angles.length);
  for (let first = 0; first < pairs.length; first += length) {
    const row = angles.subarray(first, first + length);
    const widest = row.reduce((a, b) => Math.max(a, b));
    pairs[first + row.indexOf(widest)] = Number(widest >= 0);
  }
  return pairs;
}
