// The span of time traces that is kept.
import { badReadOption, type Reading } from './options.js';

export interface Timing extends Pick<Reading, 'gate'> {
  sampleRate: number;
}

/** The fraction of a gate that each of its soft ends takes. */
export const GATE_RAMP = 0.1;
/** With fewer samples, little but their mean is left. */
const LEAST_SAMPLES = 4;

/** For each sample of a trace. An end of the gate that cuts nothing off has no ramp. */
export function gateWeights(samples: number, { sampleRate, gate }: Timing): Float64Array {
  const weights = new Float64Array(samples).fill(1);
  if (!gate) return weights;
  const last = samples - 1;
  const [start, end] = [Math.max(0, gate[0] * sampleRate), Math.min(last, gate[1] * sampleRate)];
  if (end - start < LEAST_SAMPLES) {
    throw badReadOption(
      'gate',
      `${gate.join(' to ')} s keeps fewer than ${LEAST_SAMPLES} samples. The traces last ${Number((samples / sampleRate).toPrecision(3))} s, counted from their first sample`,
    );
  }
  const ramp = (inside: number): number =>
    Math.sin((Math.PI / 2) * Math.max(0, Math.min(1, inside / (GATE_RAMP * (end - start))))) ** 2;
  return weights.map(
    (_, t) => (start > 0 ? ramp(t - start) : 1) * (end < last ? ramp(end - t) : 1),
  );
}
