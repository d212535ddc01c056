// A network analyser with 16 antennas on a circle, in air.
import { createRandom } from '../../core/random.js';
import type { RigDescription, TaskOptions } from '../../core/types.js';
import { type Disc, type Example, recordFields } from './bench.js';

const PORTS = 16;
const FREQUENCIES = [2e9, 3e9, 4e9, 5e9, 6e9];
/** Of each part of each S-parameter. A direct path gives about 0.02. */
const NOISE = 5e-5;
const PAIRS_A_LINE = 4;

const rig: RigDescription = {
  sources: { kind: 'line', count: PORTS, radius: 150 },
  receivers: 'sources',
  background: { permittivity: 1 },
  domain: { side: 110, unit: 'mm' },
};
const discs: Disc[] = [
  { centre: [-0.005, 0], radius: 0.035, eta: 0.4 },
  { centre: [0.01, 0.012], radius: 0.012, eta: 2 },
];

export async function makeExample(task: TaskOptions): Promise<Example> {
  const random = createRandom('microwave example');
  const fields = await recordFields(
    { rig, discs, size: 100, frequencies: FREQUENCIES },
    random,
    task,
  );

  /** A row of the matrix is a receiver, and an analyser's time runs as exp(+iωt). */
  function touchstone(data: Float32Array): string {
    let text = '! Simulated by equiscatter\n# GHz S RI R 50';
    FREQUENCIES.forEach((frequency, f) => {
      for (let entry = 0; entry < PORTS ** 2; entry++) {
        const [receiver, source] = [Math.floor(entry / PORTS), entry % PORTS];
        const at = 2 * ((f * PORTS + source) * PORTS + receiver);
        if (entry % PAIRS_A_LINE === 0) text += entry === 0 ? `\n${frequency / 1e9}` : '\n ';
        for (const part of [data[at], -data[at + 1]])
          text += ` ${(part + NOISE * random.normal()).toExponential(5)}`;
      }
    });
    return `${text}\n`;
  }

  return {
    files: { 'rod.s16p': touchstone(fields.withObject), 'empty.s16p': touchstone(fields.empty) },
    rig,
    truth: 'a plastic rod of permittivity 3 in a foam cylinder of permittivity 1.4',
    reading: 'rod.s16p --rig rig.json --empty empty.s16p',
  };
}
