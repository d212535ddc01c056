import { checkChoice } from '../../core/checks.js';
import { digest } from '../../core/digest.js';
import type { Warning } from '../../core/errors.js';
import { relativeError } from '../../core/metrics.js';
import { type DatasetShard, shardOf, type ShardOptions } from '../../core/shard.js';
import type { Measurement, Report, Sample } from '../../core/types.js';
import type { Quantity } from '../../inverse/index.js';
import { METHODS } from '../../inverse/methods.js';
import { lossQuantity, QUANTITIES, surroundingsOf, toQuantity } from '../../inverse/quantity.js';
import type { StoredAnswers } from '../../io/read/answers.js';
import type { PlottedAnswer } from '../../jobs/picture.js';
import { checkReconstructOptions } from '../../jobs/reconstruct-options.js';
import type { Reconstruction, ReconstructOptions } from '../../jobs/reconstruct.js';
import { keepingSamples, reconstructAll } from '../../jobs/reconstruct-all.js';
import { oncePerCode } from '../../jobs/warnings.js';
import type { Model } from '../../network/index.js';
import { writeFileAtomic } from '../../node/files/atomic.js';
import { explained } from '../../node/files/failures.js';
import { refuseOverwrite } from '../../node/files/index.js';
import { openAnswers } from '../../node/files/open.js';
import { removeFile } from '../../node/files/refusals.js';
import type { WorkerPool } from '../../node/worker-client.js';
import { ResumableFailure } from '../failure.js';
import { digestSample, openAnswerWriter, type Outcome } from '../finished-answers.js';
import { formatCount, formatFrequency, formatPercent } from '../format.js';
import {
  loadMethodOptions,
  methodPaths,
  planMethod,
  thinningSweeps,
  withDataset,
} from '../inputs.js';
import { lineageOf } from '../making.js';
import { describingPaths, methodOptionsOf, readOptionsOf } from '../options.js';
import type { CommonFlags, MethodFlags, ReadFlags } from '../options.js';
import { checkWritable } from '../outputs.js';
import { provenanceOf } from '../provenance.js';
import { checkpointPaths, resumably, type ResumeFlags } from '../resumable.js';
import { arrangeShards, type JoinFlags } from '../shards.js';
import type { Terminal } from '../terminal.js';
import { isVolume, writeVolumes } from '../volume.js';
import { gridSide, withPool } from '../threads.js';
import { mean } from '../../numerics/vectors.js';

interface Flags extends MethodFlags, ReadFlags, ResumeFlags, ShardOptions, JoinFlags, CommonFlags {
  plot?: string;
  quantity?: Quantity;
  speed?: number;
  trust: boolean;
}

const PICTURED_SAMPLES = 4;
/** Stands for an infinite misfit in a file, whose values must be finite. */
const LARGEST_FLOAT32 = 3.4e38;

const STOPS: Record<Report['stop'], string> = {
  converged: 'converged',
  'noise-level': 'a closer fit would fit noise',
  stalled: 'the fit had stopped improving',
  iterations: 'the limit',
};

/** The arrays to store beside eta. */
function extraArrays(
  {
    medium,
    errorBar,
    misfit,
    values,
    valuesImag,
    valuesErrorBar,
    quantities,
    referenceFrequency,
  }: Reconstruction,
  measurement: Measurement,
  { quantity = 'eta', speed }: Flags,
) {
  const surroundings = surroundingsOf(measurement, speed);
  const loss = lossQuantity(medium, quantity, surroundings);
  const converted = quantity !== 'eta' && {
    [quantity]: values,
    [`${quantity}_imag`]: valuesImag,
    [`${quantity}_error_bar`]: valuesErrorBar,
    ...(loss && { [loss]: toQuantity(medium, loss, surroundings).eta }),
  };
  const entries = Object.entries({
    misfit: misfit?.map((value) => Math.min(value, LARGEST_FLOAT32)),
    error_bar: errorBar,
    ...quantities,
    ...converted,
    // A dielectric stores its own.
    reference_frequency: !medium.referenceFrequency && referenceFrequency,
    slice_pitch: 'rig' in measurement && measurement.rig.slicePitch,
  }).filter(([, array]) => array);
  return Object.fromEntries(entries) as Record<string, ArrayLike<number> | number>;
}

function outcomeOf(sample: Sample, answer: Reconstruction): Outcome {
  const { medium, misfit, trusted, report, stage, handedOver, backend } = answer;
  const truth = sample.medium;
  const comparable = truth?.size === medium.size && truth.eta.some(Boolean);
  const error = comparable ? relativeError(medium, truth) : undefined;
  const unit = medium.domain?.unit;
  return {
    sample: digestSample(sample),
    costly: !!report,
    unit,
    error,
    misfit,
    trusted,
    report,
    stage,
    handedOver,
    backend,
  };
}

