// The checkpoint of a waveform inversion: a safetensors file with the medium so far. It holds nothing of
// the optimiser, so any later release can carry on from it. Its tensors `medium` and `start` are the maps now and at the
// start of the group of frequencies, flat in [map, y, x]. Its metadata `inversion` is the JSON that `encode` writes.
import { checkNotNegative } from '../core/checks.js';
import { digest, digestBy } from '../core/digest.js';
import { InputError } from '../core/errors.js';
import { relativeDistance } from '../core/metrics.js';
import { withoutPremises } from '../core/premises.js';
import { warn } from '../core/task.js';
import type { Measurement, Medium, TaskOptions } from '../core/types.js';
import type { Basis, Candidate, DriverTask } from '../driver/attempt.js';
import { type MethodOptions, methodOptions } from '../inverse/methods.js';
import type { Position } from '../inverse/waveform/continuation.js';
import { fwi } from '../inverse/waveform/method.js';
import { crc32 } from '../io/bytes/checksums.js';
import { memoryStore } from '../io/bytes/source.js';
import { DESCRIPTION_OPTIONS } from '../measurement/description.js';
import { decodeTensors, encodeTensors } from '../network/safetensors.js';

/** The second adds `origin`, and the third `basis`. */
const VERSION = 3;
const DEFAULT_SECONDS = 10;
/** A network's answers on two backends lie closer than this. */
const SAME_START = 1e-2;

export interface CheckpointOptions {
  /** From which a waveform inversion resumes. One of other data or options gets the warning `other-checkpoint`. */
  checkpoint?: Uint8Array;
  /** Waveform inversion calls it every `checkpointSeconds` (10 by default), and on an abort. */
  onCheckpoint?: (bytes: Uint8Array<ArrayBuffer>) => void | Promise<void>;
  checkpointSeconds?: number;
}

export const CHECKPOINT_OPTIONS = { checkpoint: 1, onCheckpoint: 1, checkpointSeconds: 1 };

/** Tells one inversion from another. */
export interface Identity {
  /** Of the data as given, and the inversion's own options. */
  fingerprint: number;
  /** Of what decides its start and its grid. */
  origin: string;
}

/** `first` is the method, or the model, that gives the first answer on a grid of `size`. */
export function identify(
  measurement: Measurement,
  options: MethodOptions & Record<string, unknown>,
  first: unknown,
  size?: number,
): Identity {
  const chosen = (names: string[]) =>
    Object.fromEntries(
      names.map((name) => [name, options[name] === 'all' ? undefined : options[name]]),
    );
  const own = Object.keys({
    ...fwi.options,
    ...DESCRIPTION_OPTIONS,
    refine: 1,
  });
  const incident = measurement.phaseless ? measurement.incident : undefined;
  const used = { ...withoutPremises(measurement), incident, prepared: undefined };
  const others = methodOptions().flatMap(({ name }) => (own.includes(name) ? [] : name));
  return {
    fingerprint: digestBy((bytes) => crc32(memoryStore('', bytes)), [used, chosen(own)]),
    origin: digest([first, size, chosen([...others, 'stages'])]),
  };
}

