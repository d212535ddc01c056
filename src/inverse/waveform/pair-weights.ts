// How much each pair of source and receiver counts, by the angle between them.
import { directionsOf } from '../../forward/waves.js';
import { weightedEnergy } from '../../numerics/complex-vectors.js';
import { dot } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';

/** Echoes carry the finest detail, so they keep this weight where the sine would drop them. */
const ECHO_WEIGHT = 0.5;

/** [source, receiver], zero where not measured. An echo has the angle 0. */
function byAngle(
  { sources, receivers, measured, line }: DataBand,
  weightAt: (angle: number) => number,
): Float64Array {
  const to = directionsOf(receivers);
  const weights = directionsOf(sources).flatMap((s) =>
    line ? line.angles.map((angle) => weightAt(Math.PI - angle)) : to.map((r) => weightAt(r - s)),
  );
  return Float64Array.from(weights, (weight, pair) => weight * measured[pair]);
}

const nearEcho = (angle: number): number => Math.cos(angle / 2) ** 8;

/**
 * Pairs in line with each other sample the medium's spectrum far more densely than pairs at right
 * angles. Weighting by the sine evens that out, which cuts the iterations several times over. The
 * weighted energy of the data comes to `total`.
 */
export function pairWeights(band: DataBand, total: number): Float64Array {
  const count = Math.max(band.sources.amplitudes.length, band.receivers.amplitudes.length);
  const least = Math.max(1 / count, 0.02);
  const weights = byAngle(
    band,
    (angle) => Math.abs(Math.sin(angle)) + least + ECHO_WEIGHT * nearEcho(angle),
  );
  const scale = total / weightedEnergy(band.change, weights);
  return weights.map((weight) => scale * weight);
}

/** The echoes' typical amplitude over that of all pairs: next to nothing for a medium without edges. */
export function echoStrength(band: DataBand): number {
  // A sinogram hears no echoes, so it cannot rule edges out.
  if (band.line) return 1;
  const meanPower = (weights: Float32Array | Float64Array): number =>
    weightedEnergy(band.change, weights) / dot(weights, band.measured);
  // The offset keeps this defined for a rig that measures straight ahead only.
  const echoes = byAngle(band, (angle) => nearEcho(angle) ** 4 + 1e-30);
  return Math.sqrt(meanPower(echoes) / meanPower(band.measured));
}
