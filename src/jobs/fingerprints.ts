// Short digests of the objects that a model was trained on, by which `evaluate` knows them again.
import { digest } from '../core/digest.js';
import type { Dataset, Medium } from '../core/types.js';

/** Of a larger set, the card keeps the first few, where another set of the same seed starts too, and others evenly spaced. */
const KEPT = { first: 16, all: 256 };

/** It ignores the data, since an object is known to a network under any noise. */
export const fingerprintOf = ({ eta }: Medium): string => digest(eta).slice(0, 10);

export const fingerprintsOn = (card?: Record<string, string>): string[] =>
  card?.fingerprints?.split(' ') ?? [];

export function fingerprintsOf(dataset: Dataset): string[] {
  const { count } = dataset;
  const step = Math.max(1, (count - KEPT.first) / (KEPT.all - KEPT.first));
  return [...Array(Math.min(count, KEPT.all)).keys()].flatMap((i) => {
    const { medium } = dataset.read(
      i < KEPT.first ? i : KEPT.first + Math.floor((i - KEPT.first) * step),
    );
    return medium ? fingerprintOf(medium) : [];
  });
}
