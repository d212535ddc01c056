// One run of a method, and the file that records it.
import {
  type Provenance,
  type Reconstruction,
  type ReconstructOptions,
  relativeError,
} from 'equiscatter';
import type { EquiscatterWorker } from 'equiscatter/worker';
import type { Doubt } from './advice.js';
import type { Problem } from './scene.js';
import { fileThread } from './threads.js';

export interface Outcome extends Reconstruction {
  problem: Problem;
  doubts: Doubt[];
  milliseconds: number;
  /** Against the true object, if that is known on the same grid. */
  error?: number;
  /** The largest at any frequency, if it was checked. */
  worstMisfit?: number;
  provenance: Provenance;
}

export async function solve(
  worker: EquiscatterWorker,
  problem: Problem,
  { modelName, ...options }: ReconstructOptions & { modelName?: string },
): Promise<Outcome> {
  const doubts = new Map<string, Doubt>();
  const start = performance.now();
  const result = await worker.reconstruct(problem.measurement, {
    ...options,
    quantity: 'auto',
    onWarning: (warning) => void doubts.set(warning.message, warning),
  });
  const { medium, misfit, method, assumed, model = modelName } = result;
  const truth = problem.medium;
  const settings = { ...options, signal: undefined, onProgress: undefined, method, model };
  return {
    ...result,
    model,
    problem,
    doubts: [...doubts.values()],
    milliseconds: performance.now() - start,
    error: truth?.size === medium.size ? relativeError(medium, truth) : undefined,
    worstMisfit: misfit && Math.max(...misfit),
    provenance: {
      ...problem.provenance,
      command: 'reconstruct',
      ...settings,
      ...(assumed[0] && { assumed }),
    },
  };
}

/** With the arrays that the command writes. */
export function encodeOutcome(outcome: Outcome): Promise<Uint8Array> {
  const { medium, misfit, trusted, errorBar, quantity, quantities, provenance } = outcome;
  const arrays = {
    misfit: misfit?.every(Number.isFinite) ? misfit : undefined,
    trusted: trusted !== undefined && [Number(trusted)],
    error_bar: errorBar,
    ...quantities,
    ...(quantity !== 'eta' && {
      [quantity!]: outcome.values,
      [`${quantity}_imag`]: outcome.valuesImag,
      [`${quantity}_error_bar`]: outcome.valuesErrorBar,
    }),
  };
  const extra = Object.entries(arrays).flatMap(([name, values]) =>
    values ? [[name, [values]]] : [],
  );
  return fileThread.encodeReconstruction([medium], {
    format: 'npz',
    extra: Object.fromEntries(extra),
    provenance,
  });
}
