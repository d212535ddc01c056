import { checkChoice } from '../../core/checks.js';
import { digest } from '../../core/digest.js';
import type { Warning } from '../../core/errors.js';
import { withoutPremises } from '../../core/premises.js';
import { type DatasetShard, shardOf, type ShardOptions } from '../../core/shard.js';
import type { Dataset } from '../../core/types.js';
import { QUANTITIES, type Quantity } from '../../inverse/quantity.js';
import { keepingSamples, reconstructAll } from '../../jobs/reconstruct-all.js';
import { checkReconstructOptions } from '../../jobs/reconstruct-options.js';
import type { ReconstructOptions } from '../../jobs/reconstruct.js';
import { extraArrays } from '../../jobs/stored-answer.js';
import { makesVolume } from '../../jobs/volume-choice.js';
import { oncePerCode } from '../../jobs/warnings.js';
import type { Model } from '../../network/index.js';
import { openAnswers } from '../../node/files/open.js';
import { type Answer, answerOutput } from '../../node/files/writers.js';
import { assumedIn } from '../answers/assumed.js';
import { digestSample, type Outcome, outcomeOf } from '../answers/outcome.js';
import { writePicture } from '../answers/picture.js';
import { report } from '../answers/report.js';
import { writeVolumes } from '../answers/volume.js';
import { isVolume } from '../footprint.js';
import {
  loadMethodMedia,
  loadMethodOptions,
  readBefore,
  thinningSweeps,
  withDataset,
} from '../inputs.js';
import { lineageOf } from '../making.js';
import { methodOptionsOf, readOptionsOf } from '../options.js';
import type { CommonFlags, MethodFlags, ReadFlags } from '../options.js';
import { commonSize, gridSide, planWork, survey } from '../plan.js';
import { provenanceOf } from '../provenance.js';
import { resumably, type ResumeFlags } from '../resumable.js';
import { arrangeShards, type JoinFlags } from '../shards.js';
import type { Terminal } from '../terminal.js';
import { withPool } from '../threads.js';
import { writeSamples, type Writing } from '../writing.js';

interface Flags extends MethodFlags, ReadFlags, ResumeFlags, ShardOptions, JoinFlags, CommonFlags {
  plot?: string;
  before?: string;
  quantity?: Quantity;
  speed?: number;
  trust: boolean;
}

/** The exit status when the answers were written, and one is in doubt. */
const IN_DOUBT = 3;

/** What the names of the model and of the other files stood for. */
function digestsOf(options: ReconstructOptions, inputs?: string) {
  const model = options.model as Model | undefined;
  const digests = {
    model: model && digest([model.config, model.weights]),
    initial: options.initial && digest(options.initial),
    before: options.before && digest(withoutPremises(options.before)),
    inputs,
  };
  return Object.values(digests).some(Boolean) ? digests : undefined;
}

/** Gives the work that makes the answers which a file still lacks. */
function solver(
  terminal: Terminal,
  flags: Flags,
  dataset: Dataset,
  part: DatasetShard,
  loaded: ReconstructOptions,
): Writing<Answer, Outcome>['fill'] {
  const { quantity, speed, trust, asGiven, shard, workers } = flags;
  // The survey is of the whole, so that all shards get one grid.
  const surveyed = survey(dataset);
  const size = commonSize(surveyed, loaded);
  const { costly, threads } = planWork(
    surveyed,
    flags.before ? 1 : part.count,
    { ...flags, size },
    loaded,
  );
  const samples = keepingSamples(dataset);
  return (append, outcomes) => {
    const warnOnce = oncePerCode(terminal.task);
    for (const warning of outcomes.flatMap(({ warnings }) => warnings ?? [])) warnOnce(warning);
    const recent: Warning[] = [];
    function onWarning(warning: Warning): void {
      recent.push(warning);
      warnOnce(warning);
    }
    const options = {
      ...loaded,
      size,
      quantity,
      speed,
      trust,
      asGiven,
      shard,
      skip: outcomes.length,
    };
    const solve = (resuming = {}): Promise<void> =>
      withPool(
        workers,
        threads,
        async (pool) => {
          const all = pool?.reconstructAll ?? reconstructAll;
          const task = { ...terminal.task, onWarning, ...resuming };
          for await (const answer of all(samples, { ...options, ...task })) {
            const index = part.first + outcomes.length;
            const [sample, number] = [samples.take(index), dataset.numbers?.[index]];
            const extra = extraArrays(answer, sample.measurement, { quantity, speed, number });
            const outcome = { ...outcomeOf(sample, answer), warnings: recent.splice(0) };
            append({ medium: answer.medium, extra }, outcome);
          }
        },
        { size: gridSide(surveyed, size) },
      );
    return part.count === 1 && costly ? resumably(terminal, flags, solve) : solve();
  };
}

