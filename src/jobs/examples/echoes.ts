// A row of 24 transducers on a block of aluminium with three inclusions. Each sends a pulse in turn, and all record its echoes.
import { createRandom } from '../../core/random.js';
import type { Point, RigDescription, TaskOptions } from '../../core/types.js';
import { simulate } from '../../forward/index.js';
import { resolveDomain } from '../../forward/rig-description.js';
import { type Example, mediumOfDiscs } from './bench.js';
import { digitise, harmonicsOf, type Shot } from './digitiser.js';

const SHOT: Shot = {
  sampleRate: 20e6,
  samples: 300,
  harmonics: 66,
  pulse: { centre: 2.25e6, width: 0.7e6, delay: 1e-6 },
  noise: 1e-3,
};

const rig: RigDescription = {
  sources: { kind: 'line', count: 24, from: [-11.5, 0], to: [11.5, 0] },
  receivers: 'sources',
  speed: 6320,
  domain: { side: 24, centre: [0, -16], unit: 'mm' },
};
/** In metres. */
export const INCLUSIONS: Point[] = [
  [-0.006, -0.01],
  [0.005, -0.015],
  [-0.001, -0.022],
];

export async function makeExample(task: TaskOptions): Promise<Example> {
  const discs = INCLUSIONS.map((centre) => ({ centre, radius: 0.0003, eta: 0.8 }));
  const medium = mediumOfDiscs(discs, 128, resolveDomain(rig)!);
  const { data } = await simulate(medium, { rig, frequencies: harmonicsOf(SHOT), ...task });
  return {
    files: { 'traces.npy': digitise(SHOT, data, createRandom('echoes example')) },
    rig,
    truth: 'aluminium with three small inclusions, at (−6, −10), (5, −15) and (−1, −22) mm',
    data: 'traces.npy',
    options: { axes: 'source,receiver,time', sampleRate: SHOT.sampleRate, delay: SHOT.pulse.delay },
  };
}
