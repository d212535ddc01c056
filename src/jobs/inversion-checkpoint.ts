// The checkpoint of a waveform inversion: a safetensors file with the medium so far. It holds nothing of
// the optimiser, so any later release can carry on from it.
import { checkNotNegative } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { warn } from '../core/task.js';
import type { Measurement, TaskOptions } from '../core/types.js';
import type { Position, RunOptions } from '../inverse/method.js';
import { type MethodOptions, METHODS, REFINER } from '../inverse/methods.js';
import { crc32 } from '../io/bytes/checksums.js';
import { memoryStore } from '../io/bytes/source.js';
import { CALIBRATION_OPTIONS } from '../measurement/calibrate.js';
import { decodeTensors, encodeTensors } from '../network/safetensors.js';

const VERSION = 1;
const DEFAULT_SECONDS = 10;

export interface CheckpointOptions {
  /** From which a waveform inversion resumes. One of other data or options gets the warning `other-checkpoint`. */
  checkpoint?: Uint8Array;
  /** Waveform inversion calls it every `checkpointSeconds` (10 by default), and on an abort. */
  onCheckpoint?: (bytes: Uint8Array) => void | Promise<void>;
  checkpointSeconds?: number;
}

export const CHECKPOINT_OPTIONS = { checkpoint: 1, onCheckpoint: 1, checkpointSeconds: 1 };

const checksum = ({ buffer, byteOffset, byteLength }: ArrayBufferView): number =>
  crc32(memoryStore('', new Uint8Array(buffer, byteOffset, byteLength).slice()));

/** Tells one inversion from another, by the data as given and the options that shape the answer. */
export function fingerprint(
  measurement: Measurement,
  options: MethodOptions & Record<string, unknown>,
): number {
  const names = Object.keys({
    ...METHODS[REFINER].options,
    ...CALIBRATION_OPTIONS,
    rig: 1,
    refine: 1,
  });
  const chosen = Object.fromEntries(names.map((name) => [name, options[name]]));
  const text = JSON.stringify([measurement, chosen], (_, value) => {
    if (ArrayBuffer.isView(value)) return checksum(value);
    if (value?.constructor !== Object) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return checksum(new TextEncoder().encode(text));
}

function encode({ start, x, ...place }: Position, inversion: number): Uint8Array {
  const tensor = (values: Float64Array) => ({
    shape: [values.length],
    values: Float32Array.from(values),
  });
  const metadata = {
    inversion: JSON.stringify({ version: VERSION, fingerprint: inversion, ...place }),
  };
  return encodeTensors({ metadata, tensors: { start: tensor(start), medium: tensor(x) } }, 'F32');
}

function parsed(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

function decode(bytes: Uint8Array): { position: Position; inversion: unknown } {
  const { metadata, tensors } = decodeTensors(bytes);
  const { version, fingerprint: inversion, stage, iteration, history } = parsed(metadata.inversion);
  if (Number(version) > VERSION)
    throw new InputError(
      'newer-format',
      `This checkpoint has format version ${version}. Upgrade equiscatter.`,
    );
  const [start, x] = [tensors.start, tensors.medium].map((tensor) =>
    Float64Array.from(tensor?.values ?? [NaN]),
  );
  const isCount = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= 0;
  const whole =
    (stage === 'polish' || isCount(stage)) &&
    isCount(iteration) &&
    Array.isArray(history) &&
    start.length === x.length &&
    [start, x].every((values) => values.every(Number.isFinite));
  if (!whole)
    throw new InputError('corrupt-file', 'This is not a whole checkpoint of a waveform inversion.');
  return { position: { stage, iteration, history, start, x } as Position, inversion };
}

/** Runs `invert` from the checkpoint in `options`, if that is of the same `inversion`, and makes new ones. */
export async function withCheckpoints<T>(
  inversion: number,
  options: CheckpointOptions & TaskOptions,
  invert: (resuming: Pick<RunOptions, 'position' | 'onPosition'>) => Promise<T>,
): Promise<T> {
  const { checkpoint, onCheckpoint, checkpointSeconds = DEFAULT_SECONDS, signal } = options;
  checkNotNegative('checkpointSeconds', checkpointSeconds);
  const saved = checkpoint && decode(checkpoint);
  const position = saved?.inversion === inversion ? saved.position : undefined;
  if (saved && !position)
    warn(options, {
      code: 'other-checkpoint',
      message: 'The checkpoint is of other data or options. Starting afresh.',
    });

  let unsaved: Position | undefined;
  let savedAt = performance.now();
  async function save(): Promise<void> {
    if (unsaved) await onCheckpoint?.(encode(unsaved, inversion));
    [unsaved, savedAt] = [undefined, performance.now()];
  }
  async function onPosition(reached: Position): Promise<void> {
    unsaved = reached;
    if (performance.now() - savedAt >= 1000 * checkpointSeconds) await save();
  }
  try {
    return await invert({ position, onPosition });
  } catch (error) {
    if (signal?.aborted) await save();
    throw error;
  }
}
