// The data misfit of a medium and its gradient, by the adjoint-state method.
import { breathe } from '../../core/task.js';
import { FieldSolver } from '../../forward/field-solver.js';
import { FieldProducts, type Fields } from '../../forward/linearized/field-products.js';
import { createGrid, Operator } from '../../forward/operator.js';
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import { dot } from '../../numerics/vectors.js';
import { sampleBand, type Band, type BandWaves } from './bands.js';
import { pairWeights } from './pair-weights.js';

export interface WaveformMisfit {
  /** The mean over the bands of weighted |residual|² over weighted |data|². `x` is [channel, y, x]. */
  evaluate(x: Float64Array, signal?: AbortSignal): Promise<ValueAndGradient>;
  /** The root of that value for an error of 1 at a single node. */
  sensitivity: number;
  /** The root of that value for the true medium, where the noise is known. */
  noise?: number;
  /** How many real numbers are fitted. */
  dataCount: number;
  /** In the background, at the highest frequency. */
  nodesPerWavelength: number;
  /** Gives back its WebAssembly memory. */
  release(): void;
}

interface Term extends BandWaves {
  band: Band;
  solver: FieldSolver;
  /** [source, receiver] */
  weights: Float64Array;
}

/** The bands share one rig, and none has data that are all zero. */
export async function createWaveformMisfit(bands: Band[], size: number): Promise<WaveformMisfit> {
  const nodes = size * size;
  const kernels = await FieldProducts.create();
  const sourceCount = bands[0].sources.amplitudes.length;
  const [total, adjoint] = [kernels.fields(sourceCount, nodes), kernels.fields(sourceCount, nodes)];
  const buffer = new Float32Array(2 * sourceCount * nodes);
  // The bands can share a grid, because each is finished with its factors before the next starts.
  const grid = await createGrid(size);
  const terms = bands.map((band): Term => ({
    band,
    solver: new FieldSolver(new Operator(grid, band.omega)),
    weights: pairWeights(band, 1 / bands.length),
    ...sampleBand(kernels, band, size),
  }));

  const solve = (solver: FieldSolver, incident: Fields, out: Fields): void =>
    void out.write(solver.totalFields(incident.read(buffer), sourceCount, buffer));

  /** Σ over sources of total field · adjoint field, [node, re/im]. */
  function correlateWithAdjoint(term: Term, strengths: Float32Array): Float32Array {
    if (term.receivers === term.sources) return kernels.quadraticForm(strengths, total, adjoint);
    kernels.mix(strengths, term.receivers, adjoint);
    solve(term.solver, adjoint, adjoint);
    return kernels.correlate(total, adjoint);
  }

  function addTerm(term: Term, x: Float64Array, sum: ValueAndGradient): void {
    const { band, solver, weights, sources, receivers } = term;
    const eta = x.subarray(0, nodes);
    const etaImag = x.length > nodes ? x.subarray(nodes) : undefined;
    solver.factor(eta, etaImag);
    solve(solver, sources, total);

    // The predicted data become the adjoint sources' strengths: 2 · weight · conj(residual).
    const contrast = new Float32Array(solver.contrast(eta, etaImag));
    const strengths = kernels.pair(total, contrast, receivers, receivers === sources);
    for (let pair = 0; pair < weights.length; pair++) {
      const re = strengths[2 * pair] - band.data[2 * pair];
      const im = strengths[2 * pair + 1] - band.data[2 * pair + 1];
      sum.value += weights[pair] * (re * re + im * im);
      strengths[2 * pair] = 2 * weights[pair] * re;
      strengths[2 * pair + 1] = -2 * weights[pair] * im;
    }

    const product = correlateWithAdjoint(term, strengths);
    const slope = solver.contrastDerivative(eta, etaImag);
    for (let node = 0, i = 0; node < nodes; node++, i += 2) {
      sum.gradient[node] += product[i] * slope[i] - product[i + 1] * slope[i + 1];
      if (etaImag)
        sum.gradient[nodes + node] -= product[i] * slope[i + 1] + product[i + 1] * slope[i];
    }
  }

  const sumOver = (part: (term: Term) => number): number =>
    terms.reduce((sum, t) => sum + part(t), 0);
  const noiseEnergy = sumOver(
    ({ band, weights }) => (band.noise ?? 0) ** 2 * dot(weights, band.measured),
  );
  return {
    async evaluate(x, signal) {
      const sum = { value: 0, gradient: new Float64Array(x.length) };
      for (const term of terms) {
        await breathe(signal);
        addTerm(term, x, sum);
      }
      return sum;
    },
    sensitivity: Math.sqrt(sumOver(({ weights, response }) => dot(weights, response))),
    noise: bands[0].noise === undefined ? undefined : Math.sqrt(noiseEnergy),
    dataCount: sumOver(({ band }) => 2 * dot(band.measured, band.measured)),
    nodesPerWavelength: (2 * Math.PI * (size - 1)) / Math.max(...bands.map(({ omega }) => omega)),
    release() {
      kernels.release();
      grid.arena.release();
    },
  };
}
