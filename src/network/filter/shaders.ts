// Runs a whole filter plan on WebGL.
import { elementCount } from '../../core/arrays.js';
import { drawTexels, joinedOffsets, type Texels, toTexels, viewOf } from '../gpu/draw.js';
import { gpuTable, type ShaderOp } from '../gpu/op.js';
import type * as tf from '../tf.js';
import { type FilterPlan, type Step, weightShapes } from './plan.js';
import {
  extentsOf,
  fromImage,
  type Image,
  imageGradient,
  multiply,
  type Product,
  refold,
  toImage,
  weightGradient,
} from './shader-steps.js';

const addend = (step: Step): number | undefined => ('plus' in step ? step.plus : undefined);

/** Each step's product, if it has one, and how many texels their weights take. */
function planProducts({ steps, images }: FilterPlan): [(Product | undefined)[], number] {
  let start = 0;
  const products = steps.map((step) => {
    const [kernelShape] = weightShapes(step, images);
    if (!kernelShape) return undefined;
    const [inputs, outputs] = kernelShape.slice(-2);
    const convolves = step.kind === 'convolve';
    const product = {
      reach: convolves ? 1 : 0,
      inputs,
      outputs,
      firstOutput: step.to === step.from ? inputs : 0,
      rectifyFrom: convolves ? step.rectifyFrom : inputs,
      start,
    };
    const { outputQuads, rowLength } = extentsOf(product);
    start += outputQuads * rowLength;
    return product;
  });
  return [products, start];
}

/** For each float of the products' weights, its place among the joined tensors, or −1 for padding. */
function weightPlaces(plan: FilterPlan): Float32Array {
  const [products, texels] = planProducts(plan);
  const shapes = plan.steps.map((step) => weightShapes(step, plan.images));
  const offsets = joinedOffsets(shapes.flat().map(elementCount));
  const places = new Float32Array(4 * texels).fill(-1);
  products.forEach((product, index) => {
    if (!product) return;
    const [kernel, bias] = offsets.splice(0, shapes[index].length);
    const { inputs, outputs, firstOutput, start } = product;
    const { taps, inputQuads, rowLength } = extentsOf(product);
    for (let output = 0; output < outputs; output++) {
      const channel = (firstOutput % 4) + output;
      const placeOf = (row: number): number =>
        4 * (start + (channel >> 2) * rowLength + row) + (channel % 4);
      for (let row = 0; row < taps * inputs; row++) {
        const padded = Math.floor(row / inputs) * 4 * inputQuads + (row % inputs);
        places[placeOf(padded)] = kernel + row * outputs + output;
      }
      if (bias !== undefined) places[placeOf(rowLength - 1)] = bias + output;
    }
  });
  return places;
}

/** Inputs: an image [batch, y, x, channels], then every step's weights. */
export function createFilterShaders(plan: FilterPlan): ShaderOp {
  const { steps, inputChannels } = plan;
  const [products, weightTexels] = planProducts(plan);
  const places = gpuTable(() => weightPlaces(plan));
  const last = steps[steps.length - 1].to;
  // Appending leaves the earlier channels as they were, so an image's last state serves every step.
  const multiplied = [...new Set(steps.filter((_, i) => products[i]).map(({ from }) => from))];

  const arrange = (tensors: tf.Tensor[]): Texels =>
    drawTexels({
      over: { texel: weightTexels },
      inputs: { places: places(), joined: toTexels(...tensors) },
      code: `
        ivec4 place = ivec4(places(texel));
        vec4 values = vec4(0);
        for (int lane = 0; lane < 4; lane++) if (place[lane] >= 0) values[lane] = scalar(joined, place[lane]);
        return values;`,
    });

  return ([input, ...tensors]) => {
    const shapeOf = (index: number) => ({ ...plan.images[index], batch: input.shape[0] });
    const imageIn = (all: Texels[], index: number): Image => ({
      ...shapeOf(index),
      texels: all[index],
    });
    const weights = arrange(tensors);
    const images = [toImage(toTexels(input), inputChannels, shapeOf(0))];
    steps.forEach((step, i) => {
      const [from, to, product] = [imageIn(images, step.from), shapeOf(step.to), products[i]];
      // Only a step that appends finds its target made.
      const base = images[addend(step) ?? step.to];
      const result = product ? multiply(product, weights, from, to, base) : refold(from, to, base);
      images[step.to]?.dispose();
      images[step.to] = result;
    });

    function backward(outputGradient: Texels, [weights, ...kept]: Texels[]): tf.Tensor[] {
      const [values, gradients]: Texels[][] = [[], []];
      multiplied.forEach((index, i) => (values[index] = kept[i]));
      gradients[last] = toImage(outputGradient, plan.images[last].channels, shapeOf(last));
      const byWeights: tf.Tensor[] = [];
      for (let i = steps.length - 1; i >= 0; i--) {
        const [step, product, plus] = [steps[i], products[i], addend(steps[i])];
        const [from, to] = [imageIn(values, step.from), imageIn(gradients, step.to)];
        const base = gradients[step.from];
        if (product) {
          const flat = weightGradient(product, from, to);
          const shapes = weightShapes(step, plan.images);
          byWeights.unshift(
            ...shapes.map((shape, k) => viewOf(flat, k * elementCount(shapes[0]), shape)),
          );
        }
        gradients[step.from] = product
          ? imageGradient(product, weights, from, to, base)
          : refold(to, shapeOf(step.from), base);
        base?.dispose();
        if (plus === undefined) to.texels.dispose();
        else gradients[plus] = to.texels;
      }
      return [fromImage(imageIn(gradients, 0), inputChannels), ...byWeights];
    }

    return {
      output: fromImage(imageIn(images, last), plan.images[last].channels),
      kept: [weights, ...multiplied.map((index) => images[index])],
      backward,
    };
  };
}
