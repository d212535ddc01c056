// A camera's noise differs from view to view, while an object's coarse features barely move between them.
import { bandOf, measuredPairs, scatteredData } from '../core/geometry.js';
import type { RigMeasurement } from '../core/types.js';
import { fft, signedMode } from '../numerics/fft.js';

/** Of the incident wave. More is no camera's noise, but a misreading. */
const MOST_NOISE = 0.35;
const FEWEST_VIEWS = 8;

/** By octave of the line's spectrum: the power of what does not carry over between neighbouring views, and its number of modes. */
function restlessPower(
  lines: Float32Array[],
  seen: Uint8Array[],
): { power: number; modes: number }[] {
  const pixels = seen[0].length;
  const octaves: { power: number; modes: number }[] = [];
  let used = 0;
  const spectrum = new Float64Array(pixels);
  for (let view = 1; view < lines.length - 1; view++) {
    const isSeen = (pixel: number): number =>
      seen[view - 1][pixel] & seen[view][pixel] & seen[view + 1][pixel];
    const curvature = lines[view].map(
      (value, i) => isSeen(i >> 1) * (lines[view - 1][i] - 2 * value + lines[view + 1][i]),
    );
    fft(curvature, -1).forEach((value, i) => (spectrum[i >> 1] += value ** 2));
    for (let pixel = 0; pixel < pixels; pixel++) used += isSeen(pixel);
  }
  spectrum.forEach((energy, k) => {
    const octave = (octaves[32 - Math.clz32(Math.abs(signedMode(k, pixels)))] ??= {
      power: 0,
      modes: 0,
    });
    // A second difference has six times the variance of its terms.
    octave.power += energy / (6 * used * pixels);
    octave.modes++;
  });
  return octaves;
}

/**
 * The root-mean-square noise of a pixel at each frequency. Fine detail does move between views, so an octave
 * is allowed no more power a mode than the coarser ones have: noise is white, or smoothed by the optics.
 */
export function sinogramNoise(measurement: RigMeasurement): number[] | undefined {
  const { frequencies, rig } = measurement;
  const { angles } = rig.sources as { angles: number[] };
  if (angles.length < FEWEST_VIEWS) return undefined;
  const order = [...angles.keys()].sort((a, b) => angles[a] - angles[b]);
  const viewsOf = <Values extends Float32Array | Uint8Array>(values: Values): Values[] => {
    const length = values.length / angles.length;
    return order.map((view) => values.subarray(view * length, (view + 1) * length) as Values);
  };
  const [data, seen] = [scatteredData(measurement), viewsOf(measuredPairs(measurement))];
  const levels = frequencies.map((_, f) => {
    let [sum, ceiling] = [0, Infinity];
    for (const { power, modes } of restlessPower(viewsOf(bandOf({ frequencies, data }, f)), seen)) {
      sum += Math.min(power, ceiling * modes);
      // Three standard errors above the estimate.
      ceiling = Math.min(ceiling, (power / modes) * (1 + 4 / Math.sqrt(modes * angles.length)));
    }
    return Math.sqrt(sum);
  });
  return levels.every((level) => level < MOST_NOISE) ? levels : undefined;
}
