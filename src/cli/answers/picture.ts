// The picture of `reconstruct --plot`. Its answers come from the file, since an earlier run may have made them.
import type { DatasetShard } from '../../core/shard.js';
import type { Quantity } from '../../inverse/quantity.js';
import type { StoredAnswers } from '../../io/read/answers.js';
import { writeFileAtomic } from '../../node/files/atomic.js';
import { isVolume } from '../footprint.js';
import type { Outcome } from './outcome.js';

const PICTURED_SAMPLES = 4;

export async function writePicture(
  {
    out,
    plot,
    quantity,
    speed,
  }: { out: string; plot: string; quantity?: Quantity; speed?: number },
  answers: StoredAnswers,
  part: DatasetShard,
  outcomes: readonly Outcome[],
): Promise<void> {
  // The first slices of a stack often lie beside the object.
  const isStack = isVolume(out) || answers.read(0).constants.slice_pitch;
  const length = Math.min(part.count, PICTURED_SAMPLES);
  const pictured = Array.from({ length }, (_, i) => {
    const index = isStack ? Math.floor(((i + 0.5) * part.count) / length) : i;
    const { medium, extra } = answers.read(index);
    const { medium: truth, measurement } = part.read(index);
    const { error, trusted, assumed, frequencies } = outcomes[index];
    return {
      index: part.first + index,
      medium,
      errorBar: extra.error_bar,
      truth,
      ...{ error, trusted, assumed, frequencies },
      measurement,
    };
  });
  const { plotAnswers } = await import('../../jobs/picture.js');
  await writeFileAtomic(plot, plotAnswers(pictured, { quantity, speed }));
}
