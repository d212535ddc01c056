import { relativeError } from '../../core/metrics.js';
import { shardOf, type ShardOptions } from '../../core/shard.js';
import type { Measurement, Report, Sample } from '../../core/types.js';
import type { Quantity } from '../../inverse/index.js';
import { METHODS, REFINER } from '../../inverse/methods.js';
import { lossQuantity, surroundingsOf, toQuantity } from '../../inverse/quantity.js';
import { DEFAULT_MODEL } from '../../jobs/default-model.js';
import { checkReconstructOptions } from '../../jobs/reconstruct-options.js';
import type { Reconstruction } from '../../jobs/reconstruct.js';
import { keepingSamples, reconstructAll } from '../../jobs/reconstruct-all.js';
import { createReconstructionWriter, refuseOverwrite } from '../../node/files/index.js';
import { formatCount, formatFrequency, formatPercent } from '../format.js';
import { loadMethodOptions, methodPaths, planMethod, withDataset } from '../inputs.js';
import { describingPaths, methodOptionsOf, readOptionsOf } from '../options.js';
import type { CommonFlags, MethodFlags, ReadFlags } from '../options.js';
import { checkWritable, complete } from '../outputs.js';
import { writePicture } from '../picture.js';
import type { Comparison } from '../picture.js';
import { provenanceOf } from '../provenance.js';
import { checkpointPaths, resumably, type ResumeFlags } from '../resumable.js';
import type { Terminal } from '../terminal.js';
import { withPool } from '../threads.js';
import { mean } from '../../numerics/vectors.js';

interface Flags extends MethodFlags, ReadFlags, ResumeFlags, ShardOptions, CommonFlags {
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
  { medium, errorBar, misfit, values, valuesImag }: Reconstruction,
  measurement: Measurement,
  { quantity = 'eta', speed }: Flags,
) {
  const surroundings = surroundingsOf(measurement, speed);
  const loss = lossQuantity(medium, quantity, surroundings);
  const converted = quantity !== 'eta' && {
    [quantity]: values,
    [`${quantity}_imag`]: valuesImag,
    ...(loss && { [loss]: toQuantity(medium, loss, surroundings).eta }),
  };
  const entries = Object.entries({
    misfit: misfit?.map((value) => Math.min(value, LARGEST_FLOAT32)),
    error_bar: errorBar,
    ...converted,
  }).filter(([, array]) => array);
  return Object.fromEntries(entries) as Record<string, ArrayLike<number>>;
}

/** What is worth keeping of each answer once it has been written. */
class Summary {
  readonly pictured: Comparison[] = [];
  readonly untrusted: number[] = [];
  readonly misfits: number[][] = [];
  readonly errors: number[] = [];
  readonly reports: Report[] = [];
  readonly stages: number[] = [];
  count = 0;
  frequencies: number[] = [];
  backend?: string;

  /** `first` is the index of the first sample in the whole dataset. */
  constructor(readonly first: number) {}

  add({ medium: truth, measurement }: Sample, answer: Reconstruction): void {
    const { medium, errorBar, misfit, trusted, backend } = answer;
    const index = this.count++;
    const comparable = truth?.size === medium.size && truth.eta.some(Boolean);
    const error = comparable ? relativeError(medium, truth) : undefined;
    if (index < PICTURED_SAMPLES)
      this.pictured.push({ medium, errorBar, truth, error, measurement });
    if (error !== undefined) this.errors.push(error);
    if (answer.report) this.reports.push(answer.report);
    if (answer.stage !== undefined) this.stages.push(answer.stage);
    if (misfit) this.misfits.push(misfit);
    if (trusted === false) this.untrusted.push(this.first + index);
    this.frequencies = measurement.frequencies;
    this.backend = backend;
  }
}

