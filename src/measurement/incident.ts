// What the receivers would read with no object in place.
import { badOption } from '../core/errors.js';
import { measuredPairs } from '../core/geometry.js';
import type { Measurement, Point, Rig } from '../core/types.js';
import { wavenumberOf } from '../forward/background.js';
import { hankel0 } from '../forward/hankel0.js';
import { rigOf, twinReceivers } from '../forward/rig.js';
import { type Complex, scaled, times, wave } from '../numerics/complex.js';

function receiverPoints({ receivers }: Rig): Point[] {
  if (receivers.kind === 'point') return receivers.positions;
  throw badOption(
    'total',
    'Total fields need receivers at points, and these data are in the far field. Give the positions in a rig, or the radius of the ring.',
  );
}

/** `measured`, [source, receiver], less each antenna's own echo, where the incident field is infinite. */
export function withoutEchoes(rig: Rig, measured: Uint8Array): Uint8Array {
  const { length } = receiverPoints(rig);
  const twin = twinReceivers(rig);
  return measured.map((present, pair) =>
    twin[Math.floor(pair / length)] === pair % length ? 0 : present,
  );
}

/** [source, receiver, re/im], and zero where not `measured`. */
export function incidentField(rig: Rig, frequency: number, measured: Uint8Array): Float32Array {
  const { sources } = rig;
  const points = receiverPoints(rig);
  const k = wavenumberOf(rig, frequency);
  function fieldAt(source: number, [x, y]: Point): Complex {
    if (sources.kind === 'plane') {
      const angle = sources.angles[source];
      return wave(scaled(k, x * Math.cos(angle) + y * Math.sin(angle)));
    }
    const [fromX, fromY] = sources.positions[source];
    return times([0, 1 / 4], hankel0(scaled(k, Math.hypot(x - fromX, y - fromY))));
  }
  const field = new Float32Array(2 * measured.length);
  measured.forEach((present, pair) => {
    if (present)
      field.set(fieldAt(Math.floor(pair / points.length), points[pair % points.length]), 2 * pair);
  });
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
