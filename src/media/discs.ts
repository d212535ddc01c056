// Uniform discs, the usual targets of a laboratory.
import type { Random } from '../core/random.js';
import type { Medium } from '../core/types.js';
import { nodePosition, pointInDisc, SUPPORT_RADIUS } from './grid.js';
import type { Range, Ranges } from './ranges.js';

const RADII: Range = [0.06, 0.26];
const DEFAULT_CONTRAST: Range = [0.1, 1];

/** Smaller discs cover larger ones, so they often become inclusions. A node takes the share of its cell that is covered. */
export function drawDiscs(
  size: number,
  random: Random,
  { contrastRange = DEFAULT_CONTRAST, absorptionRange }: Ranges,
): Pick<Medium, 'eta' | 'etaImag'> {
  const [eta, etaImag] = [new Float32Array(size * size), new Float32Array(size * size)];
  const radii = Array.from({ length: random.integer(1, 4) }, () => random.uniform(...RADII));
  for (const radius of radii.sort((a, b) => b - a)) {
    const [centreX, centreY] = pointInDisc(SUPPORT_RADIUS - 0.02 - radius, random);
    const contrast = random.uniform(...contrastRange);
    const absorption = random.uniform(...(absorptionRange ?? [0, 0]));
    for (let node = 0; node < eta.length; node++) {
      const [x, y] = [nodePosition(node % size, size), nodePosition(Math.floor(node / size), size)];
      const depth = (radius - Math.hypot(x - centreX, y - centreY)) * (size - 1);
      const share = Math.max(0, Math.min(1, 0.5 + depth));
      eta[node] += share * (contrast - eta[node]);
      etaImag[node] += share * (absorption - etaImag[node]);
    }
  }
  return { eta, ...(absorptionRange && { etaImag }) };
}
