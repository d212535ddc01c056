import { randomInt } from 'node:crypto';
import { checkChoice } from '../../core/checks.js';
import { relativeError } from '../../core/metrics.js';
import { simulate } from '../../forward/index.js';
import { reconstruct } from '../../jobs/reconstruct.js';
import { createMedium, MEDIA_FAMILIES } from '../../media/index.js';
import { SHIPPED_MODELS } from '../../network/index.js';
import { openModel } from '../../node/model-file.js';
import { formatCount, formatPercent } from '../format.js';
import { demoPicture } from '../footprint.js';
import { plotAnswers } from '../../jobs/picture.js';
import { writeFileAtomic } from '../../node/files/atomic.js';
import type { Terminal } from '../terminal.js';

interface Flags {
  out: string;
  media: string;
  model?: string;
  seed?: number;
}

/** Far above the seeds that datasets are made with, so that no model has seen the object. */
const FRESH_SEEDS = [1e6, 1e9] as const;

export async function run(terminal: Terminal, flags: Flags): Promise<void> {
  const { media, seed = randomInt(...FRESH_SEEDS) } = flags;
  checkChoice('media family', media, MEDIA_FAMILIES);
  const plot = demoPicture(flags.out);
  const name = flags.model ?? SHIPPED_MODELS.find((name) => name === media) ?? 'general';
  const model = await openModel(name);
  const { size, angles, frequencies } = model.config;

  const { signal, onWarning } = terminal.task;
  const truth = createMedium(media, { size, seed });
  const measurement = await simulate(truth, { angles, frequencies, signal, onWarning });
  const { medium, errorBar } = await reconstruct(measurement, {
    model,
    trust: false,
    signal,
    onWarning,
  });
  const error = relativeError(medium, truth);
  await writeFileAtomic(plot, plotAnswers([{ medium, errorBar, measurement, truth, error }]));
  terminal.result({ plot, media, seed, model: name, relativeError: error }, [
    `Hid a new ${media} object (--seed ${seed}) and simulated ${formatCount(angles, 'wave')} at each of the frequencies ${frequencies.join(', ')}.`,
    `Reconstructed it with the model ${name}: relative error ${formatPercent(error)}`,
    `Picture: ${plot}`,
  ]);
}
