// Shepp-Logan samples beside SuperLU and MUMPS, which get the same matrix and are tried in several settings.
import { relativeDistance } from '../../src/core/metrics.js';
import { createGrid } from '../../src/forward/operator.js';
import { resolveSetup } from '../../src/forward/setup.js';
import { Solver } from '../../src/forward/solver.js';
import { createMedium } from '../../src/media/index.js';
import { simdBuild } from '../../src/wasm/load.js';
import { RELEASE, releasedRoot } from '../release.js';
import { runSparsePeer } from '../sparse-peers.js';
import { fastest } from '../timing.js';

const SIZE = 80;
const SAMPLES = 4;
const AGREEMENT = 2e-3;

async function timed(settings, simulate, media) {
  const data = media.flatMap((medium) => [...simulate(medium).data]);
  let total = 0;
  for (const medium of media) total += await fastest(() => simulate(medium), { seconds: 0.5 });
  return { settings, ms: total / media.length, data };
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
  const row = (solver, { settings, ms, data }) => {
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
  const rows = peers.map((result) => row(result.solver, result));
  const released = await (
    await import(`${releasedRoot()}/dist/index.js`)
  ).createSimulator({ size: SIZE });
  rows.push(row(RELEASE, await timed(`${simdBuild()} SIMD`, released.simulate, media)));
  for (const build of new Set(['plain', simdBuild()])) {
    const solver = new Solver(await createGrid(SIZE, build));
    rows.push(
      row(
        'equiscatter',
        await timed(`${build} SIMD`, (medium) => solver.simulate(setup, medium), media),
      ),
    );
  }
  const title = `Simulating a Shepp-Logan sample on one core: size ${SIZE}, 3 frequencies, ${SIZE} sources`;
  return [{ title, rows }];
}
