// One frequency's chain of layers, U, G…G, M, the ResNet, H…H and V, and its weights.
import { compress } from '../../butterfly/compress.js';
import type { Factor } from '../../butterfly/kernels.js';
import { factorShapes, levelRanks, switchLevel, type Tree } from '../../butterfly/tree.js';
import type { Parameter } from '../architecture.js';
import { uniform, zeros } from '../initializers.js';
import type { KernelRows } from './kernel-rows.js';
import { nodesOf, outputRows, type LayerStep } from './plan.js';

export interface ChainStep extends LayerStep {
  /** The name of its parameter. */
  factor: string;
  /** Of a residual step: the name of their parameter, or their fixed value. */
  gates?: string | number;
}

export interface Chain {
  steps: ChainStep[];
  parameters: Parameter[];
}

export interface ChainOptions {
  name: string;
  tree: Tree;
  rank: number;
  resnetDepth: number;
  fixedGate?: number;
  /** The chain starts as this kernel's factorization. */
  kernel: KernelRows;
  /** Multiplies the learning rate of those factors. */
  rate?: number;
}

/** Without gates to close, the ResNet starts this small beside Glorot's, so that it spares the computed factors. */
const UNGATED_START = 0.3;

/** The layer wants V's columns one after the other, because each makes one entry of the diagonal. */
function byColumn({ inputs, outputs, weights }: Factor): Float32Array {
  return weights.map((_, index) => {
    const entry = (index >> 1) % (inputs * outputs);
    const source = (entry % inputs) * outputs + Math.floor(entry / inputs);
    return weights[index + 2 * (source - entry)];
  });
}

function factorShape(step: LayerStep): number[] {
  return [nodesOf(step) * step.blocks, step.inputs, step.outputs, 2];
}

export function butterflyChain(options: ChainOptions): Chain {
  const { name, tree, rank, resnetDepth, fixedGate, kernel, rate } = options;
  let computed: Factor[] | undefined;
  const factors = (): Factor[] => (computed ??= compress(tree, kernel, { rank }).factors);
  const shapes = factorShapes(tree, levelRanks(tree, rank));
  const [middle, last] = [switchLevel(tree.levels) + 1, shapes.length - 1];
  const steps: ChainStep[] = [];
  const parameters: Parameter[] = [];

  function addResidual(step: LayerStep, depth: number): void {
    const [factor, gates] = ['mix', 'gates'].map((part) => `${name}/resnet${depth}/${part}`);
    steps.push({ ...step, residual: true, factor, gates: fixedGate ?? gates });
    // Glorot's start for each block, as the real matrix of twice its size.
    const variance =
      (fixedGate === undefined ? 1 : UNGATED_START ** 2) / (step.inputs + step.outputs);
    parameters.push(uniform(factor, factorShape(step), variance));
    if (fixedGate === undefined) parameters.push(zeros(gates, [outputRows(step)]));
  }

  shapes.forEach((shape, i) => {
    const step = i === last ? { ...shape, children: shape.outputs, outputs: 1 } : shape;
    const letter =
      { 0: 'U', [middle]: 'M', [last]: 'V' }[i] ?? (i < middle ? `G${i}` : `H${i - 1}`);
    const initialize = () => (i === last ? byColumn(factors()[i]) : factors()[i].weights.slice());
    const factor = `${name}/${letter}`;
    steps.push({ ...step, factor });
    parameters.push({ name: factor, shape: factorShape(step), initialize, rate });
    for (let depth = 0; i === middle && depth < resnetDepth; depth++) addResidual(step, depth);
  });
  return { steps, parameters };
}
