// A ring of 32 transducers in water. Each sends a short pulse in turn, and all record it.
import { createRandom } from '../../core/random.js';
import type { RigDescription, TaskOptions } from '../../core/types.js';
import { type Disc, type Example, recordFields } from './bench.js';
import { digitise, harmonicsOf, type Shot } from './digitiser.js';

const TRANSDUCERS = 32;
const WATER = 1500;
/** A direct pulse peaks near 0.3. */
const SHOT: Shot = {
  sampleRate: 4e6,
  samples: 200,
  harmonics: 35,
  pulse: { centre: 350e3, width: 110e3, delay: 6e-6 },
  noise: 5e-4,
};

const rig: RigDescription = {
  sources: { kind: 'line', count: TRANSDUCERS, radius: 18 },
  receivers: 'sources',
  speed: WATER,
  domain: { side: 20, unit: 'mm' },
};
const etaAt = (speed: number): number => (WATER / speed) ** 2 - 1;
const discs: Disc[] = [
  { centre: [0, 0], radius: 0.008, eta: etaAt(1460) },
  { centre: [0.002, 0.003], radius: 0.0025, eta: etaAt(1580) },
  { centre: [-0.003, -0.002], radius: 0.0018, eta: etaAt(1540) },
];

export async function makeExample(task: TaskOptions): Promise<Example> {
  const random = createRandom('ultrasound example');
  const scene = { rig, discs, size: 96, frequencies: harmonicsOf(SHOT), beam: 1.8 };
  const fields = await recordFields(scene, random, task);
  const traces = (data: Float32Array): Uint8Array => digitise(SHOT, data, random);
  return {
    files: { 'traces.npy': traces(fields.withObject), 'water.npy': traces(fields.empty) },
    rig,
    truth: 'a cylinder of 1,460 m/s in water, with inclusions of 1,580 and 1,540 m/s',
    data: 'traces.npy',
    options: { empty: 'water.npy', axes: 'source,receiver,time', sampleRate: SHOT.sampleRate },
  };
}