/** Resolves to the exit status. */
export async function run(terminal: Terminal, flags: Flags, listed: string[]): Promise<number> {
  const { out, plot, quantity, speed, trust, shard, resume, before } = flags;
  const settings = { ...methodOptionsOf(flags), quantity, speed, trust, before };
  if (quantity !== undefined) checkChoice('quantity', quantity, QUANTITIES);
  checkReconstructOptions(settings);
  const { paths } = await arrangeShards(terminal, listed, flags);
  const loaded = await loadMethodOptions(flags);

  // The report says what was assumed, and the driver sees to data that need calibrating.
  function onWarning(warning: Warning): void {
    const isSeenTo = warning.code === 'uncalibrated' && trust && !flags.asGiven;
    if (!isSeenTo && warning.code !== 'assumed') terminal.warn(warning);
  }

  return withDataset(
    paths,
    thinningSweeps(flags, loaded),
    { task: { onWarning } },
    async (dataset) => {
      Object.assign(loaded, await loadMethodMedia(flags, dataset, terminal));
      if (before !== undefined)
        loaded.before = await readBefore(
          before,
          flags,
          survey(dataset)[0]?.measurement ?? dataset.read(0).measurement,
          { onWarning },
        );
      const part = shardOf(dataset, flags);
      const { whole, inputShard, firstSample } = await lineageOf(paths, dataset, flags);
      const provenance = provenanceOf('reconstruct', {
        inputs: paths,
        ...readOptionsOf(flags),
        ...settings,
        ...{ shard, inputShard, firstSample },
        digests: digestsOf(loaded, whole),
      });

      if (makesVolume(dataset, { ...loaded, shard })) {
        const { reconstructFrames } = await import('../answers/frames.js');
        return (await reconstructFrames(terminal, flags, dataset, loaded, provenance))
          ? IN_DOUBT
          : 0;
      }

      let volumes: string[] | undefined;
      async function present(path: string, outcomes: readonly Outcome[]): Promise<void> {
        const answers = await openAnswers([path], { onWarning() {} });
        try {
          if (isVolume(out))
            volumes = await writeVolumes(terminal, out, answers, { quantity, first: firstSample });
          if (plot !== undefined)
            await writePicture({ ...flags, plot, inputs: paths }, answers, part, outcomes);
        } finally {
          answers.close();
        }
      }
      const { notes, resumedAt } = await writeSamples(terminal, {
        ...{ out, count: part.count, provenance, resume },
        // A volume is made at the end, from a file that can be resumed.
        open: (path, options) => answerOutput(path, options, isVolume(path) ? 'h5' : undefined),
        digestAt: (index) => digestSample(part.read(index)),
        learnt(outcomes) {
          const assumed = assumedIn(outcomes, part.first);
          return assumed.length > 0 ? { assumed } : undefined;
        },
        fill: solver(terminal, flags, dataset, part, loaded),
        use: isVolume(out) ? present : undefined,
      });
      if (plot !== undefined && !isVolume(out)) await present(out, notes);
      // An answer knows the name of a shipped model only if it chose it.
      const outcomes = notes.map((note) => ({ ...note, model: note.model ?? flags.model }));
      report(
        terminal,
        {
          ...flags,
          volumes,
          inputs: paths,
          numbers: dataset.numbers,
          total: dataset.count,
          first: part.first,
          resumedAt,
        },
        outcomes,
      );
      return outcomes.some(({ trusted }) => trusted === false) ? IN_DOUBT : 0;
    },
  );
}
