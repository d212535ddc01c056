// A measurement split by frequency, in the solver's units and in the form that is cheapest to invert.
import { isRing, pairCounts } from '../../core/geometry.js';
import type { Measurement } from '../../core/types.js';
import type { Fields, FieldProducts } from '../../forward/linearized/field-products.js';
import { sampleWaves, toUnitRigs, type UnitRig } from '../../forward/rig.js';
import { reciprocityNoise } from '../../measurement/noise-level.js';
import { dot } from '../../numerics/vectors.js';

export interface Band extends UnitRig {
  /** [source, receiver, re/im], zero where not measured. */
  data: Float32Array;
  /** [source, receiver], 1 or 0. */
  measured: Float32Array;
  /** Root-mean-square noise of a datum, where reciprocity reveals it. */
  noise?: number;
}

/** Where a band's pair stands in the measurement. */
type PairMap = (source: number, receiver: number) => number;

function arrange(measurement: Measurement, rig: UnitRig, size: number) {
  const { sources, receivers } = pairCounts(measurement);
  if (isRing(measurement) && measurement.radius === Infinity && sources % 2 === 0) {
    // Each receiver's kernel is the opposite source's wave, so one solve serves both.
    const pairAt: PairMap = (s, r) => s * receivers + ((r + receivers / 2) % receivers);
    return { rig: { ...rig, receivers: rig.sources }, pairAt, scale: (size - 1) ** 2 };
  }
  if (sources <= receivers) {
    return { rig, pairAt: ((s, r) => s * receivers + r) as PairMap, scale: 1 };
  }
  // Solves are spent on sources only, and by reciprocity the smaller set can play that role.
  const swapped = { ...rig, sources: rig.receivers, receivers: rig.sources };
  return { rig: swapped, pairAt: ((s, r) => r * receivers + s) as PairMap, scale: 1 };
}

/** Lowest frequency first. */
export function toBands(measurement: Measurement, size: number): Band[] {
  const present = isRing(measurement) ? undefined : measurement.measured;
  const noise = reciprocityNoise(measurement);
  const bands = toUnitRigs(measurement, size).map((unitRig, f): Band => {
    const { rig, pairAt, scale } = arrange(measurement, unitRig, size);
    const receivers = rig.receivers.amplitudes.length;
    const measured = new Float32Array(rig.sources.amplitudes.length * receivers);
    const data = new Float32Array(2 * measured.length);
    for (let pair = 0; pair < measured.length; pair++) {
      const from = pairAt(Math.floor(pair / receivers), pair % receivers);
      if (present && !present[from]) continue;
      measured[pair] = 1;
      data[2 * pair] = scale * measurement.data[f * data.length + 2 * from];
      data[2 * pair + 1] = scale * measurement.data[f * data.length + 2 * from + 1];
    }
    return { ...rig, data, measured, noise: noise && scale * noise[f] };
  });
  return bands.sort((a, b) => a.omega - b.omega);
}

export interface BandWaves {
  sources: Fields;
  /** The same object as `sources` where the band's are. */
  receivers: Fields;
  /** [source, receiver]: the squared Born response to η = 1 at one node, averaged over the nodes. */
  response: Float64Array;
}

export function sampleBand(kernels: FieldProducts, band: Band, size: number): BandWaves {
  const nodes = size * size;
  const sample = (waves: Band['sources']) => {
    const count = waves.amplitudes.length;
    const fields = kernels.fields(count, nodes);
    const values = sampleWaves(waves, band.omega, size);
    const power = waves.amplitudes.map((_, j) => {
      const wave = values.subarray(2 * nodes * j, 2 * nodes * (j + 1));
      return dot(wave, wave) / nodes;
    });
    return { fields: fields.write(values), power };
  };
  const from = sample(band.sources);
  const to = band.receivers === band.sources ? from : sample(band.receivers);
  const response = Float64Array.from(from.power.flatMap((a) => to.power.map((b) => a * b)));
  return { sources: from.fields, receivers: to.fields, response };
}
