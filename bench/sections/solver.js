// Shepp-Logan samples beside SuperLU and MUMPS, which get the same matrix and are tried in several settings.
import { relativeDistance } from '../../src/core/metrics.js';
import { createGrid } from '../../src/forward/operator.js';
import { resolveSetup } from '../../src/forward/setup.js';
import { Solver } from '../../src/forward/solver.js';
import { createMedium } from '../../src/media/index.js';
import { mean } from '../../src/numerics/vectors.js';
import { simdBuild } from '../../src/wasm/load.js';
import { RELEASE, releasedRoot } from '../release.js';
import { runSparsePeer } from '../sparse-peers.js';
import { fastest } from '../timing.js';

const SIZE = 80;
const SAMPLES = 4;
const ROUNDS = 10;
const AGREEMENT = 2e-3;

/** The `simulators` take turns, since a shared host's speed drifts. */
async function timeInTurns(simulators, media) {
  const best = simulators.map(() => media.map(() => Infinity));
  for (let round = 0; round < ROUNDS; round++)
    for (const [j, medium] of media.entries())
      for (const [i, { simulate }] of simulators.entries())
        best[i][j] = Math.min(best[i][j], await fastest(() => simulate(medium), { seconds: 0 }));
  return simulators.map(({ simulate, ...names }, i) => ({
    ...names,
    ms: mean(best[i]),
    data: media.flatMap((medium) => [...simulate(medium).data]),
  }));
}

export default async function measure() {
  const setup = resolveSetup(SIZE, {});
  const media = Array.from({ length: SAMPLES }, (_, index) =>
    createMedium('shepp-logan', { size: SIZE, index }),
  );
  const omegas = setup.frequencies.map((frequency) => 2 * Math.PI * frequency);
  const problem = { size: SIZE, omegas, media, angles: setup.angles, repeats: 3 };
  const peers = [];
  for (const [solver, script] of Object.entries({ SuperLU: 'superlu.py', MUMPS: 'schur.py' }))
    peers.push(...(await runSparsePeer(script, problem)).map((result) => ({ solver, ...result })));
  const best = Math.min(...peers.map(({ ms }) => ms));
  const row = ({ solver, settings, ms, data }) => {
    const distance = relativeDistance(data, peers[0].data);
    if (!(distance <= AGREEMENT)) throw new Error(`${solver} (${settings}) is off by ${distance}.`);
    return {
      solver,
      settings,
      'ms a sample': ms,
      '× the best peer': best / ms,
      'distance from default SuperLU': distance.toExponential(1),
    };
  };
  const release = await import(`${releasedRoot()}/dist/index.js`);
  const simulators = [
    {
      solver: RELEASE,
      settings: 'relaxed SIMD',
      ...(await release.createSimulator({ size: SIZE })),
    },
  ];
  for (const build of new Set(['plain', 'relaxed', simdBuild()])) {
    const solver = new Solver(await createGrid(SIZE, build));
    simulators.push({
      solver: 'equiscatter',
      settings: `${build} SIMD`,
      simulate: (medium) => solver.simulate(setup, medium),
    });
  }
  const rows = [...peers, ...(await timeInTurns(simulators, media))].map(row);
  const title = `Simulating a Shepp-Logan sample on one core: size ${SIZE}, 3 frequencies, ${SIZE} sources`;
  return [{ title, rows }];
}
