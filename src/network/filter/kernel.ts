// Runs a whole filter plan on the SIMD kernels, keeping its activations in WebAssembly memory.
import binaries from '../../wasm/generated/convolution.js';
import { padToLanes } from '../../wasm/kernel.js';
import { instantiateOp } from '../../wasm/network-memory.js';
import type { FusedKernel } from '../ops/fused.js';
import {
  type ConvolutionKernels,
  createStepRunner,
  type Image,
  type StepRunner,
} from './kernel-steps.js';
import { type FilterPlan, weightShapes } from './plan.js';

/**
 * Inputs: an image [batch, y, x, channels], then every step's weights. The forward pass returns a
 * ticket; if another pass has since overwritten its activations, the backward pass redoes it.
 * Plans whose steps append go through createPlanKernel.
 */
export async function createFilterKernel(plan: FilterPlan): Promise<FusedKernel<number>> {
  const { kernels, arena } = await instantiateOp<ConvolutionKernels>(binaries);
  const { steps, inputChannels } = plan;
  const grows = (index: number): boolean =>
    steps.some(({ from, to }) => from === index && to === index);
  const empty = arena.allocate(0);
  let images: Image[] = [];
  let runners: StepRunner[] = [];
  let samples = 0;
  let ticket = 0;
  /** Until a gradient is asked for, a convolution writes over the result of an earlier one that is no longer read. */
  let keepsAll = false;

  const isConvolved = (index: number): boolean =>
    !grows(index) && steps.some(({ kind, to }) => kind === 'convolve' && to === index);
  const lastReader = (index: number): number =>
    steps.findLastIndex((step) => step.from === index || ('plus' in step && step.plus === index));

  function layOut(batch: number): void {
    samples = 0;
    arena.freeFrom(empty);
    let held: { index: number; values: number }[] = [];
    images = plan.images.map((spec, index) => {
      // A step with a window writes whole vectors from an unaligned channel, so it needs slack.
      const pixel = padToLanes(spec.channels + (grows(index) ? 3 : 0));
      const pixels = batch * (padToLanes(spec.size) + 2) ** 2;
      const reuses = !keepsAll && isConvolved(index);
      const spare = held.find(({ index: other }) => {
        const { size, channels } = plan.images[other];
        const writer = steps.findIndex(({ to }) => to === index);
        return (
          reuses && size === spec.size && channels === spec.channels && lastReader(other) < writer
        );
      });
      const values = spare?.values ?? arena.zeros(pixels * pixel);
      if (reuses) held = [...held.filter((one) => one !== spare), { index, values }];
      return { ...spec, pixel, pixels, values, gradient: 0 };
    });
    runners = steps.map((step) =>
      createStepRunner(step, { kernels, arena, samples: batch, images }),
    );
    samples = batch;
  }

  function clearGradients(): void {
    for (const image of images) image.gradient = 0;
    for (const step of steps) {
      images[step.from].gradient ||= arena.zeros(
        images[step.from].pixels * images[step.from].pixel,
      );
      const target = images[step.to];
      if ('plus' in step && step.plus !== undefined) target.gradient = images[step.plus].gradient;
      target.gradient ||= arena.zeros(target.pixels * target.pixel);
    }
  }

  function exchange(
    plain: Float32Array,
    image: Image,
    array: 'values' | 'gradient',
    inwards: boolean,
    firstChannel = 0,
  ): void {
    const { size, pixel } = image;
    const length = plain.length / (samples * size);
    const [channels, side] = [length / size, padToLanes(size) + 2];
    arena.scoped(() => {
      const pointer = arena.allocate(4 * length);
      const staged = arena.f32(pointer, length);
      for (let row = 0; row < samples * size; row++) {
        const y = Math.floor(row / size) * side + (row % size) + 1;
        const start = image[array] + 4 * ((y * side + 1) * pixel + firstChannel);
        if (inwards) {
          staged.set(plain.subarray(row * length, (row + 1) * length));
          kernels.copyRows(size, channels, pointer, channels, start, pixel, false);
        } else {
          kernels.copyRows(size, channels, start, pixel, pointer, channels, false);
          plain.set(staged, row * length);
        }
      }
    });
  }

  function bySteps(arrays: Float32Array[]): Float32Array[][] {
    let next = 0;
    return steps.map((step) => weightShapes(step, plan.images).map(() => arrays[next++]));
  }

  function run([input, ...weights]: Float32Array[]): number {
    const batch = input.length / (inputChannels * plan.images[0].size ** 2);
    if (batch !== samples) layOut(batch);
    // Steps with a window add to what is there.
    images.forEach(
      ({ values, pixels, pixel }, index) =>
        grows(index) && arena.f32(values, pixels * pixel).fill(0),
    );
    exchange(input, images[0], 'values', true);
    bySteps(weights).forEach((ofStep, i) => arena.scoped(() => runners[i].forward(ofStep)));
    return ++ticket;
  }

  const last = steps[steps.length - 1].to;
  return {
    forward(inputs, output) {
      run(inputs);
      exchange(output, images[last], 'values', false, plan.firstOutputChannel);
      return ticket;
    },
    backward(inputs, outputGradient, [inputGradient, ...weightGradients], forwardTicket) {
      if (!keepsAll) [keepsAll, samples] = [true, 0];
      if (forwardTicket !== ticket || samples === 0) run(inputs);
      arena.scoped(() => {
        clearGradients();
        exchange(outputGradient, images[last], 'gradient', true, plan.firstOutputChannel);
        const [weights, gradients] = [bySteps(inputs.slice(1)), bySteps(weightGradients)];
        for (let i = steps.length - 1; i >= 0; i--)
          arena.scoped(() => runners[i].backward(weights[i], gradients[i]));
        exchange(inputGradient, images[0], 'gradient', false);
      });
    },
  };
}
