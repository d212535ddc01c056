// A problem that is inverted, or learnt, in seconds.
import { simulate } from '../../src/forward/index.js';
import { createMedium } from '../../src/media/index.js';

const RING = {
  sources: { kind: 'line', count: 10, radius: 1 },
  receivers: 'sources',
  domain: { side: 1 },
};

/** Strong discs. The other options are those of the medium. */
export async function smallSample({ frequencies = [1, 2], ...options } = {}) {
  const medium = createMedium('discs', { size: 16, seed: 3, contrastRange: [0.8, 1], ...options });
  return { medium, measurement: await simulate(medium, { rig: RING, frequencies }) };
}
