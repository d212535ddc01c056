// The shaders of the butterfly layer. Its matrices are [node, row, column, pair], where a texel holds the
// complex values of two neighbouring lanes, and a lane is one shift of one sample.
import { elementCount } from '../../core/arrays.js';
import { drawTensor, drawTexels, type Texels } from '../gpu/draw.js';
import type * as tf from '../tf.js';
import {
  inputSide,
  type LayerPlan,
  type LayerStep,
  nodesOf,
  outputRows,
  outputSide,
} from './plan.js';

/** One step at work. Its factor starts at float `start` of `weights`, and its gates at `gates`. */
export interface Pass {
  step: LayerStep;
  folded: boolean;
  pairs: number;
  weights: Texels;
  start: number;
  gates: number;
}

/** A step multiplies twice, and swaps rows and columns each time. The first product has the parents' matrices. */
function productSizes({ step, folded, pairs, start }: Pass, first: boolean) {
  return {
    pairs,
    start,
    blocks: step.blocks,
    inputs: step.inputs,
    outputs: step.outputs,
    children: first ? step.children : 1,
    columns: first ? inputSide(step) : outputSide(step),
    conjugated: first && !folded,
  };
}

const FACTOR_FUNCTION = `
  vec2 factorAt(int node, int block, int i, int o) {
    int at = start + 2 * (((node * blocks + block) * inputs + i) * outputs + o);
    vec2 value = (at & 2) == 0 ? weights(at >> 2).xy : weights(at >> 2).zw;
    return conjugated == 1 ? conjugate(value) : value;
  }`;

/** The matrices Λ_j of every shift. A folded layer sums mirror-image angles, and keeps a block triangle. */
export function shiftedData(data: Texels, plan: LayerPlan, lanes: number): Texels {
  const [{ angles: n, folded }, side] = [plan, inputSide(plan.steps[0])];
  return drawTexels({
    over: { row: side, column: side, pair: Math.ceil(lanes / 2) },
    inputs: { data },
    sizes: { n, side, folded, lanes, block: plan.steps[0].inputs },
    functions: `
      vec2 datum(int lane, int source, int receiver) {
        int at = (lane / n * 2 * n + (source + lane) % n) * n + (receiver + lane) % n;
        return vec2(scalar(data, at), scalar(data, at + n * n));
      }
      vec2 mirrored(int lane, int row, int column) {
        return datum(lane, column, side + row) + datum(lane, column, side - 1 - row) +
          datum(lane, n - 1 - column, side + row) + datum(lane, n - 1 - column, side - 1 - row);
      }
      vec2 valueAt(int lane, int row, int column) {
        if (lane >= lanes) return vec2(0);
        if (folded == 0) return datum(lane, column, row);
        if (column / block < row / block) return vec2(0);
        return (column / block == row / block ? 0.5 : 1.0) * (mirrored(lane, row, column) + mirrored(lane, column, row));
      }`,
    code: 'return vec4(valueAt(2 * pair, row, column), valueAt(2 * pair + 1, row, column));',
  });
}

export function multiply(pass: Pass, first: boolean, matrices: Texels): Texels {
  const { step, pairs, weights } = pass;
  const sizes = productSizes(pass, first);
  return drawTexels({
    over: {
      node: nodesOf(step),
      column: sizes.columns,
      block: step.blocks,
      o: step.outputs,
      pair: pairs,
    },
    inputs: { weights, matrices },
    sizes,
    functions: FACTOR_FUNCTION,
    code: `
      int firstRow = (node / children * blocks + block) * inputs;
      vec4 sum = vec4(0);
      for (int i = 0; i < inputs; i++)
        sum += times(factorAt(node, block, i, o), matrices(((firstRow + i) * columns + column) * pairs + pair));
      return sum;`,
  });
}

