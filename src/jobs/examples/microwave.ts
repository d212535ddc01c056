// A network analyser with 16 antennas on a circle, in air.
import { createRandom } from '../../core/random.js';
import type { RigDescription, TaskOptions } from '../../core/types.js';
import { recordSweeps } from './analyser.js';
import type { Disc, Example } from './bench.js';

const PORTS = 16;
const FREQUENCIES = [2e9, 3e9, 4e9, 5e9, 6e9];
/** Of each part of each S-parameter. A direct path gives about 0.02. */
const NOISE = 5e-5;

export const rig: RigDescription = {
  sources: { kind: 'line', count: PORTS, radius: 150 },
  receivers: 'sources',
  background: { permittivity: 1 },
  domain: { side: 110, unit: 'mm' },
};
export const discs: Disc[] = [
  { centre: [-0.005, 0], radius: 0.035, eta: 0.4 },
  { centre: [0.01, 0.012], radius: 0.012, eta: 2 },
];

export async function makeExample(task: TaskOptions): Promise<Example> {
  const scene = { rig, discs, size: 100, frequencies: FREQUENCIES, beam: 1.5 };
  const { withObject, empty } = await recordSweeps(
    scene,
    NOISE,
    createRandom('microwave example'),
    task,
  );
  return {
    files: { 'rod.s16p': withObject, 'empty.s16p': empty },
    rig,
    truth: 'a plastic rod of permittivity 3 in a foam cylinder of permittivity 1.4',
    data: 'rod.s16p',
    options: { empty: 'empty.s16p' },
  };
}