function report(
  terminal: Terminal,
  { out, plot }: Flags,
  summary: Summary,
  { method, model }: Pick<Reconstruction, 'method' | 'model'>,
): void {
  const { count, frequencies, misfits, errors, untrusted, backend, pictured, reports } = summary;
  const misfit = misfits[0]?.map((_, f) => mean(misfits.map((sample) => sample[f])));
  const error = errors.length === count ? mean(errors) : undefined;
  if (untrusted.length > 0 && count > 1) {
    const listed = untrusted.slice(0, 10).join(', ') + (untrusted.length > 10 ? ', …' : '');
    terminal.warn(
      `${untrusted.length} of ${count} answers are not to be trusted (samples ${listed}).`,
    );
  }
  const physical = pictured[0].medium.domain?.unit === 'm';
  const misfitText = misfit
    ?.map((value, f) => `${formatPercent(value)} at ${formatFrequency(frequencies[f], physical)}`)
    .join(', ');
  const trust = misfit && { misfit, trusted: untrusted.length === 0, untrusted };
  const [first] = reports;
  const { stages } = summary;
  const iterative = first && { report: first, ...(count > 1 && { reports }) };
  terminal.result(
    {
      out,
      plot,
      count,
      method,
      model,
      backend,
      frequencies,
      ...trust,
      relativeError: error,
      ...iterative,
      ...(stages.length > 0 && { stage: stages[0], ...(count > 1 && { stages }) }),
    },
    [
      `Wrote ${formatCount(count, 'reconstruction')} to ${out}`,
      method === 'network'
        ? `Method: the network ${model}${stages.length === 1 ? `, after stage ${stages[0]}` : ''}`
        : `Method: ${method} (${METHODS[method].summary})`,
      plot && `Picture: ${plot}`,
      reports.length === 1 &&
        `Stopped after ${formatCount(first.iterations, 'iteration')}: ${STOPS[first.stop]}`,
      misfit && `${count > 1 ? 'Mean data' : 'Data'} misfit: ${misfitText}`,
      error !== undefined &&
        `${count > 1 ? 'Mean relative' : 'Relative'} error: ${formatPercent(error)}`,
    ],
  );
}

export async function run(terminal: Terminal, flags: Flags, paths: string[]): Promise<void> {
  const { out, plot, quantity, speed, trust, shard } = flags;
  const settings = { ...methodOptionsOf(flags), quantity, speed, trust };
  checkReconstructOptions(settings);
  refuseOverwrite(
    [out, plot, ...checkpointPaths(out)],
    [...paths, ...describingPaths(flags), ...methodPaths(flags)],
  );
  if (plot !== undefined) checkWritable(plot, '.png');

  await withDataset(paths, flags, terminal, async (dataset) => {
    const part = shardOf(dataset, flags);
    const { count, first } = part;
    const options = {
      ...(await loadMethodOptions(flags, terminal)),
      quantity,
      speed,
      trust,
      shard,
      ...terminal.task,
    };
    const { method, threads } = planMethod(part, flags);
    const model = method === 'network' ? (flags.model ?? DEFAULT_MODEL) : undefined;
    const provenance = provenanceOf('reconstruct', {
      inputs: paths,
      ...readOptionsOf(flags),
      ...settings,
      shard,
      ...(model ? { model } : { method }),
    });
    const writer = await createReconstructionWriter(out, { count, provenance });
    const summary = new Summary(first);
    const samples = keepingSamples(dataset);
    const recoverAll = (resuming = {}): Promise<void> =>
      complete(writer, () =>
        withPool(flags.workers, threads, async (pool) => {
          for await (const answer of (pool?.reconstructAll ?? reconstructAll)(samples, {
            ...options,
            ...resuming,
          })) {
            const sample = samples.take(first + summary.count);
            summary.add(sample, answer);
            writer.append(answer.medium, extraArrays(answer, sample.measurement, flags));
          }
        }),
      );
    const resumable = count === 1 && (method === REFINER || flags.refine);
    await (resumable ? resumably(terminal, flags, recoverAll) : recoverAll());
    if (plot !== undefined) await writePicture(plot, summary.pictured, { quantity, speed, first });
    report(terminal, flags, summary, { method, model });
  });
}
