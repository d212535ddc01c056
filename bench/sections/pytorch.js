// Our training step and inference beside PyTorch's, on the same weights and one core each.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { relativeDistance } from '../../src/core/metrics.js';
import {
  paperGrid,
  resamplingEntries,
  resamplingTable,
} from '../../src/network/equivariant/polar-grid.js';
import { filterPlan } from '../../src/network/filter/designs.js';
import { networkInput } from '../../src/network/input.js';
import { modelToFile } from '../../src/network/model-file.js';
import { encodeTensors } from '../../src/network/safetensors.js';
import { median } from '../../src/numerics/vectors.js';
import { timeNetwork } from '../network-timing.js';
import { runPeer } from '../peer.js';
import { triangleSamples } from '../samples.js';

/** The two sides take turns, since a shared host's speed drifts. */
const ROUNDS = 5;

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

async function compare(name, options, batchSize) {
  const samples = await triangleSamples(batchSize);
  const folder = mkdtempSync(join(tmpdir(), 'equiscatter-bench-'));
  try {
    const path = join(folder, 'network.safetensors');
    const rounds = [];
    while (rounds.length < ROUNDS) {
      const ours = await timeNetwork(samples, options, { batchSize });
      writeFileSync(path, peerFile(ours.model, samples));
      const peer = runPeer('networks.py', [path]);
      const answer = peer.output.map((value) => value * ours.model.config.scales.eta);
      const difference = relativeDistance(ours.eta, answer);
      if (!(difference < 1e-4)) throw new Error(`${name}: PyTorch's answer is ${difference} off.`);
      rounds.push({ ours, peer, difference });
    }
    return ['training', 'inference'].map((work) => {
      const ratios = rounds.map(({ ours, peer }) => peer[work] / ours[work]);
      return {
        network: name,
        work,
        'ours, ms': median(rounds.map(({ ours }) => ours[work])),
        [`PyTorch ${rounds[0].peer.version}, ms`]: median(rounds.map(({ peer }) => peer[work])),
        'median ratio': median(ratios),
        range: [Math.min, Math.max].map((pick) => pick(...ratios).toFixed(2)).join(' to '),
        'outputs differ by': rounds[0].difference.toExponential(0),
      };
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export default async function measure() {
  const rows = [
    ...(await compare("paper's preset; PyTorch runs it as written", { preset: 'paper' }, 16)),
    ...(await compare('default; PyTorch runs our O(n³) algorithm', {}, 8)),
  ];
  return [{ title: 'Networks beside PyTorch: size 80, per sample, one core', rows }];
}
