// node network-run.js OPTIONS BATCH FILE: prints a network's times and its first answer, and writes what PyTorch needs to FILE.
import { writeFileSync } from 'node:fs';
import {
  paperGrid,
  resamplingEntries,
  resamplingTable,
} from '../src/network/equivariant/polar-grid.js';
import { filterPlan } from '../src/network/filter/designs.js';
import { networkInput } from '../src/network/input.js';
import { modelToFile } from '../src/network/model-file.js';
import { encodeTensors } from '../src/network/safetensors.js';
import { timeNetwork } from './network-timing.js';
import { triangleSamples } from './samples.js';

function peerFile(model, samples) {
  const { config } = model;
  const { size, angles, settings, preset } = config;
  const table = resamplingTable(preset ? paperGrid(angles) : settings.projection.grid, size);
  const entries = [...resamplingEntries(table)];
  const column = (i) => ({ shape: [entries.length], values: entries.map((entry) => entry[i]) });
  const batch = (shape, read) => ({
    shape: [samples.length, ...shape],
    values: samples.flatMap((sample) => [...read(sample)]),
  });
  const { metadata, tensors } = modelToFile(model);
  const plan = JSON.stringify(filterPlan(settings.filter, size, preset ? 3 : 6));
  const extra = {
    rows: column(0),
    columns: column(1),
    values: column(2),
    data: batch([6, angles, angles], ({ measurement }) => networkInput(config, measurement)),
    target: batch([size * size], ({ medium }) => medium.eta),
  };
  const header = { ...metadata, plan, nodes: String(table.nodeCount) };
  return encodeTensors({ metadata: header, tensors: { ...tensors, ...extra } }, 'F32');
}

/** The optimizer's first nine steps cost more than later ones, and V8 is still compiling. */
const STEPS = 14;

const [options, batchSize, path] = process.argv.slice(2);
const samples = await triangleSamples(+batchSize);
const { model, eta, ...times } = await timeNetwork(samples, JSON.parse(options), {
  batchSize: +batchSize,
  steps: STEPS,
});
writeFileSync(path, peerFile(model, samples));
console.log(
  JSON.stringify({ ...times, output: [...eta].map((value) => value / model.config.scales.eta) }),
);
