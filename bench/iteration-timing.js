// node iteration-timing.js ROOT PROBLEM WORKERS: prints the seconds of FWI's fastest iteration, which is one
// gradient, the peak memory until then, and the seconds of the fastest gradient from `createMisfit`.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { deserialize } from 'node:v8';
import { peakMegabytes } from './own-memory.js';
import { fastest } from './timing.js';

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
const pool =
  workers > 1 &&
  (await (await load('node/worker-client.js')).createWorkerPool({ workers: +workers }));
const library = pool || (await load('index.js'));
if (pool)
  await pool.reconstructAll([{ measurement }], { ...options, method: 'fwi', trust: false }).next();
else await library.invertWaveform(measurement, options);
const gaps = stamps.slice(1).map((time, i) => time - stamps[i]);
if (gaps.filter(Boolean).length < iterations) throw new Error('The inversion stopped early.');
const times = {
  seconds: Math.min(...gaps) / 1000,
  megabytes: peakMegabytes(),
};

if (library.createMisfit) {
  const misfit = await library.createMisfit(measurement, { size: initial.size });
  // As in the inversion, the medium changes: one may need float64 where the next does not.
  let factor = 1;
  function evaluate() {
    factor += 0.005;
    return misfit.evaluate({ ...initial, eta: initial.eta.map((value) => factor * value) });
  }
  times.misfitSeconds = (await fastest(evaluate, { atLeast: iterations })) / 1000;
  misfit.dispose();
}
if (pool) await pool.close();
console.log(JSON.stringify(times));
