// Turns a caller's options into a checked acquisition.
import { checkArray, checkFrequencies, checkInteger } from '../core/checks.js';
import { badOption, InputError } from '../core/errors.js';
import { defaultFrequencies, pairCounts, rigCounts } from '../core/geometry.js';
import type { Domain, Medium, Rig, RigDescription } from '../core/types.js';
import { largestMagnitude } from '../numerics/vectors.js';
import { checkSize } from './operator.js';
import { checkPlausible } from './plausible.js';
import { checkDataCount, frequenciesOf, resolveRig, withoutPairs } from './rig-description.js';
import { type Acquisition, checkDomain, rigOf } from './rig.js';
import { domainReach } from './wall/description.js';

/** A ring, or a rig in place of `angles` and `radius`. */
export interface AcquisitionOptions {
  /** For a ring, (2.5, 5, 10) × size / 80 by default. */
  frequencies?: number[];
  /** The medium's size by default. */
  angles?: number;
  /** Far field by default. */
  radius?: number;
  rig?: RigDescription;
  /** With a rig: [source, receiver], 0 for pairs to leave out. Their data are zero. */
  measured?: Uint8Array;
}

export const ACQUISITION_OPTIONS = { frequencies: 1, angles: 1, radius: 1, rig: 1, measured: 1 };

export type Setup = Acquisition & { measured?: Uint8Array };

export function resolveSetup(size: number, options: AcquisitionOptions): Setup {
  checkSize(size);
  const { angles, radius } = options;
  if (options.rig ? angles !== undefined || radius !== undefined : options.measured) {
    throw new InputError(
      'bad-option',
      'Give angles and radius for a ring, or rig and measured, not both.',
    );
  }
  const rig = options.rig && resolveRig(options.rig);
  if (!rig) checkInteger('angles', angles ?? size, 1);
  if (options.measured) checkArray('measured', options.measured, Object.values(rigCounts(rig!)));
  const measured = rig && withoutPairs(rig, options.rig, options.measured);
  const physical = rig && (rig.speed !== undefined || rig.background || rig.domain);
  const stated = options.frequencies ?? frequenciesOf(options.rig);
  if (physical && !stated) {
    throw new InputError('bad-option', 'A rig with a speed or a domain needs frequencies.');
  }
  const frequencies = stated ?? defaultFrequencies(size);
  checkFrequencies(frequencies);
  const setup: Setup = rig
    ? { frequencies, rig, ...(measured && { measured }) }
    : { frequencies, angles: angles ?? size, radius: radius ?? Infinity };
  checkDataCount({ frequencies: frequencies.length, ...pairCounts(setup) });
  if (rig) checkPlausible(rig, frequencies);
  return structuredClone(setup);
}

function sameDomain(a: Domain, b: Domain): boolean {
  const [first, second] = [a, b].map(({ side, centre = [0, 0] }) => [side, ...centre]);
  return first.every((value, i) => Math.abs(value - second[i]) <= 1e-6 * a.side);
}

/** A rig without a domain takes the medium's. A ring always measures in sides of the domain. */
export function placeMedium(setup: Setup, { domain }: Medium): Setup {
  if (!('rig' in setup) || !domain) return setup;
  checkDomain(domain);
  if (!setup.rig.domain) {
    const rig = { ...setup.rig, domain };
    checkPlausible(rig);
    return { ...setup, rig };
  }
  if (sameDomain(setup.rig.domain, domain)) return setup;
  throw new InputError(
    'bad-option',
    `The medium's domain ${JSON.stringify(domain)} is not the rig's, ${JSON.stringify(setup.rig.domain)}.`,
  );
}

/** Less of a medium's peak is the ringing of an object that was drawn on a finer grid. */
const FAINT = 0.02;

/** A wall's echo is worked out within the domain's radius, so a medium that passes that widens it. */
export function holdingMedium(setup: Setup, medium: Medium): Setup {
  const { wall, domain } = 'rig' in setup ? setup.rig : ({} as Rig);
  if (!wall || !domain?.radius) return setup;
  const { size, eta, etaImag, density } = medium;
  const sizes = eta.map((value, i) =>
    Math.hypot(value, etaImag?.[i] ?? 0, (density?.[i] ?? 1) - 1),
  );
  const [least, middle] = [FAINT * largestMagnitude(sizes), (size - 1) / 2];
  const cells = sizes.reduce(
    (most, value, i) =>
      value > least
        ? Math.max(most, Math.hypot((i % size) - middle, Math.floor(i / size) - middle))
        : most,
    0,
  );
  const radius = (cells * domain.side) / (size - 1);
  if (radius <= domain.radius * (1 + 1e-6)) return setup;
  const wider = { ...domain, radius };
  if (domainReach(wider) >= wall.radius)
    throw badOption('rig', 'The medium reaches into rig.wall. Keep it within rig.domain.radius.');
  return { ...setup, rig: { ...rigOf(setup), domain: wider } };
}
