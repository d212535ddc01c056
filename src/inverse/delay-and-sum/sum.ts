// The envelope of the summed echoes. A few pairs at a time are taken to time, so memory does not grow with their number.
import { chunks, roundUp } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { bandOf } from '../../core/geometry.js';
import { breathe } from '../../core/task.js';
import type { RigMeasurement, TaskOptions } from '../../core/types.js';
import { speedOf } from '../../measurement/echoes.js';
import { polar } from '../../numerics/complex.js';
import { dot } from '../../numerics/vectors.js';
import binaries from '../../wasm/generated/echo.js';
import type { Exports } from '../../wasm/kernel.js';
import { instantiate } from '../../wasm/load.js';
import { MatrixProducts } from '../../wasm/matrix-products.js';
import { pairsOf } from './pairs.js';

/** Of the highest frequency. Linear interpolation then loses at most 8% of it. */
const SAMPLES_PER_PERIOD = 8;
const PAIRS_AT_ONCE = 256;
/** As in assembly/echo. */
const [TILE, FINER] = [16, 4];
/** Frequencies times samples, at 16 bytes each. */
const MOST_TERMS = 2 ** 25;

/**
 * The ramp of filtered back-projection, which narrows each echo's skirts. A band's sharp ends would ring, so its spectrum
 * is first kept below a Hann window. A pulse's lies below that already.
 */
function filterOf(measurement: RigMeasurement): number[] {
  const { frequencies } = measurement;
  const levels = frequencies.map((_, f) => {
    const band = bandOf(measurement, f);
    return Math.sqrt(dot(band, band));
  });
  const [low, high] = [Math.min, Math.max].map((pick) => frequencies.reduce((a, b) => pick(a, b)));
  const step = (high - low) / frequencies.length || 1;
  const hann = frequencies.map(
    (frequency) => Math.sin((Math.PI * (frequency - low + step)) / (high - low + 2 * step)) ** 2,
  );
  const height = levels.reduce((most, level, f) => Math.max(most, level * hann[f]), 0);
  return levels.map(
    (level, f) => level && (frequencies[f] / high) * Math.min(1 / height, hann[f] / level),
  );
}

/** The real matrix from [frequency, re/im] to [time, re/im]. `cycles` are those of one sample. */
function toTime(cycles: number[], weights: number[], length: number): Float32Array {
  if (cycles.length * length > MOST_TERMS)
    throw new InputError(
      'too-large',
      `${cycles.length} frequencies at the ${length} times that the domain spans are more than the limit of ${MOST_TERMS} terms. Check the rig's speed and units, or take a smaller domain.`,
    );
  const matrix = new Float32Array(4 * cycles.length * length);
  cycles.forEach((cycle, f) => {
    const [turnRe, turnIm] = polar(1, -2 * Math.PI * cycle);
    let [re, im] = [weights[f], 0];
    for (let at = 4 * f * length, end = at + 2 * length; at < end; at += 2) {
      matrix[at] = matrix[at + 2 * length + 1] = re;
      matrix[at + 1] = im;
      matrix[at + 2 * length] = -im;
      const next = re * turnRe - im * turnIm;
      im = re * turnIm + im * turnRe;
      re = next;
    }
  });
  return matrix;
}

/** [y, x], on a scale that depends only on the magnitudes of the data. */
export async function sumEchoes(
  measurement: RigMeasurement,
  size: number,
  { signal, onProgress }: TaskOptions,
): Promise<Float32Array> {
  const { rig, frequencies, data } = measurement;
  const sampleRate = SAMPLES_PER_PERIOD * frequencies.reduce((a, b) => Math.max(a, b));
  const perLength = sampleRate / speedOf(rig, frequencies);
  const side = (rig.domain?.side ?? 1) * perLength;
  const reach = side / Math.SQRT2;
  const length = Math.ceil(4 * reach) + 2;
  const cycles = frequencies.map((frequency) => frequency / sampleRate);
  const matrix = toTime(cycles, filterOf(measurement), length);
  const { antennas, pairs } = pairsOf(measurement);
  const stride = data.length / frequencies.length;

  /** [pair, frequency, re/im], with time counted from where the kernel's traces start. */
  function spectraOf(batch: typeof pairs): Float32Array {
    const spectra = new Float32Array(2 * batch.length * cycles.length);
    batch.forEach(({ ends: [a, b], readings }, pair) => {
      const start = perLength * (antennas[a].path + antennas[b].path) - 2 * reach;
      for (let f = 0, at = 2 * pair * cycles.length; f < cycles.length; f++, at += 2) {
        const phase = -2 * Math.PI * ((cycles[f] * start) % 1);
        const cos = Math.cos(phase);
        const sin = Math.sin(phase);
        for (const reading of readings) {
          const from = f * stride + 2 * reading;
          spectra[at] += data[from] * cos - data[from + 1] * sin;
          spectra[at + 1] += data[from] * sin + data[from + 1] * cos;
        }
      }
    });
    return spectra;
  }

  const products = await MatrixProducts.create();
  const { kernels, arena } = await instantiate<Exports<'addEchoes' | 'refine'>>(binaries);
  try {
    const padded = roundUp(size, TILE);
    const image = arena.zeros(2 * padded ** 2);
    // The kernel takes two pairs at a time.
    const silent = pairs.length % 2 ? [{ ends: pairs.at(-1)!.ends, readings: [] }] : [];
    const batches = chunks([...pairs, ...silent], PAIRS_AT_ONCE);
    for (const [done, batch] of batches.entries()) {
      await breathe(signal);
      const used = [...new Set(batch.flatMap(({ ends }) => ends))];
      const records = used.flatMap((index) => {
        const { bearing, distance } = antennas[index];
        return [...bearing, 1 / Math.max(perLength * distance, 1e-3)];
      });
      const ends = batch.flatMap((pair) => pair.ends.map((index) => used.indexOf(index)));
      const traces = products.multiply(spectraOf(batch), matrix, 2 * cycles.length);
      arena.scoped(() => {
        const fine = arena.allocate(FINER * traces.byteLength);
        kernels.refine(arena.put(traces), batch.length * length, fine);
        kernels.addEchoes(
          ...[size, side / (size - 1), reach],
          ...[arena.put(Float32Array.from(records)), used.length],
          ...[arena.put(Int32Array.from(ends)), batch.length],
          ...[fine, length],
          ...[arena.allocate(4 * TILE ** 2 * used.length), image],
        );
      });
      onProgress?.({ stage: 'delay-and-sum', done: done + 1, total: batches.length });
    }
    const tiles = arena.f32(image, 2 * padded ** 2);
    return new Float32Array(size ** 2).map((_, node) => {
      const [x, y] = [node % size, Math.floor(node / size)];
      const corner = 2 * ((y - (y % TILE)) * padded + (x - (x % TILE)) * TILE);
      const at = corner + 2 * ((y % TILE) * TILE + (x % TILE));
      return Math.sqrt(tiles[at] ** 2 + tiles[at + 1] ** 2);
    });
  } finally {
    products.release();
    arena.release();
  }
}
