// The compressed equivariant network: a butterfly back-projection, then the shared filter.
import { checkRank, chooseLevels } from '../../butterfly/tree.js';
import { checkInteger } from '../../core/checks.js';
import type { OnePassNetwork } from '../architecture.js';
import { equivariantNetwork } from '../equivariant/index.js';
import { paperGrid } from '../equivariant/polar-grid.js';
import type { Projection } from '../equivariant/projection.js';
import { configureFilter, formerFilter } from '../filter/index.js';
import type { ModelConfig, ModelOptions, Problem } from '../types.js';
import { chooseRanks, foldedProjection, foldedGrid } from './folded-projection.js';
import { paperButterflyProjection } from './paper-projection.js';
import type { ButterflySettings, CompressedSettings } from './settings.js';

const PAPER_RANK = 3;
const DEFAULT_RESNET_DEPTH = 2;
/** With the switch itself, 18 blocks: the depth at which the paper's layers have its 73,210 weights. */
const PAPER_RESNET_DEPTH = 17;
/** Makes up for what the weighting takes from the data. */
const PAPER_GAIN = 4;
const MAX_RESNET_DEPTH = 32;

function configureButterfly(problem: Problem, options: ModelOptions): ButterflySettings {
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

export function projectionOf(config: ModelConfig<CompressedSettings>): Projection {
  return (config.preset === 'paper' ? paperButterflyProjection : foldedProjection)(
    config,
    config.settings.butterfly,
  );
}

export const compressed: OnePassNetwork<CompressedSettings> = {
  options: ['width', 'levels', 'leafSize', 'rank', 'resnetDepth'],

  configure: (problem, options) => ({
    butterfly: configureButterfly(problem, options),
    filter: configureFilter(options),
  }),

  formerSettings: ({ butterfly, filter }, { resnetDepth = DEFAULT_RESNET_DEPTH }) => ({
    butterfly: { ...butterfly, resnetDepth, fixedGate: undefined, gain: undefined },
    filter: formerFilter(filter),
  }),

  ...equivariantNetwork(projectionOf),
};
