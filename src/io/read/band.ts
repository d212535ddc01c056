// The frequencies of time traces, when the caller names none.
import { InputError } from '../../core/errors.js';
import { rigCounts } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import type { Rig } from '../../core/types.js';
import { frequencyLabel, optionName } from '../../core/wording.js';
import { offsetOf } from '../../forward/moving-receivers.js';
import { checkDataCount } from '../../forward/rig-description.js';
import { isEchoScan, travelTimes } from '../../measurement/echoes.js';
import { LONG_SWEEP } from '../../measurement/select.js';
import { isThinning, keepsEchoes, thinned } from '../../measurement/sweep.js';
import { magnitudes } from '../../numerics/complex-vectors.js';
import { mean, quantile, spreadOver } from '../../numerics/vectors.js';
import type { StoredArray } from '../arrays/stored.js';
import { timingOf, traceAxes } from './data-array.js';
import { gateWeights, type Timing } from './gate.js';
import type { Neighbours } from './neighbours.js';
import { badReadOption, type Reading } from './options.js';
import { traceTransform } from './trace-transform.js';
import { readShots } from './traces.js';

const ENOUGH_TRACES = 128;
/** Shares of the spectrum's peak power: where the pulse ends, and where it is strong enough to invert. */
const LEVELS = { whole: 1e-3, strong: 0.06 };
/** A pulse's peak has at least this many times the power that noise alone reaches. */
const OVER_NOISE = 3;
/** Several echoes cut notches into a spectrum, so it is smoothed over this share of each frequency. */
const SMOOTHING = 0.05;

const powerOfTwoFrom = (least: number): number => 2 ** Math.ceil(Math.log2(least));

/** The Fourier bins of `length` samples from `low` to `high`, short of zero and of half the sample rate. */
function binsOf(length: number, sampleRate: number, [low, high] = [0, Infinity]): number[] {
  const step = sampleRate / length;
  const first = Math.max(1, Math.ceil(low / step));
  const last = Math.min(length / 2 - 1, Math.floor(high / step));
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

/** The power above the noise at each of the frequencies, over that at the pulse's peak. */
function spectrumOf(traces: Float32Array[], frequencies: number[], timing: Timing): number[] {
  const weights = gateWeights(traces[0].length, timing);
  const transform = traceTransform(frequencies, timing.sampleRate, weights);
  const power = frequencies.map(() => 0);
  for (const trace of traces)
    magnitudes(transform(Float64Array.from(trace), 0)).forEach(
      (value, f) => (power[f] += value ** 2 || 0),
    );
  const smooth = power.map((_, f) => {
    const reach = Math.round(SMOOTHING * f);
    return mean(power.slice(f - reach, f + reach + 1));
  });
  const floor = 2 * quantile(smooth, 0.1);
  const excess = smooth.map((value) => Math.max(0, value - floor));
  // A slow drift may well be stronger than the pulse, so low frequencies count for less.
  const peak = excess.reduce(
    (best, value, f) => (value * frequencies[f] > excess[best] * frequencies[best] ? f : best),
    0,
  );
  return excess.map((value) => (excess[peak] > OVER_NOISE * floor ? value / excess[peak] : 0));
}

/** The transform repeats after this many samples, so they must span both the traces and all that the domain could send. */
function periodFor(rig: Rig, band: number[], times: number, rate: number, delay = 0): number {
  const [first, last] = travelTimes(rig, band).map((time) => (time + delay) * rate);
  if (first < times && last > 0) return Math.max(last, times) - Math.min(first, 0);
  if (!isEchoScan({ rig, frequencies: binsOf(powerOfTwoFrom(8 * times), rate) })) return times;
  const seconds = (samples: number): string => `${Number((samples / rate).toPrecision(3))} s`;
  throw badReadOption(
    'delay',
    `the traces last ${seconds(times)}, and the domain's echoes would come from ${seconds(first)} to ${seconds(last)}. Check ${optionName('sampleRate')} too, and the rig's speed and domain`,
  );
}

function choose(
  name: string,
  traces: Float32Array[],
  timing: Timing,
  rig: Rig,
  options: Reading,
): number[] {
  const [{ sampleRate }, times, { select }] = [timing, traces[0].length, options];
  const bins = binsOf(powerOfTwoFrom(Math.max(times, 4)), sampleRate);
  const spectrum = spectrumOf(traces, bins, timing);
  const [whole, strong] = Object.values(LEVELS).map((level) =>
    [...bins.keys()].filter((f) => spectrum[f] >= level),
  );
  if (whole.length < 2)
    throw new InputError(
      'bad-value',
      `${name}: the traces hold no pulse that stands out from their noise. Check ${optionName('axes')}, or give ${optionName('frequencies')}.`,
    );
  const band: [number, number] = [bins[whole[0]], bins[whole.at(-1)!]];
  const wholeOver = (period: number): number[] => {
    const asLongSweep = ((LONG_SWEEP + 1) * sampleRate) / (band[1] - band[0]);
    return binsOf(powerOfTwoFrom(Math.max(period, asLongSweep)), sampleRate, band);
  };
  if (isThinning(select) && !keepsEchoes({ rig, frequencies: wholeOver(times) }, select)) {
    const frequencies = thinned(bins, rig, strong).map((f) => Number(bins[f].toPrecision(4)));
    const labels = frequencies.map((_, f) => frequencyLabel({ rig, frequencies }, f));
    const message = `These frequencies of the traces are used, since the pulse is strong there: ${labels.join(', ')}. Choose others with ${optionName('frequencies')}.`;
    warn(options, { code: 'chosen-frequencies', message });
    return frequencies;
  }
  const frequencies = wholeOver(periodFor(rig, band, times, sampleRate, options.delay));
  const { sources, receivers } = rigCounts(rig);
  checkDataCount({
    frequencies: frequencies.length,
    sources,
    receivers: offsetOf(options.rig) ? 1 : receivers,
  });
  return frequencies;
}

/** The pulse's whole band, or a few frequencies where a sweep would be thinned. Nothing unless `array` holds traces on a rig. */
export function frequenciesOfTraces(
  near: Neighbours,
  array: StoredArray,
  rig: Rig | undefined,
  options: Reading,
): number[] | undefined {
  const timing = timingOf(near, array, options);
  if (!timing || !rig) return undefined;
  const { select, band = {} } = options;
  if (Array.isArray(select)) return select;
  if (band.frequencies) return band.frequencies;
  const axes = traceAxes(near.catalog, array, options);
  const sources = Math.ceil(ENOUGH_TRACES / (array.shape[axes.indexOf('receiver')] ?? 1));
  const all = readShots(near.catalog, array, axes, sources).flatMap(({ traces }) => traces);
  const traces = spreadOver(all.length, ENOUGH_TRACES).map((i) => all[i]);
  return (band.frequencies = choose(near.catalog.name, traces, timing, rig, options));
}
