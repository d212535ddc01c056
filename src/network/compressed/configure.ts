import { checkRank, chooseLevels } from '../../butterfly/tree.js';
import { checkInteger } from '../../core/checks.js';
import { paperGrid } from '../equivariant/polar-grid.js';
import type { ModelOptions, Problem } from '../types.js';
import { chooseRanks, foldedGrid } from './folded-design.js';
import type { ButterflySettings } from './settings.js';

const PAPER_RANK = 3;
export const DEFAULT_RESNET_DEPTH = 2;
/** With the switch itself, 18 blocks: the depth at which the paper's layers have its 73,210 weights. */
const PAPER_RESNET_DEPTH = 17;
/** Makes up for what the weighting takes from the data. */
const PAPER_GAIN = 4;
const MAX_RESNET_DEPTH = 32;

export function configureButterfly(problem: Problem, options: ModelOptions): ButterflySettings {
  const { angles, frequencies } = problem;
  const levels = chooseLevels({ angles }, options);
  const paper = options.preset === 'paper';
  const { resnetDepth = paper ? PAPER_RESNET_DEPTH : DEFAULT_RESNET_DEPTH } = options;
  checkInteger('resnetDepth', resnetDepth, 0, MAX_RESNET_DEPTH);
  if (paper) {
    const { rank = PAPER_RANK } = options;
    checkRank({ rows: angles, columns: angles, levels }, rank);
    const ranks = frequencies.map(() => rank);
    // Each rectified branch adds to the mean, so together they must weigh no more than the trunk.
    const fixedGate = 1 / Math.max(1, resnetDepth);
    return { levels, ranks, resnetDepth, grid: paperGrid(angles), fixedGate, gain: PAPER_GAIN };
  }
  const grid = foldedGrid(problem, levels);
  return { levels, ranks: chooseRanks(problem, grid, levels, options.rank), resnetDepth, grid };
}
