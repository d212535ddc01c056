// Real time traces as the complex data of some frequencies. The traces are read in slabs, and never held whole.
import { elementCount } from '../../core/arrays.js';
import { polar } from '../../numerics/complex.js';
import { bytesOf } from '../bytes/pack.js';
import type { Named } from '../bytes/source.js';
import { builtArray } from '../arrays/computed.js';
import type { Numbers } from '../arrays/elements.js';
import type { Slab, StoredArray } from '../arrays/stored.js';
import { checkLimit, MAX_SAMPLE_NUMBERS } from '../limits.js';
import { gateWeights, type Timing } from './gate.js';
import type { Profile } from './late-echo.js';
import { badReadOption } from './options.js';

const SLAB_NUMBERS = 2 ** 22;

/** The axes from the slowest in memory to the fastest. */
function slowestFirst({ shape, columnMajor }: StoredArray): number[] {
  return columnMajor ? [...shape.keys()].reverse() : [...shape.keys()];
}

/** Slabs along the slowest axis that gives small ones, so that each is a few long runs of the file. */
export function* slabsOf(file: Named, array: StoredArray): Generator<Slab> {
  const { shape } = array;
  const perIndex = (axis: number): number => elementCount(shape) / shape[axis];
  const longest = shape.indexOf(Math.max(...shape));
  const axis = slowestFirst(array).find((axis) => perIndex(axis) <= SLAB_NUMBERS) ?? longest;
  checkLimit(
    `${file.name}: the count of numbers in one slab of "${array.name}"`,
    perIndex(axis),
    MAX_SAMPLE_NUMBERS,
  );
  // A compressed chunk is expanded whole, so a slab takes all of it if it can.
  const grain = array.grain(axis) * perIndex(axis) <= MAX_SAMPLE_NUMBERS ? array.grain(axis) : 1;
  const step = grain * Math.max(1, Math.floor(SLAB_NUMBERS / (grain * perIndex(axis))));
  for (let start = 0; start < shape[axis]; start += step)
    yield { axis, start, count: Math.min(step, shape[axis] - start) };
}

/** It is taken from the differences of successive samples, so that an offset or a slow drift does not count. */
export function profileOf(
  file: Named,
  array: StoredArray,
  timeAxis: number,
  { sampleRate }: Timing,
): Profile {
  const order = slowestFirst(array);
  const energy = new Float64Array(array.shape[timeAxis]);
  for (const slab of slabsOf(file, array)) {
    const values = array.read(slab);
    const shape = array.shape.with(slab.axis, slab.count);
    const width = elementCount(order.slice(order.indexOf(timeAxis) + 1).map((axis) => shape[axis]));
    const [first, times] = [slab.axis === timeAxis ? slab.start : 0, shape[timeAxis]];
    for (let block = 0; block < values.length; block += times * width)
      for (let t = 1, at = block + width; t < times; t++)
        for (const end = at + width; at < end; at++)
          energy[first + t] += (values[at] - values[at - width]) ** 2;
  }
  return { energy, sampleRate };
}

/** sums[i] += Σ_t values[t, i] · kernel[t], with `width` traces side by side, and the last two complex. */
function accumulate(
  values: Numbers,
  kernel: Float64Array,
  width: number,
  sums: Float64Array,
): void {
  if (width === 1) {
    let [re, im] = [0, 0];
    for (let t = 0; t < values.length; t++) {
      re += values[t] * kernel[2 * t];
      im += values[t] * kernel[2 * t + 1];
    }
    sums[0] += re;
    sums[1] += im;
    return;
  }
  for (let t = 0, at = 0; at < values.length; t++) {
    for (let i = 0; i < 2 * width; i += 2, at++) {
      sums[i] += values[at] * kernel[2 * t];
      sums[i + 1] += values[at] * kernel[2 * t + 1];
    }
  }
}

/**
 * weights · exp(+iωt) dt, [time, re/im], less the multiple of the weights that makes its sum zero.
 * That takes each trace's mean out, which would leak into every frequency between the Fourier bins.
 */
function kernelOf(frequency: number, sampleRate: number, weights: Float64Array): Float64Array {
  const waves = Array.from(weights, (_, t) =>
    polar(1 / sampleRate, (2 * Math.PI * frequency * t) / sampleRate),
  );
  const span = weights.reduce((sum, weight) => sum + weight);
  const means = [0, 1].map(
    (part) => waves.reduce((sum, wave, t) => sum + weights[t] * wave[part], 0) / span,
  );
  return new Float64Array(2 * weights.length).map(
    (_, i) => weights[i >> 1] * (waves[i >> 1][i & 1] - means[i & 1]),
  );
}

/** ∫ (trace − its mean) exp(+iωt) dt within the gate, which is the amplitude of exp(−iωt). The frequency axis takes the time axis's place. */
export function spectrumOf(
  file: Named,
  array: StoredArray,
  timeAxis: number,
  timing: Timing,
  frequencies: number[],
): StoredArray {
  const { sampleRate } = timing;
  const aliased = frequencies.find((frequency) => frequency >= sampleRate / 2);
  if (aliased)
    throw badReadOption(
      'frequencies',
      `${aliased} is not below half the sample rate of ${sampleRate}`,
    );
  const weights = gateWeights(array.shape[timeAxis], timing);
  const shape = array.shape.with(timeAxis, frequencies.length);
  const order = slowestFirst(array);
  const timeRank = order.indexOf(timeAxis);

  /** Where a flat index over the slab's `axes` stands among those of the whole array. */
  function placer(
    axes: number[],
    { axis, start, count }: Slab,
  ): [length: number, place: (index: number) => number] {
    const extents = axes.map((one) => shape[one]);
    const rank = axes.indexOf(axis);
    if (rank < 0) return [elementCount(extents), (index) => index];
    const inner = elementCount(extents.slice(rank + 1));
    const place = (index: number): number =>
      (Math.floor(index / (count * inner)) * shape[axis] + start) * inner +
      (index % (count * inner));
    return [elementCount(extents.with(rank, count)), place];
  }

  function transform(): Uint8Array {
    const spectrum = new Float64Array(2 * elementCount(shape));
    const fullWidth = elementCount(order.slice(timeRank + 1).map((axis) => shape[axis]));
    const kernels = frequencies.map((frequency) => kernelOf(frequency, sampleRate, weights));
    for (const slab of slabsOf(file, array)) {
      const values = array.read(slab);
      const [first, times] =
        slab.axis === timeAxis ? [slab.start, slab.count] : [0, array.shape[timeAxis]];
      const [blocks, placeBlock] = placer(order.slice(0, timeRank), slab);
      const [width, placeTrace] = placer(order.slice(timeRank + 1), slab);
      const sums = new Float64Array(2 * width);
      kernels.forEach((whole, f) => {
        const kernel = whole.subarray(2 * first, 2 * (first + times));
        for (let block = 0; block < blocks; block++) {
          accumulate(
            values.subarray(block * times * width, (block + 1) * times * width),
            kernel,
            width,
            sums.fill(0),
          );
          const row = (placeBlock(block) * frequencies.length + f) * fullWidth;
          for (let i = 0; i < 2 * width; i++)
            spectrum[2 * (row + placeTrace(i >> 1)) + (i & 1)] += sums[i];
        }
      });
    }
    return bytesOf(spectrum);
  }

  const element = { kind: 'float', bytes: 8, littleEndian: true } as const;
  return builtArray(
    file,
    { name: array.name, shape, complex: true, columnMajor: array.columnMajor, element },
    transform,
  );
}
