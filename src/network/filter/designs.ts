// The two convolutional filters that turn back-projected images into η.
import type { FilterPlan, ImageSpec, Step } from './plan.js';

/** One resolution of the U-Net: its channels, and its residual blocks before and after the next. */
export interface Level {
  channels: number;
  before: number;
  after: number;
}

export type FilterSettings =
  | { kind: 'dense'; layers: number; growth: number }
  | { kind: 'unet'; levels: Level[]; outputs?: number };

/** Each layer sees the input and all earlier layers. */
function densePlan(
  size: number,
  inputChannels: number,
  layers: number,
  growth: number,
): FilterPlan {
  const channels = inputChannels + layers * growth;
  const steps = Array.from({ length: layers + 1 }, (_, i): Step => ({
    kind: 'convolve',
    from: 0,
    to: i < layers ? 0 : 1,
    inputs: inputChannels + i * growth,
    outputs: i < layers ? growth : 1,
    rectifyFrom: inputChannels,
  }));
  return {
    inputChannels,
    images: [
      { size, channels },
      { size, channels: 1 },
    ],
    steps,
  };
}

/**
 * Folding keeps every pixel while the finest level runs at half resolution; coarser levels give the
 * wide view. A linear path runs from input to output, so plain deconvolution is learnt first.
 */
function unetPlan(size: number, inputChannels: number, levels: Level[], outputs = 1): FilterPlan {
  const images: ImageSpec[] = [{ size, channels: inputChannels }];
  const steps: Step[] = [];
  const image = (side: number, channels: number): number =>
    images.push({ size: side, channels }) - 1;
  const add = (step: Step): number => steps[steps.push(step) - 1].to;

  const convolve = (from: number, channels: number, rectify: boolean, plus?: number): number => {
    const { size: side, channels: inputs } = images[from];
    const rectifyFrom = rectify ? 0 : inputs;
    return add({
      kind: 'convolve',
      from,
      to: image(side, channels),
      inputs,
      outputs: channels,
      rectifyFrom,
      plus,
    });
  };
  const mix = (from: number, channels: number): number =>
    add({ kind: 'mix', from, to: image(images[from].size, channels) });
  const fold = (from: number): number =>
    add({
      kind: 'fold',
      from,
      to: image(Math.ceil(images[from].size / 2), 4 * images[from].channels),
    });
  const unfold = (from: number, side: number, plus?: number): number =>
    add({ kind: 'unfold', from, to: image(side, images[from].channels / 4), plus });

  function residualBlocks(x: number, count: number): number {
    const { channels } = images[x];
    for (let i = 0; i < count; i++) x = convolve(convolve(x, channels, true), channels, true, x);
    return x;
  }

  function descend(x: number, [level, ...coarser]: Level[]): number {
    x = residualBlocks(x, level.before);
    if (coarser.length > 0) {
      const below = descend(mix(fold(x), coarser[0].channels), coarser);
      x = unfold(mix(below, 4 * level.channels), images[x].size, x);
    }
    return residualBlocks(x, level.after);
  }

  unfold(
    convolve(descend(convolve(fold(0), levels[0].channels, false), levels), 4 * outputs, false),
    size,
  );
  return { inputChannels, images, steps };
}

export function filterPlan(
  settings: FilterSettings,
  size: number,
  inputChannels: number,
): FilterPlan {
  return settings.kind === 'dense'
    ? densePlan(size, inputChannels, settings.layers, settings.growth)
    : unetPlan(size, inputChannels, settings.levels, settings.outputs);
}
