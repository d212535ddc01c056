import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { asDataset } from '../../core/dataset.js';
import { EquiscatterError, InputError } from '../../core/errors.js';
import type { Dataset } from '../../core/types.js';
import { fingerprintsOf, fingerprintsOn } from '../../jobs/fingerprints.js';
import { train } from '../../jobs/train.js';
import type { TrainOptions } from '../../jobs/train.js';
import type { Model } from '../../network/index.js';
import { setAside, writeFileAtomic } from '../../node/files/atomic.js';
import { explained } from '../../node/files/failures.js';
import { removeFile } from '../../node/files/refusals.js';
import { misleadingName, openModel, saveModel } from '../../node/model-file.js';
import type { TrainProgress } from '../../training/index.js';
import { ResumableFailure } from '../failure.js';
import { forShell } from '../flags.js';
import { checkpointPath } from '../footprint.js';
import { formatPercent, toFlags } from '../format.js';
import { withDataset } from '../inputs.js';
import { type CommonFlags, type ReadFlags, readOptionsOf } from '../options.js';
import { gridSide, survey } from '../plan.js';
import { readCheckpoint } from '../resumable.js';
import { arrangeShards, type JoinFlags } from '../shards.js';
import type { Terminal } from '../terminal.js';
import { withPool } from '../threads.js';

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

const recipeOf = (flags: Flags): Recipe =>
  Object.fromEntries(RECIPE.map((name) => [name, flags[name]]));

/** The command for the model's card, as a shell takes it, without what does not affect the result or is private. */
function commandLine(paths: string[], flags: Flags): string {
  const { from, asListed } = flags;
  const options = toFlags({ from, ...recipeOf(flags), ...readOptionsOf(flags), asListed });
  const words = [
    ...paths.map((path) => basename(path)),
    ...options.map((word) => (existsSync(word) ? basename(word) : word)),
  ];
  return `equiscatter train ${words.map(forShell).join(' ')}`.trim();
}

const withSamples = <T>(
  terminal: Terminal,
  flags: Flags,
  paths: string[],
  use: (dataset: Dataset) => Promise<T>,
): Promise<T> => (paths.length > 0 ? withDataset(paths, flags, terminal, use) : use(asDataset([])));

/** For --resume with a model and no checkpoint. A script may always pass that flag, and must not train twice. */
async function reportFinished(terminal: Terminal, flags: Flags, paths: string[]): Promise<void> {
  const { out } = flags;
  const { card } = await openModel(resolve(out));
  const seen = fingerprintsOn(card);
  const given = await withSamples(terminal, flags, paths, async (data) => fingerprintsOf(data));
  const otherData = seen.length > 0 && given.some((one) => !seen.includes(one));
  if (otherData || card?.command !== (flags.card?.command ?? commandLine(paths, flags))) {
    throw new InputError(
      'bad-option',
      `There is nothing to resume: ${out} is a finished model, of other ${otherData ? 'data' : 'options'}. To train it further, give it as --from with another --out. To replace it, leave out --resume.`,
      { path: out },
    );
  }
  const validationError = Number(card.validationError) || undefined;
  terminal.result({ out, finished: true, validationError }, [
    `The training has already finished. ${out} is unchanged.`,
  ]);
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
  const saving = checkpointPath(out);
  const problem = misleadingName(out);
  if (problem)
    throw new InputError('bad-option', `Cannot write ${out}: ${problem}.`, { path: out });
  const { paths: sorted } = await arrangeShards(terminal, listed, flags);
  if (resume && existsSync(out) && !existsSync(saving))
    return reportFinished(terminal, flags, sorted);
  const checkpoint = resume ? findCheckpoint(terminal, saving) : undefined;
  // A forgotten --resume must not cost the hours in an earlier run's checkpoint.
  let foreign = !resume && existsSync(saving);
  if (foreign)
    terminal.warn({
      code: 'other-checkpoint',
      message: `Starting afresh. To carry on from ${saving}, stop and add --resume.`,
    });

  // Beside so small a heap, a step's arrays would start a full collection every few steps, and the
  // collector's threads would take cores from the workers.
  setFlagsFromString('--heap-growing-percent=300');
  let last: TrainProgress | undefined;
  let saved = checkpoint !== undefined;
  const moveForeignAside = (): void => {
    if (foreign)
      terminal.warn({
        code: 'work-set-aside',
        message: `The earlier checkpoint has moved to ${setAside(saving)}.`,
      });
    foreign = false;
  };
  const options: TrainOptions = {
    ...recipeOf(flags),
    ...terminal.task,
    from: flags.from === undefined ? undefined : await openModel(flags.from),
    backend: flags.backend,
    checkpoint,
    checkpointSeconds,
    async onCheckpoint(bytes) {
      moveForeignAside();
      await writeFileAtomic(saving, bytes);
      saved = true;
    },
    onProgress(progress) {
      last = progress;
      terminal.progress(progress, describeProgress(progress));
    },
  };

  const threads = Math.ceil((flags.batchSize ?? LARGEST_DEFAULT_BATCH) / SAMPLES_A_THREAD);
  function trainOn(paths: string[], asListed?: boolean): Promise<Model> {
    const card = { command: commandLine(paths, { ...flags, asListed }), ...flags.card };
    return withSamples(terminal, flags, paths, (dataset) =>
      withPool(
        flags.workers,
        threads,
        (pool) => (pool?.train ?? train)(dataset, { ...options, card }),
        { size: gridSide(survey(dataset)) || undefined },
      ),
    );
  }
  try {
    const model = await trainOn(sorted, flags.asListed).catch((error) => {
      // A checkpoint may be of a release that did not sort these files, and must carry on as it began.
      const moved = sorted.some((path, i) => path !== listed[i]);
      if (!moved || !checkpoint || last || error?.code !== 'model-mismatch') throw error;
      terminal.warn({
        code: 'shards-as-listed',
        message: 'The checkpoint does not fit that order. Trying the files as listed.',
      });
      return trainOn(listed, true);
    });
    await saveModel(out, model);
  } catch (error) {
    if (!saved || (error instanceof InputError && !last)) throw error;
    const diverged = error instanceof EquiscatterError && error.code === 'diverged';
    const note = `The last good checkpoint is ${saving}.${diverged ? ' It can be used as a model.' : ''}`;
    throw new ResumableFailure(error, saving, note, 'Add --resume to carry on from it.');
  }
  moveForeignAside();
  explained('write', saving, () => removeFile(saving));
  const { step: steps, epoch: epochs, loss, validationError, curve, backend } = last ?? {};
  terminal.result({ out, steps, epochs, loss, validationError, curve, backend }, [
    `Wrote the model ${out}`,
    validationError !== undefined && `Validation error: ${formatPercent(validationError)}`,
  ]);
}
