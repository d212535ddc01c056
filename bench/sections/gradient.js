// One gradient of FWI for an ultrasound scanner, beside SuperLU and MUMPS.
import { relativeDistance } from '../../src/core/metrics.js';
import { Chain } from '../../src/forward/chain/index.js';
import { sourceRanges } from '../../src/forward/engines/batched/index.js';
import { createGrid } from '../../src/forward/operator.js';
import { toUnitRigs } from '../../src/forward/rig.js';
import { addScaled, dot, median } from '../../src/numerics/vectors.js';
import { builds } from '../builds.js';
import { withCommand } from '../command.js';
import { frequencyFor, gradientProblem, phantom, scannerRig } from '../scanner.js';
import { runSparsePeer } from '../sparse-peers.js';

const SCANNER = { size: 512, antennas: 256 };
const AGREEMENT = 0.01;
/** The contestants take turns, since a shared host's speed drifts. */
const ROUNDS = 3;

const unit = (vector) => {
  const norm = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / norm);
};

async function timePeers({ size, antennas }) {
  const medium = phantom(size);
  const [rig] = toUnitRigs({ rig: scannerRig(antennas), frequencies: [frequencyFor(size)] }, size);
  const solution = new Chain(await createGrid(size), rig).at({ eta: [[1, 0]] }, medium.eta);
  const gradient = new Float64Array(size ** 2);
  for (const range of sourceRanges(antennas, size))
    addScaled(
      gradient,
      1,
      solution.gradient(range, (data) => data),
    );
  const problem = { size, omegas: [rig.omega], media: [medium], positions: rig.sources.positions };
  const peers = [];
  for (const solver of ['SuperLU', 'MUMPS']) {
    const peer = await runSparsePeer('gradient.py', { ...problem, solver });
    const distance = relativeDistance(unit(peer.gradient), unit(gradient));
    if (!(distance <= AGREEMENT)) throw new Error(`${solver}'s gradient is off by ${distance}.`);
    peers.push({ version: solver, workers: 1, seconds: peer.seconds });
  }
  return peers;
}

const medians = (runs) =>
  Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]));

/** Amdahl's law, where `separate` is what this machine's second core can give at all. */
function scalingOf(one, two, pairSeconds) {
  const [gain, separate] = [one.seconds / two.seconds, (2 * one.seconds) / pairSeconds];
  const serial = Math.max(0, (separate / gain - 1) / (separate - 1));
  return {
    'gain of two workers': gain,
    'gain of two separate runs': separate,
    'memory of two over one': two.megabytes / one.megabytes,
    'serial share': serial,
    'implied gain of 16': 1 / (serial + (1 - serial) / 16),
  };
}

export default () =>
  withCommand(async ({ path }) => {
    const peers = await timePeers(SCANNER);
    const { time, timePair } = await gradientProblem(path('problem'), SCANNER);
    const [fastest, ...others] = builds();
    const all = [
      ...[1, 2].map((workers) => ({ build: fastest, workers })),
      ...others.map((build) => ({ build, workers: 1 })),
    ];
    const [rounds, pairs] = [[], []];
    while (rounds.length < ROUNDS) {
      rounds.push(all.map(time));
      pairs.push(await timePair());
    }
    const results = all.map((one, i) => ({ ...one, ...medians(rounds.map((round) => round[i])) }));
    const scaling = scalingOf(results[0], results[1], median(pairs));
    const best = Math.min(...peers.map(({ seconds }) => seconds));
    const rows = [...peers, ...results].map(
      ({ build, version = build, workers, seconds, misfitSeconds, megabytes = '' }) => ({
        version,
        workers,
        seconds,
        '× the best peer': best / seconds,
        'createMisfit over FWI': misfitSeconds ? misfitSeconds / seconds : '',
        'peak memory (MB)': megabytes,
      }),
    );
    return [
      { title: `One gradient: ${SCANNER.antennas} antennas, size ${SCANNER.size}`, rows },
      { title: 'How it scales', rows: [scaling] },
    ];
  });
