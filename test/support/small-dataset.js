import { createSimulator } from '../../src/forward/index.js';
import { createMedium } from '../../src/media/index.js';

/** Simulated samples small enough to train on within a test. */
export async function smallDataset(count, { size = 16, seed = 1, ...acquisition } = {}) {
  const simulator = await createSimulator({ size, frequencies: [1, 2], ...acquisition });
  return Array.from({ length: count }, (_, index) => {
    const medium = createMedium('smooth', { size, seed, index });
    return { medium, measurement: simulator.simulate(medium, { onWarning() {} }) };
  });
}