/** `base` plus the gradient by the matrices of `multiply`. */
export function multiplyBack(pass: Pass, first: boolean, gradient: Texels, base?: Texels): Texels {
  const { step, pairs, weights } = pass;
  const sizes = productSizes(pass, first);
  return drawTexels({
    over: {
      parent: nodesOf(step) / sizes.children,
      block: step.blocks,
      i: step.inputs,
      column: sizes.columns,
      pair: pairs,
    },
    inputs: { weights, gradient, base: base ?? gradient },
    sizes: { ...sizes, hasBase: !!base },
    functions: FACTOR_FUNCTION,
    code: `
      int row = (parent * blocks + block) * inputs + i;
      vec4 sum = hasBase == 1 ? base((row * columns + column) * pairs + pair) : vec4(0);
      for (int node = parent * children; node < (parent + 1) * children; node++) {
        int at = ((node * columns + column) * blocks + block) * outputs;
        for (int o = 0; o < outputs; o++)
          sum += times(conjugate(factorAt(node, block, i, o)), gradient((at + o) * pairs + pair));
      }
      return sum;`,
  });
}

/** Sums `partial`, [value, pair], over its pairs. Each texel has `parts` floats, and is freed. */
function sumPairs(partial: Texels, pairs: number, parts: number, shape: number[]): tf.Tensor {
  const values = elementCount(shape) / parts;
  const sum = drawTensor(
    {
      over: { value: values, part: parts },
      inputs: { partial },
      sizes: { pairs },
      code: `
        vec4 sum = vec4(0);
        for (int pair = 0; pair < pairs; pair++) sum += partial(value * pairs + pair);
        return sum[part];`,
    },
    shape,
  );
  partial.dispose();
  return sum;
}

/** The gradient by the factor, from the input of each of the two products and the gradient by its output. */
export function factorGradient(
  { step, folded, pairs }: Pass,
  inputs: Record<'before' | 'between' | 'byBetween' | 'byAfter', Texels>,
): tf.Tensor {
  const { blocks, children, outputs } = step;
  const partial = drawTexels({
    over: { node: nodesOf(step), block: blocks, i: step.inputs, o: outputs, pair: pairs },
    inputs,
    sizes: { pairs, folded, blocks, children, outputs, inputs: step.inputs },
    functions: `
      vec2 inner(vec4 a, vec4 b) { return vec2(dot(a, b), dot(a, vec4(b.y, -b.x, b.w, -b.z))); }`,
    code: `
      int wide = blocks * inputs, narrow = blocks * outputs, row = block * inputs + i, result = block * outputs + o;
      vec2 sum = vec2(0);
      for (int column = 0; column < wide; column++)
        sum += inner(
          before(((node / children * wide + row) * wide + column) * pairs + pair),
          byBetween(((node * wide + column) * narrow + result) * pairs + pair));
      if (folded == 0) sum = conjugate(sum);
      for (int column = 0; column < narrow; column++)
        sum += inner(
          between(((node * wide + row) * narrow + column) * pairs + pair),
          byAfter(((node * narrow + column) * narrow + result) * pairs + pair));
      return vec4(sum, 0, 0);`,
  });
  return sumPairs(partial, pairs, 2, [nodesOf(step) * blocks, step.inputs, outputs, 2]);
}

/** Forwards, `values` + gate · relu(branch). Backwards, the gradient by the branch from that by the sum. */
export function gate(pass: Pass, branch: Texels, values: Texels, forwards: boolean): Texels {
  const { step, pairs, weights, gates } = pass;
  const rowLength = outputSide(step) * pairs;
  return drawTexels({
    over: { row: outputRows(step), i: rowLength },
    inputs: { weights, branch, values },
    sizes: { gates, rowLength, forwards },
    code: `
      vec4 own = branch(row * rowLength + i), other = values(row * rowLength + i);
      vec4 opening = scalar(weights, gates + row) * vec4(greaterThan(own, vec4(0)));
      return forwards == 1 ? other + opening * own : opening * other;`,
  });
}

export function gateGradient({ step, pairs }: Pass, branch: Texels, gradient: Texels): tf.Tensor {
  const partial = drawTexels({
    over: { row: outputRows(step), pair: pairs },
    inputs: { branch, gradient },
    sizes: { pairs, columns: outputSide(step) },
    code: `
      float sum = 0.0;
      for (int column = 0; column < columns; column++) {
        int at = (row * columns + column) * pairs + pair;
        sum += dot(max(branch(at), 0.0), gradient(at));
      }
      return vec4(sum);`,
  });
  return sumPairs(partial, pairs, 1, [outputRows(step)]);
}
