// The butterfly factorization beside the dense product, which runs on the same SIMD tiles.
import { compress } from '../../src/butterfly/compress.js';
import { createFactorProduct } from '../../src/butterfly/product.js';
import { relativeDistance } from '../../src/core/metrics.js';
import { createRandom } from '../../src/core/random.js';
import { fastest } from '../timing.js';

const SIZES = [32, 64, 128, 256, 512, 1024, 2048, 4096];
const RANK = 8;
const LEAF_SIZE = 8;
const PANEL = 8;
const LARGEST_TWO_SIDED = 512;

function randomValues(length) {
  const random = createRandom('butterfly bench');
  return Float32Array.from({ length }, () => random.uniform(-0.5, 0.5));
}

/** Rows of K = exp(−iωρ cos t) at the highest default frequency for the size. */
function kernelRows(size) {
  return (row) => {
    const step = (Math.PI / 8) * Math.cos((2 * Math.PI * row) / size);
    const values = new Float64Array(2 * size);
    for (let column = 0; column < size; column++) {
      values[2 * column] = Math.cos(step * column);
      values[2 * column + 1] = -Math.sin(step * column);
    }
    return values;
  };
}

/** The whole matrix as one factor, in contiguous panels as wide as the tile. */
function denseFactor(size, readRow) {
  const weights = new Float32Array(2 * size * size);
  for (let row = 0; row < size; row++) {
    readRow(row).forEach((value, i) => {
      const panel = Math.floor(i / (2 * PANEL));
      weights[2 * PANEL * (panel * size + row) + (i % (2 * PANEL))] = value;
    });
  }
  return { parents: 1, children: size / PANEL, blocks: 1, inputs: size, outputs: PANEL, weights };
}

/** Repeats short calls, which the clock could not resolve. */
async function microseconds(work, repeats) {
  const repeated = () => {
    for (let i = 0; i < repeats; i++) work();
  };
  return (1000 * (await fastest(repeated, { seconds: 0.3 }))) / repeats;
}

async function compareWithDense(size) {
  const readRow = kernelRows(size);
  const tree = { rows: size, columns: size, levels: Math.log2(size / LEAF_SIZE) };
  const start = performance.now();
  const { factors } = compress(tree, readRow, { rank: RANK });
  const factoring = (performance.now() - start) / 1000;
  const butterfly = await createFactorProduct(factors);
  const dense = await createFactorProduct([denseFactor(size, readRow)]);
  const vector = randomValues(2 * size);
  const repeats = Math.ceil((1024 / size) ** 2);
  const time = await microseconds(() => butterfly.applyAdjoint(vector), repeats);
  const denseTime = await microseconds(() => dense.applyAdjoint(vector), repeats);
  const bytes = factors.reduce((sum, { weights }) => sum + weights.byteLength, 0);
  const scale = size * Math.log2(size);
  let twoSided = '';
  if (size <= LARGEST_TWO_SIDED) {
    const matrix = randomValues(2 * size * size);
    twoSided =
      (await microseconds(() => dense.applyTwoSided(matrix), 1)) /
      (await microseconds(() => butterfly.applyTwoSided(matrix), 1));
  }
  return {
    N: size,
    error: relativeDistance(butterfly.applyAdjoint(vector), dense.applyAdjoint(vector)),
    'factoring (s)': factoring,
    kB: Math.round(bytes / 1000),
    'dense kB': Math.round((8 * size * size) / 1000),
    'bytes / N log₂ N': bytes / scale,
    µs: time,
    'dense µs': denseTime,
    'ns / N log₂ N': (1000 * time) / scale,
    'speed-up': denseTime / time,
    'speed-up of K* Λ K': twoSided,
  };
}

export default async function measure() {
  const rows = [];
  for (const size of SIZES) rows.push(await compareWithDense(size));
  const crossover = rows[rows.findLastIndex((row) => row['speed-up'] <= 1) + 1]?.N;
  const verdict = crossover ? `wins from N = ${crossover}` : 'does not win';
  return [{ title: `One product K* y, rank ${RANK}: the butterfly ${verdict}`, rows }];
}
