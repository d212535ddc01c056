import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { EquiscatterError, InputError } from '../../core/errors.js';
import type { Samples } from '../../jobs/reconstruct-all.js';
import { train } from '../../jobs/train.js';
import type { TrainOptions } from '../../jobs/train.js';
import type { Model } from '../../network/index.js';
import { replaceFile } from '../../node/files/atomic.js';
import { explained } from '../../node/files/failures.js';
import { removeFile } from '../../node/files/refusals.js';
import { refuseOverwrite, writeFileAtomic } from '../../node/files/index.js';
import { misleadingName, openModel, saveModel } from '../../node/model-file.js';
import type { TrainProgress } from '../../training/index.js';
import { ResumableFailure } from '../failure.js';
import { formatPercent, toFlags } from '../format.js';
import { withDataset } from '../inputs.js';
import { describingPaths, readOptionsOf } from '../options.js';
import type { CommonFlags, ReadFlags } from '../options.js';
import { checkWritable } from '../outputs.js';
import { checkpointPaths, readCheckpoint } from '../resumable.js';
import { arrangeShards, type JoinFlags } from '../shards.js';
import type { Terminal } from '../terminal.js';
import { gridSide, withPool } from '../threads.js';

/** The options that decide the result. */
const RECIPE = [
  'model',
  'preset',
  'epochs',
  'minutes',
  'seed',
  'batchSize',
  'learningRate',
  'schedule',
  'validation',
  'noise',
  'augment',
  'width',
  'levels',
  'leafSize',
  'rank',
  'resnetDepth',
  'stages',
] as const;

type Recipe = Pick<TrainOptions, (typeof RECIPE)[number]>;
type Flags = Recipe &
  Pick<TrainOptions, 'card' | 'checkpointSeconds' | 'backend'> &
  ReadFlags &
  JoinFlags &
  CommonFlags & { out: string; resume?: boolean; from?: string };

/** The paper's batch; no default is larger. */
const LARGEST_DEFAULT_BATCH = 16;
/** The trainer deals a batch out in pairs, so further threads would sit idle. */
const SAMPLES_A_THREAD = 2;

/** The command for the model's card, without what does not affect the result or is private. */
function commandLine(paths: string[], options: object): string {
  return [
    'equiscatter train',
    ...paths.map((path) => basename(path)),
    ...toFlags(options).map((word) => (existsSync(word) ? basename(word) : word)),
  ].join(' ');
}

function findCheckpoint(terminal: Terminal, path: string): Uint8Array | undefined {
  const found = existsSync(path);
  terminal.note(
    found
      ? `Resuming from ${path}.`
      : `There is no checkpoint ${path} yet. Starting from the beginning.`,
  );
  return found ? readCheckpoint(path) : undefined;
}

function describeProgress({
  done,
  total,
  epoch,
  step,
  loss,
  validationError,
}: TrainProgress): string {
  return [
    `${Math.floor((100 * done) / total)}%`,
    `epoch ${epoch.toFixed(1)}`,
    `step ${step}`,
    Number.isFinite(loss) && `loss ${loss.toPrecision(3)}`,
    validationError !== undefined && `validation error ${formatPercent(validationError)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export async function run(terminal: Terminal, flags: Flags, listed: string[]): Promise<void> {
  const { out, resume, checkpointSeconds } = flags;
  if (listed.length === 0 && flags.model !== 'universal' && flags.from === undefined)
    throw new InputError('bad-option', "missing required argument 'DATA'");
  const [checkpointPath, setAside] = checkpointPaths(out);
  refuseOverwrite([out, checkpointPath, setAside], [...listed, ...describingPaths(flags)]);
  const problem = misleadingName(out);
  if (problem) throw new InputError('bad-option', `Cannot write ${out}: ${problem}.`);
  checkWritable(out);
  checkWritable(checkpointPath);
  const { paths: sorted } = await arrangeShards(terminal, listed, flags);
  const checkpoint = resume ? findCheckpoint(terminal, checkpointPath) : undefined;
  // A forgotten --resume must not cost the hours in an earlier run's checkpoint.
  let foreign = !resume && existsSync(checkpointPath);
  if (foreign) {
    terminal.warn(`Starting afresh, without --resume. ${checkpointPath} will move to ${setAside}.`);
  }

  // Beside so small a heap, a step's arrays would start a full collection every few steps, and the
  // collector's threads would take cores from the workers.
  setFlagsFromString('--heap-growing-percent=300');
  const recipe: Recipe = Object.fromEntries(RECIPE.map((name) => [name, flags[name]]));
  let last: TrainProgress | undefined;
  let saved = checkpoint !== undefined;
  const moveForeignAside = (): void => {
    if (foreign) explained('write', setAside, () => replaceFile(checkpointPath, setAside));
    foreign = false;
  };
  const options: TrainOptions = {
    ...recipe,
    ...terminal.task,
    from: flags.from === undefined ? undefined : await openModel(flags.from),
    backend: flags.backend,
    checkpoint,
    checkpointSeconds,
    async onCheckpoint(bytes) {
      moveForeignAside();
      await writeFileAtomic(checkpointPath, bytes);
      saved = true;
    },
    onProgress(progress) {
      last = progress;
      terminal.progress(progress, describeProgress(progress));
    },
  };

  const threads = Math.ceil((flags.batchSize ?? LARGEST_DEFAULT_BATCH) / SAMPLES_A_THREAD);
  function trainOn(paths: string[], asListed?: boolean): Promise<Model> {
    const command = commandLine(paths, {
      from: flags.from,
      ...recipe,
      ...readOptionsOf(flags),
      asListed,
    });
    const card = { command, ...flags.card };
    const run = (samples: Samples, size?: number): Promise<Model> =>
      withPool(
        flags.workers,
        threads,
        (pool) => (pool?.train ?? train)(samples, { ...options, card }),
        { size },
      );
    return paths.length === 0
      ? run([])
      : withDataset(paths, flags, terminal, (dataset) => run(dataset, gridSide(dataset)));
  }
  try {
    const model = await trainOn(sorted, flags.asListed).catch((error) => {
      // The first releases never sorted shards, and their runs must carry on as they began.
      const moved = sorted.some((path, i) => path !== listed[i]);
      if (!moved || !checkpoint || last || error?.code !== 'model-mismatch') throw error;
      terminal.warn('The checkpoint does not fit that order. Trying the files as listed.');
      return trainOn(listed, true);
    });
    await saveModel(out, model);
  } catch (error) {
    if (!saved || (error instanceof InputError && !last)) throw error;
    // Resuming would take the same steps to the same divergence.
    const diverged = error instanceof EquiscatterError && error.code === 'diverged';
    const advice = diverged ? 'It can be used as a model.' : 'Add --resume to carry on from it.';
    throw new ResumableFailure(error, `The last good checkpoint is ${checkpointPath}. ${advice}`);
  }
  moveForeignAside();
  explained('write', checkpointPath, () => removeFile(checkpointPath));
  const { step: steps, epoch: epochs, loss, validationError, curve, backend } = last ?? {};
  terminal.result({ out, steps, epochs, loss, validationError, curve, backend }, [
    `Wrote the model ${out}`,
    validationError !== undefined && `Validation error: ${formatPercent(validationError)}`,
  ]);
}
