// The O(n³) back-projection layer on SIMD kernels. For each frequency, with c the Fourier
// coefficients of the weighted data in source (p) and receiver (q) angle,
//   α(θ, ρ) = Σ_terms Σ_{p,q} c[p, q] · a[p, ρ] · b[q, ρ] · exp(i(p + q)θ).
import { roundUp } from '../../core/arrays.js';
import { rootsOfUnity } from '../../numerics/fft.js';
import binaries from '../../wasm/generated/backprojection.js';
import type { Exports } from '../../wasm/kernel.js';
import { instantiateOp } from '../../wasm/network-memory.js';
import type { FusedKernel } from '../ops/fused.js';

export interface BackProjectionShape {
  /** Sources, and receivers. */
  angles: number;
  /** Angles and radii of the polar output. */
  polarAngles: number;
  radii: number;
  /** For each frequency, how many modes are kept, centred on 0: the lowest is −⌊count / 2⌋. */
  modeCounts: number[];
  terms: number;
  /** Output channels for each frequency: α's real part, or both parts. */
  parts: 1 | 2;
  /** [receiver − source] */
  weight: Float32Array;
}

type Kernels = Exports<
  | 'lanes'
  | 'copyRows'
  | 'transposeRows'
  | 'transformRows'
  | 'multiplyModes'
  | 'multiplyModesBackward'
  | 'exchangeChannel'
  | 'weighData'
>;

const wrap = (mode: number, n: number): number => ((mode % n) + n) % n;

/**
 * Inputs: data [batch, frequency · re/im, source, receiver], which gets no gradient, then a and b
 * [terms, modes, re/im, radii] of each frequency. Output [batch, polarAngles, radii, frequency · parts].
 */