/** The file calls a group of frequencies a `stage`. */
function encode(
  { start, x, group, ...place }: Position,
  basis: Basis | undefined,
  identity: Identity,
): Uint8Array<ArrayBuffer> {
  const tensor = (values: Float64Array) => ({
    shape: [values.length],
    values: Float32Array.from(values),
  });
  const metadata = {
    inversion: JSON.stringify({ version: VERSION, ...identity, basis, stage: group, ...place }),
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

function decode(
  bytes: Uint8Array,
): { position: Position; basis: Basis } & Record<keyof Identity, unknown> {
  const { metadata, tensors } = decodeTensors(bytes);
  const { version, fingerprint, origin, stage, iteration, history, ...rest } = parsed(
    metadata.inversion,
  );
  const { basis = { assumed: [] } } = rest as { basis?: Basis };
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
    (version === 1 || typeof origin === 'string') &&
    (stage === 'polish' || isCount(stage)) &&
    isCount(iteration) &&
    Array.isArray(history) &&
    Array.isArray(basis?.assumed) &&
    start.length === x.length &&
    [start, x].every((values) => values.every(Number.isFinite));
  if (!whole)
    throw new InputError('corrupt-file', 'This is not a whole checkpoint of a waveform inversion.');
  return {
    position: { group: stage, iteration, history, start, x } as Position,
    basis,
    fingerprint,
    origin,
  };
}

/** Where an inversion is about to begin. */
interface Outset extends Pick<MethodOptions, 'min' | 'max'> {
  size: number;
  /** The first answer, if it refines one. */
  refined?: Medium;
}

/** Whether a position of unknown origin may have come from `outset`. Only polishing keeps its start. */
function mayFollow(
  { group, start }: Position,
  { size, refined, min = -1, max = Infinity }: Outset,
): boolean {
  if (start.length % size ** 2 !== 0 || start.length > 2 * size ** 2) return false;
  if (group !== 'polish' || !refined) return true;
  const bounded = refined.eta.map((value) => Math.min(Math.max(value, min), max));
  return !(relativeDistance(start.subarray(0, size ** 2), bounded) > SAME_START);
}

/** Runs `invert` from the checkpoint in `options`, if that has the same `identity`, and makes new ones. It resumes under what was assumed then. */
export async function withCheckpoints<T>(
  identity: Identity,
  options: CheckpointOptions & TaskOptions,
  invert: (resumption: DriverTask['resumption'], basis?: Basis) => Promise<T>,
): Promise<T> {
  const { checkpoint, onCheckpoint, checkpointSeconds = DEFAULT_SECONDS, signal } = options;
  checkNotNegative('checkpointSeconds', checkpointSeconds);
  let saved = checkpoint && decode(checkpoint);
  function startAfresh(): void {
    saved = undefined;
    warn(options, {
      code: 'other-checkpoint',
      message: 'The checkpoint is of other data or options. Starting afresh.',
    });
  }
  const { fingerprint, origin } = identity;
  if (saved && (saved.fingerprint !== fingerprint || (saved.origin ?? origin) !== origin))
    startAfresh();

  function positionAt(outset: Outset): Position | undefined {
    if (!saved || saved.origin) return saved?.position;
    if (!mayFollow(saved.position, outset)) startAfresh();
    else if (outset.refined && saved.position.group !== 'polish')
      warn(options, {
        code: 'unverified-checkpoint',
        message:
          'An earlier release wrote this checkpoint, and did not record which first answer it refines. It is taken to be the same one.',
      });
    return saved?.position;
  }

  let unsaved: [Position, Basis | undefined] | undefined;
  let savedAt = performance.now();
  async function save(): Promise<void> {
    if (unsaved) await onCheckpoint?.(encode(...unsaved, identity));
    [unsaved, savedAt] = [undefined, performance.now()];
  }
  async function onPosition(reached: Position, basis?: Basis): Promise<void> {
    unsaved = [reached, basis];
    if (performance.now() - savedAt >= 1000 * checkpointSeconds) await save();
  }
  const resumption: DriverTask['resumption'] = ({ method, problem, start, basis }: Candidate) => {
    const { refine, min, max } = problem.options;
    // Only one inversion is saved, and under `refine` that is the last.
    if (refine && method !== fwi) return undefined;
    const refined = refine ? start?.medium : undefined;
    return (size) => ({
      position: basis === saved?.basis ? positionAt({ size, refined, min, max }) : undefined,
      onPosition: (reached) => onPosition(reached, basis),
    });
  };
  try {
    return await invert(resumption, saved?.basis);
  } catch (error) {
    if (signal?.aborted) await save();
    throw error;
  }
}
