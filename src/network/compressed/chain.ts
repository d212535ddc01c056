// One frequency's chain of layers, U, G…G, M, the ResNet, H…H and V, and its weights.
import type { Factor } from '../../butterfly/kernels.js';
import { factorShapes, levelRanks, switchLevel, type Tree } from '../../butterfly/tree.js';
import type { Parameter, Weights } from '../architecture.js';
import { uniform } from '../initializers.js';
import * as tf from '../tf.js';
import { nodesOf, outputRows, type LayerStep } from './layer-kernel.js';

export interface Chain {
  steps: LayerStep[];
  parameters: Parameter[];
  /** The tensors that the layer takes, in its order. */
  inputs(weights: Weights): tf.Tensor[];
}

export interface ChainOptions {
  name: string;
  tree: Tree;
  rank: number;
  resnetDepth: number;
  fixedGate?: number;
  /** Starts the chain from these factors with its ResNet closed; without them it starts from noise. */
  factors?: () => Factor[];
}

/** Computed factors need only small corrections, and each step's errors add up along the chain. */
const COMPUTED_RATE = 0.05;

/** The layer wants V's columns one after the other, because each makes one entry of the diagonal. */
function byColumn({ inputs, outputs, weights }: Factor): Float32Array {
  return weights.map((_, index) => {
    const entry = (index >> 1) % (inputs * outputs);
    const source = (entry % inputs) * outputs + Math.floor(entry / inputs);
    return weights[index + 2 * (source - entry)];
  });
}

/** Glorot's start for each block, as the real matrix of twice its size. */
function randomFactor(name: string, step: LayerStep, outputs = step.outputs): Parameter {
  const shape = [nodesOf(step) * step.blocks, step.inputs, step.outputs, 2];
  return uniform(name, shape, 1 / (step.inputs + outputs));
}

export function butterflyChain(options: ChainOptions): Chain {
  const { name, tree, rank, resnetDepth, fixedGate, factors } = options;
  const shapes = factorShapes(tree, levelRanks(tree, rank));
  const [middle, last] = [switchLevel(tree.levels) + 1, shapes.length - 1];
  const steps: LayerStep[] = [];
  const parameters: Parameter[] = [];
  const inputs: ((weights: Weights) => tf.Tensor)[] = [];

  function addParameter(parameter: Parameter): void {
    parameters.push(parameter);
    inputs.push((weights) => weights[parameter.name]);
  }

  function addResidual(step: LayerStep, depth: number): void {
    const shape = [outputRows(step)];
    steps.push({ ...step, residual: true });
    addParameter(randomFactor(`${name}/resnet${depth}/mix`, step));
    if (fixedGate !== undefined) return void inputs.push(() => tf.fill(shape, fixedGate));
    addParameter({
      name: `${name}/resnet${depth}/gates`,
      shape,
      initialize: () => new Float32Array(shape[0]).fill(factors ? 0 : 1),
    });
  }

  shapes.forEach((shape, i) => {
    const step = i === last ? { ...shape, children: shape.outputs, outputs: 1 } : shape;
    const letter =
      { 0: 'U', [middle]: 'M', [last]: 'V' }[i] ?? (i < middle ? `G${i}` : `H${i - 1}`);
    const parameter = randomFactor(`${name}/${letter}`, step, shape.outputs);
    if (factors) {
      parameter.initialize = () =>
        i === last ? byColumn(factors()[i]) : factors()[i].weights.slice();
      parameter.rate = COMPUTED_RATE;
    }
    steps.push(step);
    addParameter(parameter);
    for (let depth = 0; i === middle && depth < resnetDepth; depth++) addResidual(step, depth);
  });
  return { steps, parameters, inputs: (weights) => inputs.map((input) => input(weights)) };
}
