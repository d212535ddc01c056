// One run of a method, and the file that records it.
import {
  type Medium,
  type Provenance,
  type Reconstruction,
  type ReconstructOptions,
  type ReconstructVolumeOptions,
  relativeError,
  type VolumeReconstruction,
} from 'equiscatter';
import type { EquiscatterWorker } from 'equiscatter/worker';
import type { Doubt } from './advice.js';
import { explicitRig } from './antennas.js';
import { type Problem, provenanceOf } from './scene.js';
import { fileThread } from './threads.js';
import { wordedFor } from './wording.js';

/** A file may keep a length in single precision. */
const SAME_SIDE = 1e-6;

interface Result extends Reconstruction {
  /** The volume, of which `medium` is the middle slice. */
  whole?: VolumeReconstruction;
}

/** Its `model` is also that of a network which handed over, or whose answer was refined. */
export interface Outcome extends Result {
  problem: Problem;
  doubts: Doubt[];
  milliseconds: number;
  /** Against the true object, if that is known on the same grid. */
  error?: number;
  /** The largest at any frequency, if it was checked. */
  worstMisfit?: number;
  provenance: Provenance;
}

export interface Options extends Omit<ReconstructOptions, 'before'> {
  modelName?: string;
  before?: Problem['before'];
}

export function sliceOf({ volume }: VolumeReconstruction, index: number): Medium {
  const { size, eta, domain } = volume;
  return { size, domain, eta: eta.slice(index * size ** 2, (index + 1) * size ** 2) };
}

async function invert(
  worker: EquiscatterWorker,
  { measurement, rows }: Problem,
  options: ReconstructOptions,
): Promise<Result> {
  if (!rows) return worker.reconstruct(measurement, options);
  const samples = rows.map((row) => ({ measurement: row }));
  const whole = await worker.reconstructVolume(samples, options as ReconstructVolumeOptions);
  const { method, frequencies, assumed, trusted, quantity, values, misfit, volume } = whole;
  return {
    ...{ whole, method, frequencies, assumed, trusted, quantity, values },
    medium: sliceOf(whole, volume.slices >> 1),
    misfit: misfit === undefined ? undefined : [misfit],
    attempts: [],
  };
}

function errorOf({ medium, echo }: Result, { medium: truth, measurement }: Problem) {
  if (echo || truth?.size !== medium.size) return undefined;
  const [ours, theirs] = [medium, truth].map(
    ({ domain = explicitRig(measurement).domain }) => domain?.side ?? 1,
  );
  // An answer may have had to widen its domain.
  return Math.abs(ours / theirs - 1) < SAME_SIDE ? relativeError(medium, truth) : undefined;
}

export async function solve(
  worker: EquiscatterWorker,
  problem: Problem,
  { model, modelName, backend, before, signal, onProgress, ...settings }: Options,
): Promise<Outcome> {
  const doubts = new Map<string, Doubt>();
  const takesNetwork = !settings.method && !problem.rows;
  const start = performance.now();
  const result = await invert(worker, problem, {
    ...settings,
    ...(takesNetwork && { model, backend }),
    ...(before && { before: before.measurement }),
    ...{ signal, onProgress, quantity: 'auto' },
    onWarning: (warning) => void doubts.set(warning.message, wordedFor(problem.scene, warning)),
  });
  const { misfit, method, frequencies, assumed, handedOver, refined, attempts } = result;
  const network = [result, refined, ...attempts].find((one) => one?.model);
  const name = takesNetwork ? (modelName ?? network?.model) : undefined;
  return {
    ...result,
    model: name,
    problem,
    doubts: [...doubts.values()],
    milliseconds: performance.now() - start,
    error: errorOf(result, problem),
    worstMisfit: misfit && Math.max(...misfit),
    provenance: {
      ...provenanceOf(problem.scene, problem.alterations),
      command: 'reconstruct',
      ...settings,
      ...{ before: before?.name, method, frequencies, handedOver, refine: refined && true },
      ...([method, refined?.method].includes('network') && {
        model: name,
        backend: result.backend,
      }),
      ...(assumed[0] && { assumed }),
    },
  };
}

/** The file that the command would write. */
export function encodeOutcome({ problem, whole, ...answer }: Outcome): Promise<Uint8Array> {
  const options = { format: 'npz' as const, provenance: answer.provenance };
  return fileThread.encodeAnswer(whole ?? answer, problem.measurement, options);
}
