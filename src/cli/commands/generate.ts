import { DEFAULT_SIZE } from '../../core/geometry.js';
import { AUTHORS_RADIUS } from '../../io/authors/sampling.js';
import { generate, planGeneration } from '../../jobs/generate.js';
import type { GenerateOptions } from '../../jobs/generate.js';
import type { MediaFamily } from '../../media/index.js';
import { datasetOutput, type DatasetWriterOptions } from '../../node/files/writers.js';
import { formatCount } from '../format.js';
import { acquisitionOptionsOf, checkStorable } from '../inputs.js';
import type { AcquisitionFlags, CommonFlags } from '../options.js';
import { provenanceOf } from '../provenance.js';
import type { Terminal } from '../terminal.js';
import { threadsFor, withSolverPool } from '../threads.js';
import { writeSamples } from '../writing.js';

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
  const { resumedAt } = await writeSamples(terminal, {
    ...{ out, count, resume: flags.resume, provenance: provenanceOf('generate', settings) },
    open: (path, options) => datasetOutput(path, { ...options, layout: flags.layout }),
    fill: (append, { length: skip }) =>
      withSolverPool(
        flags.workers,
        threadsFor(count - skip),
        async (pool) => {
          const samples = (pool?.generate ?? generate)({ ...settings, skip, ...terminal.task });
          for await (const sample of samples) append(sample, {});
        },
        { size },
      ),
  });
  terminal.result({ out, count, resumedAt }, [
    `Wrote ${formatCount(count, 'sample')} of ${media} to ${out}`,
  ]);
}
