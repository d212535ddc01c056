// One gradient of FWI for an ultrasound scanner, beside the release and SciPy's SuperLU.
import { relativeDistance } from '../../src/core/metrics.js';
import { Chain } from '../../src/forward/chain/index.js';
import { sourceRanges } from '../../src/forward/engines/batched/index.js';
import { createGrid } from '../../src/forward/operator.js';
import { toUnitRigs } from '../../src/forward/rig.js';
import { addScaled, dot } from '../../src/numerics/vectors.js';
import { withCommand } from '../command.js';
import { contestants } from '../release.js';
import { frequencyFor, gradientProblem, phantom, scannerRig } from '../scanner.js';
import { runSuperlu } from '../superlu.js';

const SCANNER = { size: 512, antennas: 256 };
const AGREEMENT = 0.01;

const unit = (vector) => {
  const norm = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / norm);
};

async function superluSeconds({ size, antennas }) {
  const medium = phantom(size);
  const [rig] = toUnitRigs({ rig: scannerRig(antennas), frequencies: [frequencyFor(size)] }, size);
  const { positions } = rig.sources;
  const peer = await runSuperlu('superlu_gradient.py', {
    size,
    omegas: [rig.omega],
    media: [medium],
    positions,
  });
  const solution = new Chain(await createGrid(size), rig).at([[1, 0]], medium.eta);
  const gradient = new Float64Array(size ** 2);
  for (const range of sourceRanges(antennas, size))
    addScaled(
      gradient,
      1,
      solution.gradient(range, (data) => data),
    );
  const distance = relativeDistance(unit(peer.gradient), unit(gradient));
  if (!(distance <= AGREEMENT)) throw new Error(`SuperLU's gradient is off by ${distance}.`);
  return peer.seconds;
}

export default () =>
  withCommand(async ({ path }) => {
    const { time } = await gradientProblem(path('problem'), SCANNER);
    const results = contestants().map((one) => ({ ...one, ...time(one) }));
    const superlu = await superluSeconds(SCANNER);
    const rows = results.map(({ version, workers, seconds, misfitSeconds, megabytes }) => ({
      version,
      workers,
      seconds,
      '× the release': results[0].seconds / seconds,
      [`× SuperLU (${superlu.toFixed(1)} s)`]: superlu / seconds,
      'createMisfit over FWI': misfitSeconds ? misfitSeconds / seconds : '',
      'peak memory (MB)': megabytes,
    }));
    return [{ title: `One gradient: ${SCANNER.antennas} antennas, size ${SCANNER.size}`, rows }];
  });
