import { createSimulator } from '../src/forward/index.js';
import { createMedium } from '../src/media/index.js';

/** Simulated triangles, with the default acquisition for the size. */
export async function triangleSamples(count, size = 80) {
  const simulator = await createSimulator({ size });
  return Array.from({ length: count }, (_, index) => {
    const medium = createMedium('triangles-5', { size, seed: 1, index });
    return { medium, measurement: simulator.simulate(medium) };
  });
}
