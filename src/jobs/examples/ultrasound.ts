// A ring of 32 transducers in water. Each sends a short pulse in turn, and all record it.
import { createRandom } from '../../core/random.js';
import type { RigDescription, TaskOptions } from '../../core/types.js';
import { encodeNpy } from '../../io/write/npz.js';
import { polar } from '../../numerics/complex.js';
import { type Disc, type Example, recordFields } from './bench.js';

const TRANSDUCERS = 32;
const WATER = 1500;
/** Hertz, and samples. A trace outlasts the echoes, so a sum over its harmonics gives it. */
const [SAMPLE_RATE, SAMPLES] = [4e6, 200];
/** A Gaussian spectrum's centre and width in hertz, and the time of its peak in seconds. */
const PULSE = { centre: 350e3, width: 110e3, delay: 6e-6 };
const HARMONICS = 35;
/** Of each sample. A direct pulse peaks near 0.3. */
const NOISE = 5e-4;
/** A digitiser of 12 bits. */
const COUNTS = { atRest: 2048, perUnit: 2000 };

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
  const frequencies = Array.from(
    { length: HARMONICS },
    (_, i) => ((i + 1) * SAMPLE_RATE) / SAMPLES,
  );
  const fields = await recordFields({ rig, discs, size: 96, frequencies, beam: 1.8 }, random, task);
  const pairs = TRANSDUCERS ** 2;

  function traces(data: Float32Array): Uint8Array {
    const values = new Float32Array(pairs * SAMPLES).map(() => NOISE * random.normal());
    frequencies.forEach((frequency, f) => {
      const strength = Math.exp(-(((frequency - PULSE.centre) / PULSE.width) ** 2) / 2);
      for (let t = 0; t < SAMPLES; t++) {
        const [cos, sin] = polar(
          strength,
          2 * Math.PI * frequency * (t / SAMPLE_RATE - PULSE.delay),
        );
        for (let pair = 0, at = 2 * f * pairs; pair < pairs; pair++, at += 2)
          values[pair * SAMPLES + t] += data[at] * cos + data[at + 1] * sin;
      }
    });
    const counts = values.map((value) => Math.round(COUNTS.atRest + COUNTS.perUnit * value));
    return encodeNpy('int32', [TRANSDUCERS, TRANSDUCERS, SAMPLES], counts);
  }

  return {
    files: { 'traces.npy': traces(fields.withObject), 'water.npy': traces(fields.empty) },
    rig,
    truth: 'a cylinder of 1,460 m/s in water, with inclusions of 1,580 and 1,540 m/s',
    reading:
      'traces.npy --rig rig.json --empty water.npy --axes source,receiver,time --sample-rate 4e6 --frequencies 210e3,305e3,395e3,490e3',
  };
}
