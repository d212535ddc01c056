// node iteration-timing.js ROOT PROBLEM WORKERS: prints the seconds of FWI's fastest iteration, which is one gradient.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { deserialize } from 'node:v8';

const [root, problem, workers] = process.argv.slice(2);
const load = (file) => import(pathToFileURL(`${root}/dist/${file}`));
const { measurement, initial, iterations } = deserialize(readFileSync(problem));
const stamps = [];
const options = {
  initial,
  iterations,
  onWarning() {},
  onProgress({ stage, done }) {
    if (stage === 'waveform inversion') stamps[done] ??= performance.now();
  },
};
if (workers === '1') {
  await (await load('index.js')).invertWaveform(measurement, options);
} else {
  const pool = await (await load('node/worker-client.js')).createWorkerPool({ workers: +workers });
  await pool.reconstructAll([{ measurement }], { ...options, method: 'fwi', trust: false }).next();
  await pool.close();
}
const gaps = stamps.slice(1).map((time, i) => time - stamps[i]);
if (gaps.filter(Boolean).length < iterations) throw new Error('The inversion stopped early.');
console.log(Math.min(...gaps) / 1000);
