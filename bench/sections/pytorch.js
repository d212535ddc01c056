// Our training step and inference beside PyTorch's, on the same weights and one core each.
import { relativeDistance } from '../../src/core/metrics.js';
import { median } from '../../src/numerics/vectors.js';
import { builds } from '../builds.js';
import { ROOT, runProgram, withCommand } from '../command.js';
import { runPeer } from '../peer.js';

/** The sides take turns, since a shared host's speed drifts. */
const ROUNDS = 3;

const compare = (name, options, batchSize) =>
  withCommand(({ path }) => {
    const file = path('network.safetensors');
    const args = [
      '--import',
      'tsx',
      'bench/network-run.js',
      JSON.stringify(options),
      batchSize,
      file,
    ];
    const rounds = Array.from({ length: ROUNDS }, () => {
      const ours = builds().map((build) => JSON.parse(runProgram(args, build, ROOT).stdout));
      const peer = runPeer('networks.py', [file]);
      const difference = relativeDistance(ours.at(-1).output, peer.output);
      if (!(difference < 1e-4)) throw new Error(`${name}: PyTorch's answer is ${difference} off.`);
      return { ours, peer, difference };
    });
    return ['training', 'inference'].flatMap((work) =>
      builds().map((build, i) => {
        const ratios = rounds.map(({ ours, peer }) => peer[work] / ours[i][work]);
        return {
          network: name,
          work,
          build,
          'ours, ms': median(rounds.map(({ ours }) => ours[i][work])),
          [`PyTorch ${rounds[0].peer.version}, ms`]: median(rounds.map(({ peer }) => peer[work])),
          'median ratio': median(ratios),
          range: [Math.min, Math.max].map((pick) => pick(...ratios).toFixed(2)).join(' to '),
          'outputs differ by': rounds[0].difference.toExponential(0),
        };
      }),
    );
  });

export default async function measure() {
  const rows = [
    ...(await compare("paper's preset; PyTorch runs it as written", { preset: 'paper' }, 16)),
    ...(await compare('default; PyTorch runs our O(n³) algorithm', {}, 8)),
  ];
  return [{ title: 'Networks beside PyTorch: size 80, per sample, one core', rows }];
}
