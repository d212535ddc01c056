import type { Medium } from '../core/types.js';
import { toQuantity } from '../inverse/quantity.js';
import type { Quantity } from '../inverse/quantity.js';
import { writeFileAtomic } from '../node/files/atomic.js';
import { formatPercent } from './format.js';

export interface Comparison {
  medium: Medium;
  truth?: Medium;
  error?: number;
  /** The rig's background speed. */
  speed?: number;
}

/** Pictures each reconstruction, beside its true medium where that is known. */
export async function writePicture(
  path: string,
  comparisons: Comparison[],
  { quantity = 'eta', speed }: { quantity?: Quantity; speed?: number } = {},
): Promise<void> {
  const { plotMedia } = await import('../plot/index.js');
  const panels = comparisons.flatMap(({ medium, truth, error, ...rig }, index) => {
    const panel = (title: string, shown: Medium) => ({
      title,
      medium: toQuantity(shown, quantity, { speed: speed ?? rig.speed }),
    });
    const number = comparisons.length > 1 ? ` ${index}` : '';
    const score = error === undefined ? '' : `, error ${formatPercent(error)}`;
    const answer = panel(`Reconstruction${number}${score}`, medium);
    return truth ? [panel(`Object${number}`, truth), answer] : [answer];
  });
  const label = quantity === 'eta' ? undefined : quantity.replace('-', ' ');
  const columns = comparisons[0].truth ? Math.min(panels.length, 4) : undefined;
  await writeFileAtomic(path, plotMedia(panels, { label, columns }));
}
