// What the examples share: an object made of discs, and antennas that each have a gain of their own.
import { nodeCoordinates, pairCounts } from '../../core/geometry.js';
import type { Random } from '../../core/random.js';
import type { Domain, Medium, Point, RigDescription, TaskOptions } from '../../core/types.js';
import { simulate } from '../../forward/index.js';
import { resolveRig } from '../../forward/rig-description.js';
import { incidentData } from '../../measurement/incident.js';
import { type Complex, polar, times } from '../../numerics/complex.js';
import { products } from '../../numerics/complex-vectors.js';
import { combined } from '../../numerics/vectors.js';

export interface Example {
  /** By file name. */
  files: Record<string, Uint8Array | string>;
  rig: RigDescription;
  /** What the object is. */
  truth: string;
  /** What `reconstruct` needs to read the files. */
  reading: string;
}

/** In metres. A later disc covers an earlier one. */
export interface Disc {
  centre: Point;
  radius: number;
  eta: number;
}

export function mediumOfDiscs(discs: Disc[], size: number, domain: Domain): Medium {
  const { x, y } = nodeCoordinates(size, domain);
  const eta = new Float32Array(size * size).map((_, node) =>
    discs.reduce((value, { centre, radius, eta }) => {
      const distance = Math.hypot(
        x[node % size] - centre[0],
        y[Math.floor(node / size)] - centre[1],
      );
      const covered = Math.max(0, Math.min(1, 0.5 + (radius - distance) / (x[1] - x[0])));
      return value + covered * (eta - value);
    }, 0),
  );
  return { size, eta, domain };
}

/** Total fields with and without the discs, each [frequency, source, receiver, re/im], for antennas that send and receive. */
export async function recordFields(
  scene: { rig: RigDescription; discs: Disc[]; size: number; frequencies: number[] },
  random: Random,
  task: TaskOptions,
): Promise<{ withObject: Float32Array; empty: Float32Array }> {
  const { discs, size, frequencies } = scene;
  const rig = resolveRig(scene.rig);
  const medium = mediumOfDiscs(discs, size, rig.domain!);
  const measurement = await simulate(medium, { rig, frequencies, ...task });
  const gains = Array.from({ length: pairCounts(measurement).sources }, (): Complex =>
    polar(random.uniform(0.7, 1.3), random.uniform(-1, 1)),
  );
  const ofPairs = gains.flatMap((sending) =>
    gains.flatMap((receiving) => times(sending, receiving)),
  );
  const factors = Float32Array.from(frequencies.flatMap(() => ofPairs));
  const incident = incidentData(measurement);
  return {
    withObject: products(combined(incident, 1, measurement.data), factors),
    empty: products(incident, factors),
  };
}
