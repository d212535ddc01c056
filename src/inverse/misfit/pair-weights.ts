// How much each pair of source and receiver counts, by the angle between them.
import { directionsOf } from '../../forward/waves.js';
import { weightedEnergy } from '../../numerics/complex-vectors.js';
import { combined, dot } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';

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

export const nearEcho = (angle: number): number => Math.cos(angle / 2) ** 8;

/** What a misfit is relative to: the change that is to be explained, or a total field of unknown scale if that is weaker. */
export function soughtEnergy(
  { data, change, incident, fromTotal }: DataBand,
  weights: Float64Array,
): number {
  const ofTotal = fromTotal ? weightedEnergy(combined(data, 1, incident!), weights) : Infinity;
  return Math.min(weightedEnergy(change, weights), ofTotal || Infinity);
}

/** `weightAt` also gets the larger of the two numbers of antennas. The weighted energy of the data comes to `total`. */
export function pairWeights(
  band: DataBand,
  weightAt: (angle: number, count: number) => number,
  total: number,
): Float64Array {
  const count = Math.max(band.sources.amplitudes.length, band.receivers.amplitudes.length);
  const weights = byAngle(band, (angle) => weightAt(angle, count));
  const scale = (total * (band.share ?? 1)) / soughtEnergy(band, weights);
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