/** The first answers come from the file, since an earlier run may have made them. */
function comparisons(
  answers: StoredAnswers,
  part: DatasetShard,
  outcomes: Outcome[],
  shown: number[],
): PlottedAnswer[] {
  return shown.map((index) => {
    const { medium, extra } = answers.read(index);
    const { medium: truth, measurement } = part.read(index);
    return {
      index: part.first + index,
      medium,
      errorBar: extra.error_bar,
      truth,
      error: outcomes[index].error,
      measurement,
    };
  });
}

/** Draws the stored answers, and makes the volumes of them, as the flags ask. Resolves to the paths of those. */
async function present(
  terminal: Terminal,
  flags: Flags,
  stored: string,
  part: DatasetShard,
  outcomes: Outcome[],
): Promise<string[] | undefined> {
  const { out, plot, quantity, speed } = flags;
  if (plot === undefined && stored === out) return undefined;
  const answers = await openAnswers([stored], { onWarning() {} });
  try {
    // The first slices of a stack often lie beside the object.
    const isStack = stored !== out || answers.read(0).constants.slice_pitch;
    const count = Math.min(part.count, PICTURED_SAMPLES);
    const shown = [...Array(count).keys()].map((i) =>
      isStack ? Math.floor(((i + 0.5) * part.count) / count) : i,
    );
    if (plot !== undefined) {
      const { plotAnswers } = await import('../../jobs/picture.js');
      const pictured = comparisons(answers, part, outcomes, shown);
      await writeFileAtomic(plot, plotAnswers(pictured, { quantity, speed }));
    }
    return stored === out ? undefined : await writeVolumes(terminal, out, answers, quantity);
  } finally {
    answers.close();
  }
}

/** What the names of the model and of the other files stood for. */
function digestsOf(options: ReconstructOptions, inputs?: string) {
  const model = options.model as Model | undefined;
  const digests = {
    model: model && digest([model.config, model.weights]),
    initial: options.initial && digest(options.initial),
    inputs,
  };
  return Object.values(digests).some(Boolean) ? digests : undefined;
}

function report(
  terminal: Terminal,
  { out, plot, refine }: Flags,
  part: DatasetShard,
  outcomes: Outcome[],
  {
    method,
    model,
    resumedAt,
    volumes,
  }: Pick<Reconstruction, 'method' | 'model'> & { resumedAt: number; volumes?: string[] },
): void {
  const { count } = part;
  const { frequencies } = part.read(0).measurement;
  const { backend, unit } = outcomes[count - 1];
  const misfits = outcomes.flatMap(({ misfit }) => (misfit ? [misfit] : []));
  const errors = outcomes.flatMap(({ error }) => error ?? []);
  const reports = outcomes.flatMap(({ report }) => report ?? []);
  const stages = outcomes.flatMap(({ stage }) => stage ?? []);
  const handedOver = outcomes.flatMap((outcome) => outcome.handedOver ?? []);
  const untrusted = outcomes.flatMap(({ trusted }, i) => (trusted === false ? part.first + i : []));
  const misfit = misfits[0]?.map((_, f) => mean(misfits.map((sample) => sample[f])));
  const error = errors.length === count ? mean(errors) : undefined;
  if (untrusted.length > 0 && (count > 1 || resumedAt > 0)) {
    const listed = untrusted.slice(0, 10).join(', ') + (untrusted.length > 10 ? ', …' : '');
    terminal.warn(
      `${untrusted.length} of ${count} answers are not to be trusted (samples ${listed}).`,
    );
  }
  const physical = unit === 'm';
  const misfitText = misfit
    ?.map((value, f) => `${formatPercent(value)} at ${formatFrequency(frequencies[f], physical)}`)
    .join(', ');
  const trust = misfit && { misfit, trusted: untrusted.length === 0, untrusted };
  const [first] = reports;
  const iterative = first && { report: first, ...(count > 1 && { reports }) };
  terminal.result(
    {
      out,
      volumes,
      plot,
      count,
      resumedAt,
      method,
      model,
      backend,
      frequencies,
      ...trust,
      relativeError: error,
      ...iterative,
      ...(stages.length > 0 && { stage: stages[0], ...(count > 1 && { stages }) }),
      handedOver: handedOver[0],
    },
    [
      `Wrote ${formatCount(count, 'reconstruction')} to ${volumes?.join(', ') ?? out}`,
      method === 'network'
        ? `Method: the network ${model}${stages.length === 1 ? `, after stage ${stages[0]}` : ''}`
        : `Method: ${method} (${METHODS[method].summary})`,
      handedOver.length > 0 &&
        `Waveform inversion finished ${count > 1 ? `${handedOver.length} of them` : 'the job'}, with no error bar. ${handedOver[0]}`,
      plot && `Picture: ${plot}`,
      reports.length === 1 &&
        (refine || stages.length === 0) &&
        `Stopped after ${formatCount(first.iterations, 'iteration')}: ${STOPS[first.stop]}`,
      misfit && `${count > 1 ? 'Mean data' : 'Data'} misfit: ${misfitText}`,
      error !== undefined &&
        `${count > 1 ? 'Mean relative' : 'Relative'} error: ${formatPercent(error)}`,
    ],
  );
}

