import { checkInteger, checkMeasurement, checkNotNegative } from '../core/checks.js';
import { measuredPairs, scatteredData } from '../core/geometry.js';
import { createRandom } from '../core/random.js';
import type { Measurement } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';

export interface NoiseOptions {
  /** The norm of the noise over the norm of the scattered field, at each frequency. */
  level: number;
  seed?: number;
  /** The sample's number: each gets its own noise from one seed. */
  index?: number;
}

export function checkNoise({ level, seed = 0, index = 0 }: NoiseOptions): void {
  checkNotNegative('noise', level);
  checkInteger('seed', seed, 0);
  checkInteger('index', index, 0);
}

/** A copy with complex Gaussian noise on every measured pair. */
export function addNoise<M extends Measurement>(measurement: M, options: NoiseOptions): M {
  refuseUnknownOptions(options, { level: 1, seed: 1, index: 1 });
  checkMeasurement(measurement);
  checkNoise(options);
  const { level, seed = 0, index = 0 } = options;
  const data = Float32Array.from(measurement.data);
  if (level === 0) return { ...measurement, data };
  const measured = measuredPairs(measurement);
  const scattered = scatteredData(measurement);
  const random = createRandom('noise', seed, index);
  const noise = new Float64Array(data.length / measurement.frequencies.length);
  for (let start = 0; start < data.length; start += noise.length) {
    let dataEnergy = 0;
    let noiseEnergy = 0;
    for (let i = 0; i < noise.length; i += 2) {
      if (!measured[i / 2]) continue;
      // Marsaglia's polar method gives both parts at once, with no trigonometry.
      let re, im, square;
      do {
        re = random.uniform(-1, 1);
        im = random.uniform(-1, 1);
        square = re * re + im * im;
      } while (square >= 1 || square === 0);
      const energy = -Math.log(square);
      noise[i] = re * Math.sqrt(energy / square);
      noise[i + 1] = im * Math.sqrt(energy / square);
      noiseEnergy += energy;
      dataEnergy += scattered[start + i] ** 2 + scattered[start + i + 1] ** 2;
    }
    const scale = noiseEnergy && level * Math.sqrt(dataEnergy / noiseEnergy);
    for (let i = 0; i < noise.length; i++) data[start + i] += scale * noise[i];
  }
  return { ...measurement, data };
}
