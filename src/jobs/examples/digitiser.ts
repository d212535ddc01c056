// A pulse's echoes as a digitiser of 12 bits would save them.
import type { Random } from '../../core/random.js';
import { encodeNpy } from '../../io/write/npz.js';
import { polar } from '../../numerics/complex.js';

const COUNTS = { atRest: 2048, perUnit: 2000 };

export interface Shot {
  /** In hertz. A trace outlasts the echoes, so a sum over its first `harmonics` gives it. */
  sampleRate: number;
  samples: number;
  harmonics: number;
  /** A Gaussian spectrum's centre and width in hertz, and the time of its peak in seconds. */
  pulse: { centre: number; width: number; delay: number };
  /** Of each sample. */
  noise: number;
}

export const harmonicsOf = ({ sampleRate, samples, harmonics }: Shot): number[] =>
  Array.from({ length: harmonics }, (_, i) => ((i + 1) * sampleRate) / samples);

/** A .npy file, [source, receiver, time], from `data` at the harmonics, of antennas that send and receive. */
export function digitise(shot: Shot, data: Float32Array, random: Random): Uint8Array {
  const { sampleRate, samples, harmonics, pulse, noise } = shot;
  const pairs = data.length / (2 * harmonics);
  const values = new Float32Array(pairs * samples).map(() => noise * random.normal());
  harmonicsOf(shot).forEach((frequency, f) => {
    const strength = Math.exp(-(((frequency - pulse.centre) / pulse.width) ** 2) / 2);
    for (let t = 0; t < samples; t++) {
      const [cos, sin] = polar(strength, 2 * Math.PI * frequency * (t / sampleRate - pulse.delay));
      for (let pair = 0, at = 2 * f * pairs; pair < pairs; pair++, at += 2)
        values[pair * samples + t] += data[at] * cos + data[at + 1] * sin;
    }
  });
  const counts = values.map((value) => Math.round(COUNTS.atRest + COUNTS.perUnit * value));
  return encodeNpy('int32', [Math.sqrt(pairs), Math.sqrt(pairs), samples], counts);
}
