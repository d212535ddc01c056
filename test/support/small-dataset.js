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

/** The samples on which the checkpoints in test/fixtures were made. */
export function fixtureSamples() {
  const [eta, data] = ['eta', 'data'].map((name) => (i) => Math.sin(i * name.length + 0.5));
  return Array.from({ length: 4 }, (_, s) => ({
    medium: { size: 16, eta: Float32Array.from({ length: 256 }, (_, i) => eta(i + s)) },
    measurement: {
      frequencies: [1],
      angles: 8,
      radius: Infinity,
      data: Float32Array.from({ length: 128 }, (_, i) => data(i + s)),
    },
  }));
}
