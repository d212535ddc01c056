// Real time traces as the complex data of some frequencies. The traces are read in slabs, and never held whole.
import { elementCount } from '../../core/arrays.js';
import type { Shots } from '../../core/shots.js';
import { spreadOver } from '../../numerics/vectors.js';
import { bytesOf } from '../bytes/pack.js';
import type { Named } from '../bytes/source.js';
import { builtArray } from '../arrays/computed.js';
import type { Slab, StoredArray } from '../arrays/stored.js';
import { checkLimit, MAX_SAMPLE_NUMBERS } from '../limits.js';
import { gateWeights, type Timing } from './gate.js';
import type { Profile } from './late-echo.js';
import { badReadOption } from './options.js';
import { traceTransform } from './trace-transform.js';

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

/** The traces of at most `sources` sources of the first sample. */
export function readShots(
  file: Named,
  array: StoredArray,
  axes: string[],
  sources: number,
): Shots['shots'] {
  const extentOf = (name: string): number => array.shape[axes.indexOf(name)] ?? 1;
  const [receivers, times] = [extentOf('receiver'), extentOf('time')];
  const shots = spreadOver(extentOf('source'), sources).map((source) => ({
    source,
    traces: Array.from({ length: receivers }, () => new Float32Array(times)),
  }));
  for (const slab of slabsOf(file, array)) {
    const shape = array.shape.with(slab.axis, slab.count);
    const [sample, source, receiver, time] = ['sample', 'source', 'receiver', 'time'].map(
      (name) => {
        const axis = axes.indexOf(name);
        const [first, count] = axis === slab.axis ? [slab.start, slab.count] : [0, extentOf(name)];
        const faster = array.columnMajor ? shape.slice(0, axis) : shape.slice(axis + 1);
        return { first, count, stride: elementCount(faster) };
      },
    );
    const held = shots.filter(
      (shot) => shot.source >= source.first && shot.source < source.first + source.count,
    );
    if (sample.first > 0 || held.length === 0) continue;
    const values = array.read(slab);
    for (const shot of held) {
      for (let r = 0; r < receiver.count; r++) {
        const start = (shot.source - source.first) * source.stride + r * receiver.stride;
        const trace = shot.traces[receiver.first + r];
        for (let t = 0; t < time.count; t++)
          trace[time.first + t] = values[start + t * time.stride];
      }
    }
  }
  return shots;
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
    const spectrum = new Float32Array(2 * elementCount(shape));
    const fullWidth = elementCount(order.slice(timeRank + 1).map((axis) => shape[axis]));
    const amplitudesOf = traceTransform(frequencies, sampleRate, weights);
    for (const slab of slabsOf(file, array)) {
      const values = array.read(slab);
      const [first, times] =
        slab.axis === timeAxis ? [slab.start, slab.count] : [0, array.shape[timeAxis]];
      const [blocks, placeBlock] = placer(order.slice(0, timeRank), slab);
      const [width, placeTrace] = placer(order.slice(timeRank + 1), slab);
      const trace = new Float64Array(times);
      for (let block = 0; block < blocks; block++) {
        for (let i = 0; i < width; i++) {
          for (let t = 0, at = block * times * width + i; t < times; t++, at += width)
            trace[t] = values[at];
          const amplitudes = amplitudesOf(trace, first);
          let at = 2 * (placeBlock(block) * frequencies.length * fullWidth + placeTrace(i));
          for (let f = 0; f < amplitudes.length; f += 2, at += 2 * fullWidth) {
            spectrum[at] += amplitudes[f];
            spectrum[at + 1] += amplitudes[f + 1];
          }
        }
      }
    }
    return bytesOf(spectrum);
  }

  const element = { kind: 'float', bytes: 4, littleEndian: true } as const;
  return builtArray(
    file,
    { name: array.name, shape, complex: true, columnMajor: array.columnMajor, element },
    transform,
  );
}
