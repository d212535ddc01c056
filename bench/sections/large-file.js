// Writes a 6 GB dataset, then reads all of it in order and at random, as training does. Each format runs
// in a process of its own, so that the peak memory is its alone. EQUISCATTER_LARGE_GB sets the size.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createRandom } from '../../src/core/random.js';
import { createDatasetWriter, openDataset } from '../../src/node/files/index.js';
import { runNode } from '../command.js';

const SIZE = 80;
const FREQUENCIES = [2.5, 5, 10];
const DATA_NUMBERS = 2 * FREQUENCIES.length * SIZE ** 2;
const SAMPLE_BYTES = 4 * (DATA_NUMBERS + SIZE ** 2);
const MEMORY_LIMIT_MB = 2000;
const SCRIPT = fileURLToPath(import.meta.url);

async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

async function write(path, count) {
  const [data, eta] = [DATA_NUMBERS, SIZE ** 2].map((length) =>
    Float32Array.from({ length }, (_, i) => Math.sin(i)),
  );
  const measurement = { frequencies: FREQUENCIES, angles: SIZE, radius: Infinity, data };
  const writer = await createDatasetWriter(path, { count });
  for (let index = 0; index < count; index++) {
    // Marks at both ends show a sample that lands in the wrong place.
    eta[0] = data[DATA_NUMBERS - 1] = index;
    writer.append({ measurement, medium: { size: SIZE, eta } });
  }
  await writer.finish();
}

async function read(path, order) {
  const dataset = await openDataset(path);
  for (const index of order) {
    const { measurement, medium } = dataset.read(index);
    if (medium.eta[0] !== index || measurement.data.at(-1) !== index) {
      throw new Error(`Sample ${index} of ${path} came back changed.`);
    }
  }
  dataset.close();
}

async function measureFile(path, count) {
  const order = Array.from({ length: count }, (_, index) => index);
  const writing = await seconds(() => write(path, count));
  const inOrder = await seconds(() => read(path, order));
  const atRandom = await seconds(() => read(path, createRandom('large-file').shuffle(order)));
  return {
    samples: count,
    'file (GB)': fs.statSync(path).size / 1e9,
    'write (s)': writing,
    'read in order (ms a sample)': (1000 * inOrder) / count,
    'read at random (ms a sample)': (1000 * atRandom) / count,
  };
}

function inOwnProcess(format, count) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'equiscatter-large-'));
  // Ctrl-C reaches the child too, whose failure then leads to the removal below.
  const outlive = () => {};
  process.on('SIGINT', outlive);
  try {
    const args = ['--import', 'tsx', SCRIPT, join(folder, `large.${format}`), String(count)];
    const { stdout, megabytes } = runNode(args);
    return { format, ...JSON.parse(stdout), 'peak memory (MB)': megabytes };
  } finally {
    fs.rmSync(folder, { recursive: true });
    process.off('SIGINT', outlive);
  }
}

export default async function measure() {
  const count = Math.ceil((1e9 * Number(process.env.EQUISCATTER_LARGE_GB ?? 6)) / SAMPLE_BYTES);
  const rows = [];
  for (const format of ['h5', 'npz']) {
    rows.push(inOwnProcess(format, count));
    const peak = rows.at(-1)['peak memory (MB)'];
    if (peak > MEMORY_LIMIT_MB)
      throw new Error(`A large .${format} file took ${peak} MB of memory.`);
  }
  return [{ title: 'A large dataset (size 80, three frequencies), written and read back', rows }];
}

if (process.argv[1] === SCRIPT) {
  console.log(JSON.stringify(await measureFile(process.argv[2], Number(process.argv[3]))));
}
