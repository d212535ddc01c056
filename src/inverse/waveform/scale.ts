// Scattered data of unknown scale. To first order, a medium twice as strong under half the source gives
// the same data, so only multiple scattering can tell the medium's strength, and its sign.
import { type Bounds, project } from '../../numerics/lbfgs.js';
import { dot, largestMagnitude } from '../../numerics/vectors.js';
import type { WaveformMisfit } from './misfit.js';

/** Peaks of η to try, from where multiple scattering is lost in the solver's error to a strong object. */
const PEAKS = [0.02, 0.04, 0.08, 0.15, 0.25, 0.4, 0.6, 0.9, 1.4, 2.2];

/** The multiple of `x` whose value of largest magnitude is `peak`. */
export function withPeak(x: Float64Array, peak: number): Float64Array {
  const own = x.reduce((largest, value) => (Math.abs(value) > Math.abs(largest) ? value : largest));
  return x.map((value) => own && (peak * value) / own);
}

/** A weak real medium shaped like the back-projection, whose phase the unknown factor has turned. */
export async function firstShape(misfit: WaveformMisfit, length: number): Promise<Float64Array> {
  const image = await misfit.backProject();
  const [re, im] = [image.subarray(0, image.length / 2), image.subarray(image.length / 2)];
  const phase = Math.atan2(2 * dot(re, im), dot(re, re) - dot(im, im)) / 2;
  const shape = new Float64Array(length);
  shape.set(re.map((value, i) => value * Math.cos(phase) + im[i] * Math.sin(phase)));
  // Bounds usually bar negative values, so the main lobe is made positive.
  return withPeak(shape, PEAKS[0]);
}

/** The multiple of `x`, of either sign, that fits best. The misfit is left evaluated there. */
export async function bestMultiple(
  { misfit, bounds, signal }: { misfit: WaveformMisfit; bounds: Bounds; signal?: AbortSignal },
  x: Float64Array,
): Promise<Float64Array> {
  const peak = largestMagnitude(x);
  let best = { x, value: Infinity };
  for (const factor of [1, ...PEAKS.flatMap((other) => [other / peak, -other / peak])]) {
    const trial = project(
      x.map((value) => factor * value),
      bounds,
    );
    if (!(largestMagnitude(trial) > 0)) continue;
    const { value } = await misfit.evaluate(trial, signal);
    if (value < best.value) best = { x: trial, value };
  }
  await misfit.evaluate(best.x, signal);
  return best.x;
}
