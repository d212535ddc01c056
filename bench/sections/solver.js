// Shepp-Logan samples beside SciPy's SuperLU, which gets the same matrix and is tried in several settings.
import { relativeDistance } from '../../src/core/metrics.js';
import { createGrid } from '../../src/forward/operator.js';
import { resolveSetup } from '../../src/forward/setup.js';
import { Solver } from '../../src/forward/solver.js';
import { createMedium } from '../../src/media/index.js';
import { simdBuild } from '../../src/wasm/load.js';
import { runSuperlu } from '../superlu.js';
import { fastest } from '../timing.js';

const SIZE = 80;
const SAMPLES = 4;
const AGREEMENT = 2e-3;

async function runLibrary(setup, media, build) {
  const solver = new Solver(await createGrid(SIZE, build));
  const data = media.flatMap((medium) => [...solver.simulate(setup, medium).data]);
  let total = 0;
  for (const medium of media) {
    total += await fastest(() => solver.simulate(setup, medium), { seconds: 0.5 });
  }
  return { settings: `${build} SIMD`, ms: total / media.length, data };
}

export default async function measure() {
  const setup = resolveSetup(SIZE, {});
  const media = Array.from({ length: SAMPLES }, (_, index) =>
    createMedium('shepp-logan', { size: SIZE, index }),
  );
  const peers = await runSuperlu('superlu.py', {
    size: SIZE,
    omegas: setup.frequencies.map((frequency) => 2 * Math.PI * frequency),
    media,
    angles: setup.angles,
    repeats: 2,
  });
  const best = Math.min(...peers.map(({ ms }) => ms));
  const row = (solver, { settings, ms, data }) => {
    const distance = relativeDistance(data, peers[0].data);
    if (!(distance <= AGREEMENT)) throw new Error(`${solver} (${settings}) is off by ${distance}.`);
    return {
      solver,
      settings,
      'ms a sample': ms,
      '× best SuperLU': best / ms,
      '× default SuperLU': peers[0].ms / ms,
      'distance from default SuperLU': distance.toExponential(1),
    };
  };
  const rows = peers.map((result) => row('SuperLU', result));
  for (const build of new Set(['plain', simdBuild()])) {
    rows.push(row('equiscatter', await runLibrary(setup, media, build)));
  }
  const title = `Simulating a Shepp-Logan sample on one core: size ${SIZE}, 3 frequencies, ${SIZE} sources`;
  return [{ title, rows }];
}
