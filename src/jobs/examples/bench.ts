// What the examples share: an object made of discs, and antennas that each have a beam and a gain of their own.
import { nodeCoordinates, rigCounts } from '../../core/geometry.js';
import type { Random } from '../../core/random.js';
import type { Domain, Medium, Point, Rig, RigDescription, TaskOptions } from '../../core/types.js';
import { simulate } from '../../forward/index.js';
import { resolveRig } from '../../forward/rig-description.js';
import { incidentData, pairAngles } from '../../measurement/incident.js';
import { type Complex, polar, times } from '../../numerics/complex.js';
import { products } from '../../numerics/complex-vectors.js';
import { combined } from '../../numerics/vectors.js';

export interface Example {
  /** By file name. */
  files: Record<string, Uint8Array | string>;
  rig: RigDescription;
  /** What the object is. */
  truth: string;
  /** The name or the pattern of the files that hold the data. */
  data: string;
  /** What reading and reconstructing them takes besides the rig. A file is given by its name. */
  options: Record<string, string | number>;
}

/** In metres. A later disc covers an earlier one. */
export interface Disc {
  centre: Point;
  radius: number;
  eta: number;
  etaImag?: number;
}

export function mediumOfDiscs(discs: Disc[], size: number, domain: Domain): Medium {
  const { x, y } = nodeCoordinates(size, domain);
  const image = (part: 'eta' | 'etaImag'): Float32Array =>
    new Float32Array(size * size).map((_, node) =>
      discs.reduce((value, { centre, radius, [part]: own = 0 }) => {
        const distance = Math.hypot(
          x[node % size] - centre[0],
          y[Math.floor(node / size)] - centre[1],
        );
        const covered = Math.max(0, Math.min(1, 0.5 + (radius - distance) / (x[1] - x[0])));
        return value + covered * (own - value);
      }, 0),
    );
  const absorbing = discs.some(({ etaImag }) => etaImag);
  return { size, eta: image('eta'), ...(absorbing && { etaImag: image('etaImag') }), domain };
}

export interface Scene {
  rig: RigDescription;
  /** A function if they vary with frequency. */
  discs: Disc[] | ((frequency: number) => Disc[]);
  size: number;
  frequencies: number[];
  /** The angle round the ring from straight ahead, in radians, at which a direct wave has lost a factor of √e. */
  beam?: number;
}

async function scatteredBy(
  { discs, size, frequencies }: Scene,
  rig: Rig,
  task: TaskOptions,
): Promise<Float32Array> {
  const solve = async (at: Disc[], frequencies: number[]): Promise<Float32Array> =>
    (await simulate(mediumOfDiscs(at, size, rig.domain!), { rig, frequencies, ...task })).data;
  if (Array.isArray(discs)) return solve(discs, frequencies);
  const bands: number[][] = [];
  for (const frequency of frequencies)
    bands.push([...(await solve(discs(frequency), [frequency]))]);
  return Float32Array.from(bands.flat());
}

/** Total fields with and without the discs, each [frequency, source, receiver, re/im], for antennas that send and receive. */
export async function recordFields(
  scene: Scene,
  random: Random,
  task: TaskOptions,
): Promise<{ withObject: Float32Array; empty: Float32Array }> {
  const { frequencies, beam = Infinity } = scene;
  const rig = resolveRig(scene.rig);
  const data = await scatteredBy(scene, rig, task);
  const gains = Array.from({ length: rigCounts(rig).sources }, (): Complex =>
    polar(random.uniform(0.7, 1.3), random.uniform(-1, 1)),
  );
  const atEachFrequency = (ofPairs: number[]): Float32Array =>
    Float32Array.from(frequencies.flatMap(() => ofPairs));
  const factors = atEachFrequency(
    gains.flatMap((sending) => gains.flatMap((receiving) => times(sending, receiving))),
  );
  // The object lies in the middle of every beam, so only the direct waves feel their shape.
  const beams = atEachFrequency(
    Array.from(pairAngles(rig)).flatMap((angle) => [Math.exp(-((angle / beam) ** 2) / 2), 0]),
  );
  const direct = products(incidentData({ rig, frequencies, data }), beams);
  return {
    withObject: products(combined(direct, 1, data), factors),
    empty: products(direct, factors),
  };
}