export async function createBackProjectionKernel(
  shape: BackProjectionShape,
): Promise<FusedKernel<Float32Array[]>> {
  const { kernels, arena } = await instantiateOp<Kernels>(binaries);
  const { angles: n, polarAngles, radii, modeCounts, terms, parts } = shape;
  const lanes = kernels.lanes();
  const padToLanes = (count: number): number => roundUp(count, lanes);
  const [dataWidth, width] = [padToLanes(n), padToLanes(radii)];
  const channels = parts * modeCounts.length;
  const polarLength = polarAngles * radii * channels;
  const row = 2 * width;

  const weight = arena.put(
    Float32Array.from({ length: 2 * n + lanes }, (_, i) => shape.weight[i % n] / n ** 2),
  );
  const [analysis, synthesis, synthesisAdjoint] = [
    Float32Array.from(rootsOfUnity(n, -1)),
    Float32Array.from(rootsOfUnity(polarAngles, 1)),
    Float32Array.from(rootsOfUnity(polarAngles, -1)),
  ].map((roots) => arena.put(roots));
  const workLength = Math.max(2 * n * dataWidth, polarAngles * row) + lanes;
  const [work, spare, spectrum] = [0, 1, 2].map(() => arena.zeros(workLength));
  const [sums, polar] = [arena.zeros(2 * n * row), arena.zeros(polarLength)];

  /** Leaves c as [q, re/im, p] in `spectrum`, and returns a copy. */
  function analyse(data: Float32Array, modes: number): Float32Array {
    const [lowest, modeWidth] = [-Math.floor(modes / 2), padToLanes(modes)];
    arena.f32(spectrum, data.length).set(data);
    kernels.weighData(n, dataWidth, spectrum, weight, work);
    const keepModes = (from: number, length: number): void => {
      for (let m = 0; m < modes; m++) {
        const source = from + 4 * length * wrap(lowest + m, n);
        kernels.copyRows(1, length, source, 0, spectrum + 4 * length * m, 0, false);
      }
    };
    keepModes(kernels.transformRows(n, dataWidth, analysis, work, spare), 2 * dataWidth);
    arena.f32(work, 2 * n * modeWidth).fill(0);
    for (const part of [0, 1]) {
      const [from, to] = [spectrum + 4 * part * dataWidth, work + 4 * part * modeWidth];
      kernels.transposeRows(modes, n, from, 2 * dataWidth, to, 2 * modeWidth);
    }
    keepModes(kernels.transformRows(n, modeWidth, analysis, work, spare), 2 * modeWidth);
    return arena.f32(spectrum, 2 * modes * modeWidth).slice();
  }

  /** Visits each sum of two modes with its row in `sums` and its row among the polar modes. */
  function forEachSum(
    modes: number,
    polarModes: number,
    visit: (sum: number, mode: number) => void,
  ): void {
    for (let k = 0; k < 2 * modes - 1; k++) {
      visit(
        sums + 4 * k * row,
        polarModes + 4 * row * wrap(k - 2 * Math.floor(modes / 2), polarAngles),
      );
    }
  }

  function exchangeChannels(frequency: number, planes: number, toChannels: boolean): void {
    for (let part = 0; part < parts; part++) {
      const channel = polar + 4 * (frequency * parts + part);
      kernels.exchangeChannel(
        polarAngles,
        radii,
        width,
        channels,
        planes + 4 * part * width,
        channel,
        toChannels,
      );
    }
  }

  function putPadded(values: Float32Array): number {
    const padded = arena.zeros((values.length / radii) * width);
    kernels.copyRows(values.length / radii, radii, arena.put(values), radii, padded, width, false);
    return padded;
  }

  const ofTerm = (pointers: number[], frequency: number, term: number): number[] =>
    [0, 1].map((side) => pointers[2 * frequency + side] + 4 * term * modeCounts[frequency] * row);

  return {
    forward: ([data, ...weights], output) =>
      arena.scoped(() => {
        const factors = weights.map(putPadded);
        const spectra: Float32Array[] = [];
        for (let sample = 0; sample * polarLength < output.length; sample++) {
          modeCounts.forEach((modes, f) => {
            const start = spectra.length * 2 * n * n;
            spectra.push(analyse(data.subarray(start, start + 2 * n * n), modes));
            arena.f32(sums, 2 * modes * row).fill(0);
            for (let term = 0; term < terms; term++) {
              kernels.multiplyModes(
                modes,
                padToLanes(modes),
                width,
                spectrum,
                ...ofTerm(factors, f, term),
                sums,
              );
            }
            arena.f32(work, polarAngles * row).fill(0);
            forEachSum(modes, work, (sum, mode) => kernels.copyRows(1, row, sum, 0, mode, 0, true));
            exchangeChannels(
              f,
              kernels.transformRows(polarAngles, width, synthesis, work, spare),
              true,
            );
          });
          output.set(arena.f32(polar, polarLength), sample * polarLength);
        }
        return spectra;
      }),

    backward: ([, ...weights], outputGradient, [, ...weightGradients], spectra) =>
      arena.scoped(() => {
        const factors = weights.map(putPadded);
        const gradients = weights.map(({ length }) => arena.zeros((length / radii) * width));
        for (let sample = 0; sample * polarLength < outputGradient.length; sample++) {
          const start = sample * polarLength;
          arena.f32(polar, polarLength).set(outputGradient.subarray(start, start + polarLength));
          modeCounts.forEach((modes, f) => {
            arena.f32(work, polarAngles * row).fill(0);
            exchangeChannels(f, work, false);
            const polarModes = kernels.transformRows(
              polarAngles,
              width,
              synthesisAdjoint,
              work,
              spare,
            );
            forEachSum(modes, polarModes, (sum, mode) =>
              kernels.copyRows(1, row, mode, 0, sum, 0, false),
            );
            arena.f32(spectrum, workLength).set(spectra[sample * modeCounts.length + f]);
            for (let term = 0; term < terms; term++) {
              const [operands, results] = [ofTerm(factors, f, term), ofTerm(gradients, f, term)];
              kernels.multiplyModesBackward(
                modes,
                padToLanes(modes),
                width,
                spectrum,
                ...operands,
                sums,
                ...results,
              );
            }
          });
        }
        weightGradients.forEach((gradient, i) => {
          const packed = arena.allocate(gradient.byteLength);
          kernels.copyRows(
            gradient.length / radii,
            radii,
            gradients[i],
            width,
            packed,
            radii,
            false,
          );
          gradient.set(arena.f32(packed, gradient.length));
        });
      }),
  };
}
