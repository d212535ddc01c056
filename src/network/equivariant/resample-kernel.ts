import { roundUp } from '../../core/arrays.js';
import binaries from '../../wasm/generated/backprojection.js';
import type { Exports } from '../../wasm/kernel.js';
import { instantiateOp } from '../../wasm/network-memory.js';
import type { FusedKernel } from '../ops/fused.js';

/** Where each pixel of a Cartesian image reads a polar one. */
export interface ResamplingTable {
  /** Nodes of the polar grid: angles × radii. */
  nodeCount: number;
  taps: number;
  /** [pixel, taps]: for each angle, the first of `taps` consecutive nodes; −1 outside the grid. */
  nodes: Int32Array;
  /** [pixel, angular/radial, taps] */
  weights: Float32Array;
}

/** Input [batch, angle, radius, channels], output [batch, y, x, channels]. */
export async function createResampleKernel(
  table: ResamplingTable,
  channels: number,
): Promise<FusedKernel> {
  const { kernels, arena } =
    await instantiateOp<Exports<'lanes' | 'resample' | 'resampleBackward' | 'copyRows'>>(binaries);
  const { taps, nodeCount } = table;
  const pixels = table.nodes.length / taps;
  const [polarLength, imageLength, padded] = [
    nodeCount * channels,
    pixels * channels,
    roundUp(channels, kernels.lanes()),
  ];
  const stencil = [pixels, taps, channels, arena.put(table.nodes), arena.put(table.weights)];
  const [polar, image, dPolar] = [polarLength + 8, imageLength + 8, nodeCount * padded].map(
    (count) => arena.zeros(count),
  );

  return {
    forward([input], output) {
      for (let i = 0; i * imageLength < output.length; i++) {
        arena.f32(polar, polarLength).set(input.subarray(i * polarLength, (i + 1) * polarLength));
        kernels.resample(...stencil, polar, image);
        output.set(arena.f32(image, imageLength), i * imageLength);
      }
    },
    backward(_inputs, outputGradient, [inputGradient]) {
      for (let i = 0; i * imageLength < outputGradient.length; i++) {
        arena
          .f32(image, imageLength)
          .set(outputGradient.subarray(i * imageLength, (i + 1) * imageLength));
        arena.f32(dPolar, nodeCount * padded).fill(0);
        kernels.resampleBackward(...stencil, image, dPolar);
        kernels.copyRows(nodeCount, channels, dPolar, padded, polar, channels, false);
        inputGradient.set(arena.f32(polar, polarLength), i * polarLength);
      }
    },
  };
}