export async function run(terminal: Terminal, flags: Flags, listed: string[]): Promise<void> {
  const { out, plot, quantity, speed, trust, shard } = flags;
  const settings = { ...methodOptionsOf(flags), quantity, speed, trust };
  if (quantity !== undefined) checkChoice('quantity', quantity, QUANTITIES);
  checkReconstructOptions(settings);
  // A volume is made at the end, from a file that can be resumed.
  const stored = isVolume(out) ? `${out}.h5` : out;
  if (stored !== out) checkWritable(out);
  refuseOverwrite(
    [...new Set([out, stored]), plot, ...checkpointPaths(out)],
    [...listed, ...describingPaths(flags), ...methodPaths(flags)],
  );
  if (plot !== undefined) checkWritable(plot, '.png');
  const { paths } = await arrangeShards(terminal, listed, flags);

  const loaded = await loadMethodOptions(flags, terminal);
  await withDataset(paths, thinningSweeps(flags, loaded), terminal, async (dataset) => {
    const part = shardOf(dataset, flags);
    const { count, first } = part;
    const options = {
      ...loaded,
      quantity,
      speed,
      trust,
      shard,
      ...terminal.task,
    };
    const { method, model, costly, threads } = planMethod(part, flags, loaded);
    const { whole, inputShard } = await lineageOf(paths, dataset, flags);
    const provenance = provenanceOf('reconstruct', {
      inputs: paths,
      ...readOptionsOf(flags),
      ...settings,
      shard,
      ...(model ? { model } : { method }),
      inputShard,
      digests: digestsOf(options, whole),
    });
    const size = gridSide(part, flags);
    const writing = { count, provenance };
    const { writer, finished: outcomes } = await openAnswerWriter(
      terminal,
      { ...flags, out: stored },
      part,
      writing,
    );
    const skip = outcomes.length;
    if (skip > 0) terminal.note(`Resuming after ${skip} of ${count} samples.`);

    const warnOnce = oncePerCode(terminal.task);
    for (const warning of outcomes.flatMap(({ warnings }) => warnings ?? [])) warnOnce(warning);
    const recent: Warning[] = [];
    function onWarning(warning: Warning): void {
      recent.push(warning);
      warnOnce(warning);
    }

    const samples = keepingSamples(dataset);
    async function recoverRest(resuming = {}): Promise<void> {
      const recover = async (pool?: WorkerPool): Promise<void> => {
        const all = pool?.reconstructAll ?? reconstructAll;
        for await (const answer of all(samples, { ...options, onWarning, ...resuming, skip })) {
          const sample = samples.take(first + outcomes.length);
          const outcome = { ...outcomeOf(sample, answer), warnings: recent.splice(0) };
          writer.append(answer.medium, extraArrays(answer, sample.measurement, flags), outcome);
          outcomes.push(outcome);
        }
      };
      if (skip < count) await withPool(flags.workers, threads, recover, { size });
      await writer.finish();
    }
    try {
      await (count === 1 && costly ? resumably(terminal, flags, recoverRest) : recoverRest());
    } catch (error) {
      // A direct method's answers are sooner made again than cleared away.
      const worthKeeping = writer.written > 0 && (costly || method === 'network');
      await (worthKeeping ? writer.suspend() : writer.discard());
      if (!worthKeeping) throw error;
      const advice = `The answers so far are kept in ${stored}.partial. Run the same command to carry on.`;
      throw new ResumableFailure(error, advice);
    }
    const volumes = await present(terminal, flags, stored, part, outcomes);
    if (volumes) explained('write', stored, () => removeFile(stored));
    report(terminal, flags, part, outcomes, { method, model, resumedAt: skip, volumes });
  });
}
