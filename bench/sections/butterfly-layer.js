// The butterfly layer of the compressed model beside the bare tile.
import { defaultFrequencies } from '../../src/core/geometry.js';
import { createRandom } from '../../src/core/random.js';
import { butterflyChain } from '../../src/network/compressed/chain.js';
import { compressed } from '../../src/network/compressed/index.js';
import { kernelRows } from '../../src/network/compressed/kernel-rows.js';
import { createLayerKernel } from '../../src/network/compressed/layer-kernel.js';
import { nodesOf } from '../../src/network/compressed/plan.js';
import { peakRate } from '../peak.js';
import { fastest } from '../timing.js';

const ANGLES = 80;
/** As in one shard of a training step. */
const BATCH = 2;

/** Operations of the block products alone, for one shift: eight to a complex multiply-add. */
function countOperations({ steps, folded }) {
  const products = steps.map((step) => {
    const pairs = folded ? (step.blocks * (step.blocks + 1)) / 2 : step.blocks ** 2;
    const shared = 8 * nodesOf(step) * pairs * step.inputs * step.outputs;
    return { left: shared * step.inputs, right: shared * step.outputs };
  });
  const forward = products.reduce((sum, { left, right }) => sum + left + right, 0);
  // Each product has two gradients, but the data need none.
  return { forward, training: 3 * forward - products[0].left };
}

/** The layer of the highest frequency, which costs the most. */
async function measureLayer(preset) {
  const problem = { size: ANGLES, angles: ANGLES, frequencies: defaultFrequencies(ANGLES) };
  const { levels, ranks, resnetDepth, grid } = compressed.configure(problem, { preset }).butterfly;
  const folded = preset !== 'paper';
  const tree = {
    rows: folded ? ANGLES / 2 : ANGLES,
    columns: grid.radii,
    levels: folded ? levels - 1 : levels,
  };
  const { steps, parameters } = butterflyChain({
    name: 'bench',
    tree,
    rank: ranks.at(-1),
    resnetDepth,
    kernel: kernelRows(grid, problem.frequencies.at(-1), 1, (row) => (Math.PI * row) / tree.rows),
  });
  const plan = { angles: ANGLES, folded, steps };
  const kernel = await createLayerKernel(plan);
  const random = createRandom('butterfly bench');
  const data = Float32Array.from({ length: 2 * BATCH * ANGLES ** 2 }, () => random.normal());
  const inputs = [data, ...parameters.map(({ initialize }) => initialize(random))];
  const gradients = inputs.map((values) => values.slice());
  const output = new Float32Array(2 * BATCH * ANGLES * grid.radii);
  const work = {
    forward: () => kernel(false).forward(inputs, output),
    training: () =>
      kernel(true).backward(inputs, output, gradients, kernel(true).forward(inputs, output)),
  };
  const rows = [];
  for (const [pass, operations] of Object.entries(countOperations(plan))) {
    const peak = await peakRate();
    const milliseconds = (await fastest(work[pass])) / BATCH;
    const rate = (ANGLES * operations) / milliseconds / 1e6;
    rows.push({
      layer: preset ?? 'default',
      pass: pass === 'forward' ? pass : 'forward and gradients',
      'ms for 80 shifts': milliseconds,
      'GFLOP/s': rate,
      'bare tile': peak,
      '% of the tile': (100 * rate) / peak,
    });
  }
  return rows;
}

export default async function measure() {
  const rows = [...(await measureLayer()), ...(await measureLayer('paper'))];
  return [{ title: 'The butterfly layer, counting only its block products', rows }];
}
