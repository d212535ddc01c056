// Several files as one dataset.
import { checkInteger } from '../../core/checks.js';
import { digest } from '../../core/digest.js';
import { InputError } from '../../core/errors.js';
import { rigCounts } from '../../core/geometry.js';
import type { Dataset, Rig } from '../../core/types.js';
import { antennaPositions } from '../../forward/wall/description.js';
import type { Part } from './measurements.js';
import { numbersOf } from './numbering.js';

/** Without what each sample's empty measurement may have refined. */
const unrefined = (rig: Rig): object => ({
  ...rig,
  ...(antennaPositions(rig) && { sources: rigCounts(rig), receivers: undefined }),
  speed: undefined,
  background: undefined,
  spreading: undefined,
  wall: rig.wall && { ...rig.wall, radius: undefined },
});

function traits({ acquisition, size }: Part): Record<string, string> {
  const ring = 'angles' in acquisition;
  // Frequencies that passed through float32 still count as the same.
  const rounded = (value: number): number => Number(value.toPrecision(6));
  return {
    frequencies: acquisition.frequencies.map(rounded).join(', '),
    'angle count': ring ? String(acquisition.angles) : 'a rig',
    radius: ring ? String(rounded(acquisition.radius)) : 'a rig',
    'media size': String(size ?? 'no media'),
    rig: ring ? '' : digest(unrefined(acquisition.rig)),
  };
}

function checkAlike(first: Part, other: Part): void {
  const [expected, found] = [traits(first), traits(other)];
  const trait = Object.keys(expected).find((key) => expected[key] !== found[key]);
  if (!trait) return;
  const values = trait === 'rig' ? '' : ` (${expected[trait]} against ${found[trait]})`;
  throw new InputError(
    'bad-shape',
    `${first.name} and ${other.name} cannot form one dataset: they differ in ${trait}${values}.`,
  );
}

export function concatenate(parts: Part[], release: () => void): Dataset {
  for (const part of parts.slice(1)) checkAlike(parts[0], part);
  const count = parts.reduce((total, part) => total + part.count, 0);
  let open = true;
  return {
    count,
    ...(parts.every(({ numbers }) => numbers) && { numbers: numbersOf(parts) }),
    read(index) {
      if (!open) throw new InputError('bad-option', `${parts[0].name} has been closed.`);
      checkInteger('The sample index', index, 0, count - 1);
      let part = 0;
      while (index >= parts[part].count) index -= parts[part++].count;
      return parts[part].read(index);
    },
    close() {
      if (open) release();
      open = false;
    },
  };
}
