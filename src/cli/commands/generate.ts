import { InputError } from '../../core/errors.js';
import { DEFAULT_SIZE } from '../../core/geometry.js';
import { AUTHORS_RADIUS } from '../../io/authors/sampling.js';
import { generate, planGeneration } from '../../jobs/generate.js';
import type { GenerateOptions } from '../../jobs/generate.js';
import type { MediaFamily } from '../../media/index.js';
import { createDatasetWriter, refuseOverwrite } from '../../node/files/index.js';
import type { DatasetWriter, DatasetWriterOptions } from '../../node/files/index.js';
import type { WorkerPool } from '../../node/worker-client.js';
import { ResumableFailure } from '../failure.js';
import { formatCount } from '../format.js';
import { acquisitionOptionsOf, checkStorable } from '../inputs.js';
import type { AcquisitionFlags, CommonFlags } from '../options.js';
import { provenanceOf } from '../provenance.js';
import type { Terminal } from '../terminal.js';
import { threadsFor, withSolverPool } from '../threads.js';

interface Flags
  extends
    AcquisitionFlags,
    Pick<GenerateOptions, 'contrastRange' | 'absorptionRange' | 'offGrid' | 'shard'>,
    CommonFlags {
  media: MediaFamily;
  count: number;
  out: string;
  size?: number;
  layout?: DatasetWriterOptions['layout'];
  resume?: boolean;
}

/** Carries on from an interrupted run with the same settings; any other gives way unless --resume. */
async function openWriter(
  terminal: Terminal,
  { out, layout, resume }: Flags,
  settings: GenerateOptions,
): Promise<DatasetWriter> {
  const { count } = planGeneration(settings);
  const provenance = provenanceOf('generate', settings);
  const options = { count, provenance, layout, onWarning: terminal.task.onWarning };
  try {
    return await createDatasetWriter(out, { ...options, resume: true });
  } catch (error) {
    if (resume || !(error instanceof InputError)) throw error;
    // A trial sample, so that options which cannot work cost no earlier run its samples.
    await generate({ ...settings, onWarning() {} }).next();
    const writer = await createDatasetWriter(out, options);
    terminal.warn(`An interrupted run at ${out} does not fit these options. Starting afresh.`);
    return writer;
  }
}

export async function run(terminal: Terminal, flags: Flags): Promise<void> {
  const { media, size = DEFAULT_SIZE, shard, out, contrastRange, absorptionRange, offGrid } = flags;
  const settings = {
    media,
    count: flags.count,
    size,
    shard,
    contrastRange,
    absorptionRange,
    offGrid,
    ...(await acquisitionOptionsOf(flags)),
  };
  if (flags.layout === 'authors' && !settings.rig) settings.radius ??= AUTHORS_RADIUS;
  const { count } = planGeneration(settings);
  checkStorable(size, settings);
  refuseOverwrite(out, flags.rig);
  const writer = await openWriter(terminal, flags, settings);
  const skip = writer.written;
  if (skip > 0) terminal.note(`Resuming after ${skip} of ${count} samples.`);
  try {
    const write = async (pool?: WorkerPool): Promise<void> => {
      const samples = (pool?.generate ?? generate)({ ...settings, skip, ...terminal.task });
      for await (const sample of samples) writer.append(sample);
    };
    await withSolverPool(flags.workers, threadsFor(count - skip), write, { size });
    await writer.finish();
  } catch (error) {
    await writer.suspend();
    if (writer.written === 0) throw error;
    const advice = `The samples so far are kept in ${out}.partial. Run the same command to carry on.`;
    throw new ResumableFailure(error, advice);
  }
  terminal.result({ out, count, resumedAt: skip }, [
    `Wrote ${formatCount(count, 'sample')} of ${media} to ${out}`,
  ]);
}
