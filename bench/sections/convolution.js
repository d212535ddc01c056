// The convolution kernels beside the bare float32 tile.
import { elementCount } from '../../src/core/arrays.js';
import { createRandom } from '../../src/core/random.js';
import { createPlanKernel } from '../../src/network/filter/dense-stack.js';
import { filterPlan } from '../../src/network/filter/designs.js';
import { configureFilter } from '../../src/network/filter/index.js';
import { weightShapes } from '../../src/network/filter/plan.js';
import { peakRate } from '../peak.js';
import { fastest } from '../timing.js';

const [SIZE, BATCH] = [80, 2];
// F(4×4, 3×3) multiplies 36 times where the direct sum does 144 times.
const WINOGRAD_SHARE = 1 / 4;

async function measurePlan(name, plan, peak) {
  const random = createRandom('convolution bench');
  const fill = (shape) =>
    Float32Array.from({ length: elementCount(shape) }, () => random.uniform(-0.05, 0.05));
  const shapes = plan.steps.flatMap((step) => weightShapes(step, plan.images));
  const inputs = [[BATCH, SIZE, SIZE, plan.inputChannels], ...shapes].map(fill);
  const gradients = inputs.map((input) => input.slice());
  const [output, outputGradient] = [0, 1].map(() => fill([BATCH, SIZE, SIZE]));
  const flops = (convolutionShare) =>
    plan.steps.reduce((sum, step) => {
      const [kernel = [0]] = weightShapes(step, plan.images);
      const share = step.kind === 'convolve' ? convolutionShare : 1;
      return sum + 2 * BATCH * plan.images[step.from].size ** 2 * elementCount(kernel) * share;
    }, 0);

  const kernel = await createPlanKernel(plan);
  let ticket;
  const passes = [
    ['forward', 1, () => (ticket = kernel.forward(inputs, output))],
    ['both gradients', 2, () => kernel.backward(inputs, outputGradient, gradients, ticket)],
  ];
  const rows = [];
  for (const [pass, products, work] of passes) {
    const perSecond = products / (1e6 * (await fastest(work)));
    rows.push({
      filter: name,
      pass,
      'direct-sum GFLOP/s': flops(1) * perSecond,
      '% of tile': (100 * flops(1) * perSecond) / peak,
      "% of tile, Winograd's own products": (100 * flops(WINOGRAD_SHARE) * perSecond) / peak,
    });
  }
  return rows;
}

export default async function measure() {
  const peak = await peakRate();
  const rows = [
    ...(await measurePlan('default', filterPlan(configureFilter({}), SIZE, 6), peak)),
    ...(await measurePlan(
      'paper',
      filterPlan(configureFilter({ preset: 'paper' }), SIZE, 3),
      peak,
    )),
  ];
  return [{ title: `Convolutions beside the bare tile's ${peak.toFixed(1)} GFLOP/s`, rows }];
}
