// The paper's compressed back-projection: the real part of diag(K* Λ_j K) at the data's own angles. It starts
// from the computed factors of K: from the paper's random start it learns several times more slowly.
import { presetWeight } from '../equivariant/weighting.js';
import type { Problem } from '../types.js';
import { butterflyChain } from './chain.js';
import { kernelRows } from './kernel-rows.js';
import type { ButterflyDesign, ButterflySettings } from './settings.js';

export function paperButterflyDesign(
  { angles, frequencies }: Problem,
  settings: ButterflySettings,
): ButterflyDesign {
  const { grid, levels, ranks, resnetDepth, fixedGate } = settings;
  const tree = { rows: angles, columns: grid.radii, levels };
  // This gain takes data of unit variance to an image of about that.
  const gain = 2 / angles;
  const angleOf = (row: number): number => (2 * Math.PI * row) / angles;
  const chains = ranks.map((rank, f) =>
    butterflyChain({
      name: `butterfly/${f}`,
      tree,
      rank,
      resnetDepth,
      fixedGate,
      kernel: kernelRows(grid, frequencies[f], gain, angleOf),
    }),
  );
  return {
    grid,
    channels: chains.length,
    parameters: chains.flatMap(({ parameters }) => parameters),
    weighting: presetWeight(angles, settings.gain),
    chains,
  };
}
