// A fitted instrument in words, beside the rig that was stated.
import { digest } from '../../core/digest.js';
import type { Warning } from '../../core/errors.js';
import type { Assumption } from '../../core/premises.js';
import type { Rig } from '../../core/types.js';
import { lengthLabel, optionName, percent } from '../../core/wording.js';
import { permittivityOf, VACUUM_PERMITTIVITY } from '../../forward/background.js';
import { antennaPositions } from '../../forward/wall/description.js';
import type { Instrument } from './index.js';

/** Under a rig that leaves more of the empty measurement unexplained, a picture is in doubt. */
const HARMFUL_MISFIT = 0.05;

function bathInWords(rig: Rig, frequency: number): string {
  const digits = (value: number, count = 3): number => Number(value.toPrecision(count));
  const [re, im] = permittivityOf(rig, frequency) ?? [];
  const { attenuation } = rig.background ?? {};
  if (!re)
    return `speed ${digits(rig.speed!, 5)}${attenuation ? ` and attenuation ${digits(attenuation)}` : ''}`;
  return `permittivity ${digits(re)}${im ? ` and ${digits(im * 2 * Math.PI * frequency * VACUUM_PERMITTIVITY)} S/m` : ''}`;
}

/** What the empty measurement shows, by its cause. */
function differences(stated: Rig, found: Rig, frequency: number): [cause: string, words: string][] {
  const says = `where ${optionName('rig')} says`;
  const length = (value: number, digits?: number): string =>
    lengthLabel(value, stated.domain, digits);
  const [before, after] = [stated, found].map((rig) => antennaPositions(rig)?.flat() ?? []);
  const moved = before.reduce(
    (most, [x, y], i) => Math.max(most, Math.hypot(after[i][0] - x, after[i][1] - y)),
    0,
  );
  const [ours, theirs] = [stated, found].map(({ speed, background }) =>
    digest({ speed, background }),
  );
  const { wall } = found;
  const all = {
    'missing-wall':
      wall &&
      !stated.wall &&
      `the echo of a round wall, of about ${length(wall.radius, 2)} in radius, which ${optionName('rig')} lacks`,
    'wall-radius':
      stated.wall &&
      wall!.radius !== stated.wall.radius &&
      `a wall of radius ${length(wall!.radius)}, ${says} ${length(stated.wall.radius)}`,
    'misplaced-antennas':
      moved > 0 &&
      `antennas that stand up to ${length(moved, 2)} from where ${optionName('rig')} has them`,
    'point-antennas':
      found.spreading !== stated.spreading &&
      'waves that spread from points in three dimensions, not from lines',
    'wrong-bath':
      ours !== theirs &&
      `a bath of ${bathInWords(found, frequency)}, ${says} ${bathInWords(stated, frequency)}`,
  };
  return Object.entries(all).flatMap(([cause, words]) =>
    words ? [[cause, `The empty measurement shows ${words}.`]] : [],
  );
}

export interface Findings {
  assumed: Assumption[];
  doubts: Warning[];
  warnings: Warning[];
}

/** The bath is quoted at the `frequency`. What is taken `asGiven` is only named. */
export function findingsOf(
  stated: Rig,
  { rig, misfits }: Instrument,
  frequency: number,
  asGiven?: boolean,
): Findings {
  const findings: Findings = { assumed: [], doubts: [], warnings: [] };
  for (const [cause, message] of differences(stated, rig, frequency)) {
    const warning = { code: 'empty-mismatch', cause, message, remedy: { rig } };
    if (!asGiven) findings.assumed.push({ cause, options: { rig }, message });
    if (cause === 'missing-wall') {
      // Its layers are a guess, so even a wall that is used leaves doubt.
      const advice = `It is ${percent(misfits[0])} of the field. Describe the vessel there as "wall".`;
      findings.doubts.push({ ...warning, message: `${message} ${advice}` });
    } else if (asGiven) findings[misfits[0] > HARMFUL_MISFIT ? 'doubts' : 'warnings'].push(warning);
  }
  return findings;
}
