// A checkpoint is a model file with the optimizer's state and the run's position added.
import * as v from 'valibot';
import { checkArray } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { warn } from '../core/task.js';
import { modelFromFile, modelToFile } from '../network/model-file.js';
import { loadArchitecture } from '../network/registry.js';
import { decodeTensors, encodeTensors } from '../network/safetensors.js';
import type { Model } from '../network/types.js';
import { type Budget, MAX_BATCH_SIZE, type Plan, type RunSettings } from './plan.js';
import type { CurvePoint, TrainOptions } from './types.js';

/** The second adds phases and their memory, and the third a digest of the samples. */
const VERSION = 3;
/** Digests of shipped models that have since been trained further. A run that tuned one carries on under its name. */
const RETRAINED = ['fabacefe30798a33'];
const STATE = 'optimizer/state';
const MEMORY = 'optimizer/memory';

export interface Position {
  /** Steps taken, and seconds spent on them. */
  step: number;
  seconds: number;
  /** The first batch's loss, and a running mean. */
  firstLoss: number;
  loss: number;
  curve: CurvePoint[];
  /** The phase at hand, unless it is the first, with the step and the second at which it began. */
  phase?: { index: number; step: number; seconds: number };
}

export interface Checkpoint {
  model: Model;
  state: Float32Array;
  /** The phase's own. */
  memory?: Float32Array;
  position: Position;
  budget: Budget;
}

export function encodeCheckpoint(
  { model, state, memory, position, budget }: Checkpoint,
  plan: Plan,
): Uint8Array<ArrayBuffer> {
  const { metadata, tensors } = modelToFile(model);
  // The file's word for a phase is `lesson`.
  const { phase, ...reached } = position;
  const checkpoint = JSON.stringify({
    version: VERSION,
    settings: plan.settings,
    data: plan.data,
    position: { ...reached, lesson: phase },
    budget,
  });
  const flat = (values: Float32Array) => ({ shape: [values.length], values });
  const added = { [STATE]: flat(state), ...(memory && { [MEMORY]: flat(memory) }) };
  return encodeTensors(
    { metadata: { ...metadata, checkpoint }, tensors: { ...tensors, ...added } },
    'F32',
  );
}

function checkSameRun(saved: object, planned: object): void {
  const [before, now] = [saved, planned].map((record) => new Map(Object.entries(record)));
  for (const name of new Set([...now.keys(), ...before.keys()])) {
    const [was, is] = [before, now].map((record) => JSON.stringify(record.get(name)) ?? 'unset');
    if (was === is) continue;
    // A cascade's settings hold its whole rig, so name the part that differs.
    if (name === 'settings' && is.includes('"stages"'))
      checkSameRun(before.get(name), now.get(name));
    const cause =
      name === 'scales' || name === 'data'
        ? 'it was trained on other data, or on these samples in another order'
        : `its ${name} was ${was}, and is now ${is}`;
    throw new InputError(
      'model-mismatch',
      `This run cannot resume from the checkpoint: ${cause}.`,
      { option: name },
    );
  }
}

/**
 * Refuses a checkpoint of other data or settings; the budget may differ. What `options` leave to the
 * recipe comes from the checkpoint, so that a run outlives a change of defaults.
 */
export async function decodeCheckpoint(
  bytes: Uint8Array,
  plan: Plan,
  options: TrainOptions,
): Promise<Checkpoint & { settings: RunSettings }> {
  const file = decodeTensors(bytes);
  const model = await modelFromFile(file);
  const header = v.safeParse(
    v.pipe(v.string(), v.parseJson(), v.looseObject({ version: v.number() })),
    file.metadata.checkpoint,
  );
  if (header.success && header.output.version > VERSION) {
    throw new InputError(
      'newer-format',
      `This checkpoint has format version ${header.output.version}. Upgrade equiscatter.`,
    );
  }
  const amount = v.pipe(v.number(), v.minValue(0));
  const run = v.safeParse(
    v.object({
      settings: v.looseObject({
        batchSize: v.pipe(amount, v.integer(), v.minValue(1), v.maxValue(MAX_BATCH_SIZE)),
        learningRate: amount,
        schedule: v.union([v.literal('linear'), v.object({ factor: amount, everySteps: amount })]),
        augment: v.boolean(),
      }),
      data: v.optional(v.string()),
      position: v.object({
        step: v.pipe(amount, v.integer()),
        seconds: amount,
        firstLoss: amount,
        loss: amount,
        curve: v.optional(v.array(v.object({ step: amount, validationError: amount })), []),
        lesson: v.optional(
          v.object({ index: v.literal(1), step: v.pipe(amount, v.integer()), seconds: amount }),
        ),
      }),
      budget: v.union([v.object({ epochs: amount }), v.object({ minutes: amount })]),
    }),
    header.output,
  );
  if (!run.success || !file.tensors[STATE]) {
    throw new InputError(
      'corrupt-file',
      'This model holds no whole training state, so training cannot resume from it.',
    );
  }
  const saved = run.output.settings;
  const {
    batchSize = saved.batchSize,
    learningRate = saved.learningRate,
    schedule = saved.schedule,
    augment = saved.augment,
  } = options;
  const settings = { ...plan.settings, batchSize, learningRate, schedule, augment };
  if (settings.from && RETRAINED.includes(saved.from as string))
    settings.from = saved.from as string;
  checkSameRun(saved, settings);
  const architecture = await loadArchitecture(plan.config.architecture);
  const former = architecture.formerSettings?.(plan.config.settings, options);
  const isFormer = JSON.stringify(former) === JSON.stringify(model.config.settings);
  checkSameRun(model.config, isFormer ? { ...plan.config, settings: former } : plan.config);
  const { data } = run.output;
  if (data !== undefined) checkSameRun({ data }, { data: plan.data });
  else
    warn(options, {
      code: 'unverified-checkpoint',
      message:
        'An earlier release wrote this checkpoint, and recorded only the count and the scale of its samples. They are taken to be the same ones.',
    });
  const { values: state, shape } = file.tensors[STATE];
  checkArray("The checkpoint's optimizer state", state, shape);
  const memory = file.tensors[MEMORY]?.values;
  if (memory) checkArray("The checkpoint's earlier weights", memory, [memory.length]);
  const { lesson: phase, ...reached } = run.output.position;
  return {
    model,
    state,
    memory,
    settings,
    position: { ...reached, ...(phase && { phase }) },
    budget: run.output.budget,
  };
}
