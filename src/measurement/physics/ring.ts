// What reciprocity and energy conservation say about data on a full ring.
import type { Warning } from '../../core/errors.js';
import type { RingMeasurement } from '../../core/types.js';
import { MAX_PLAUSIBLE_NOISE } from '../noise-level.js';
import { balanceOf, isAliased, type Balance } from './energy.js';
import * as found from './findings.js';
import {
  findOffset,
  mismatchOf,
  NEGLIGIBLE_FRACTION,
  spectrumOf,
  type Spectrum,
} from './reciprocity.js';
import { mean } from '../../numerics/vectors.js';

/** What another solver or a good measurement may be off by, on top of its noise. */
const MODEL_ERROR = 0.02;

/** Fractions of the data's norm. Each is absent where it cannot be had. */
export interface FrequencyCheck {
  frequency: number;
  /** What remains of the lack of reciprocity once the findings are allowed for. */
  noise?: number;
  /** Of the data as they are. */
  reciprocityError?: number;
  energyError?: number;
}

export interface Verdict {
  frequencies: FrequencyCheck[];
  findings: Warning[];
  notes: string[];
}

/** One frequency over all samples, with the receivers' offset allowed for. */
interface Band {
  frequency: number;
  /** Fractions of the energy that break reciprocity, before and after allowing for the offset. */
  rawShare: number;
  fraction: number;
  aliased: boolean;
  /** Of the sample that scatters most, which shows a wrong factor best. */
  strongest: Spectrum;
  balance: Balance;
}

interface Reading {
  offset: number;
  bands: Band[];
}

function read(measurements: RingMeasurement[], conjugate: boolean): Reading {
  const { frequencies, angles: n, radius } = measurements[0];
  const groups = frequencies
    .map((frequency, f) =>
      measurements
        .map(({ data }) => data.subarray(2 * n * n * f, 2 * n * n * (f + 1)))
        .map((values) => spectrumOf(values, { frequency, radius, conjugate }))
        .filter(({ energy }) => energy > 0)
        .sort((a, b) => b.energy - a.energy)
        .map((spectrum) => ({ spectrum, mismatch: mismatchOf(spectrum) })),
    )
    .filter((group) => group.length > 0);
  const fractionOf = (group: (typeof groups)[number], offset: number): number =>
    mean(group.map(({ spectrum, mismatch }) => (n * n * mismatch(offset)) / spectrum.energy));
  // Folded modes break reciprocity too, except in the far field at an even number of angles.
  const resolved = groups.filter(([{ spectrum, mismatch }]) => !isAliased(spectrum, mismatch(0)));
  const trusted = resolved.length ? resolved : groups;
  const offset = findOffset((angle) => mean(trusted.map((group) => fractionOf(group, angle))), n);
  const bands = groups.map((group): Band => {
    const [{ spectrum, mismatch }] = group;
    return {
      frequency: spectrum.frequency,
      rawShare: fractionOf(group, 0),
      fraction: fractionOf(group, offset),
      aliased: isAliased(spectrum, mismatch(offset)),
      strongest: spectrum,
      balance: balanceOf(spectrum, mismatch(offset), offset),
    };
  });
  return { offset, bands };
}

/** The fraction of the energy that no offset and no factor explains. */
function unexplained({ bands }: Reading): number {
  return mean(bands.map(({ fraction, balance }) => fraction + balance.fittedError ** 2));
}

/** Whether the fitted factor takes more off the error than chance would, and is not simply 1. */
function needsFactor({ balance: { error, fittedError, factor }, strongest: { n } }: Band): boolean {
  return error ** 2 > (1.15 + 30 / n ** 2) * fittedError ** 2 + 1e-8 && !found.isNear(factor, 1);
}

function isExplained(error: number, { noiseError }: Balance): boolean {
  return error < 1.5 * noiseError + MODEL_ERROR;
}

/** The real part of the mean forward scattering, which has the sign of ∫η while scattering is weak. */
function forwardSign({ strongest: { n, modes, factors } }: Band): number {
  const terms = factors.map(({ magnitude, phase }, k) => {
    const at = 2 * (k * n + k);
    return (modes[at] * Math.cos(phase) + modes[at + 1] * Math.sin(phase)) / magnitude;
  });
  return Math.sign(mean(terms));
}

function energyFindings(bands: Band[], farField: boolean): Warning[] {
  const suspect = bands.filter(
    (band) => needsFactor(band) || !isExplained(band.balance.error, band.balance),
  );
  if (suspect.length === 0) return [];
  const balances = suspect.map(({ balance }) => balance);
  const fitted = balances.every((balance) => isExplained(balance.fittedError, balance));
  const reversed = balances.every(({ extinction }) => extinction < 0);
  // Absorption in proportion to η is close to a small positive phase.
  const absorbs = ({ extinction, factor, fittedError, noiseError }: Balance): boolean =>
    extinction > 1 &&
    factor.phase < Math.PI / 3 &&
    (factor.phase > 0.02 || fittedError > 2 * noiseError + 1e-3);
  if (balances.every(absorbs)) return [found.energyLost()];
  const flipped = fitted
    ? balances.every(({ factor }) => Math.cos(factor.phase) < -0.9)
    : reversed && farField;
  if (!fitted && !flipped) {
    return [
      balances.every(({ extinction }) => extinction > 1)
        ? found.energyLost()
        : found.energyGained(),
    ];
  }
  const findings: Warning[] = [];
  if (flipped) {
    // Minus the conjugate of far-field data conserves energy too, so only the sign of η decides.
    const caveat = (other: string): string =>
      farField ? ` If η is mostly negative, they are ${other} instead.` : '';
    const conjugated = farField && forwardSign(bands[0]) > 0;
    findings.push(
      conjugated ? found.otherConvention(caveat('negated')) : found.negated(caveat('conjugated')),
    );
  }
  const factors = suspect.map(({ frequency, balance: { factor } }) => ({
    frequency,
    factor: { ...factor, phase: factor.phase + (flipped ? Math.PI : 0) },
  }));
  // With noise, a factor that is clearly negative is still not known to within 10%.
  const offScale = balances.some(({ factor, error, fittedError }, i) =>
    flipped
      ? !found.isNear(factors[i].factor, 1) && error * Math.abs(1 - factor.magnitude) > fittedError
      : true,
  );
  if (fitted && offScale) findings.push(found.scaled(factors));
  return findings;
}

export function checkRing(measurements: RingMeasurement[]): Verdict {
  const { frequencies, angles, radius } = measurements[0];
  const plain = read(measurements, false);
  let best = plain;
  // On a ring, conjugated waves run inwards, which no factor can mend.
  if (radius !== Infinity && unexplained(plain) > NEGLIGIBLE_FRACTION) {
    const other = read(measurements, true);
    if (2 * unexplained(other) + NEGLIGIBLE_FRACTION < unexplained(plain)) best = other;
  }
  const exact = radius === Infinity && angles % 2 === 0;
  const usable = best.bands.filter(({ aliased }) => !aliased);
  const worst = Math.sqrt(
    Math.max(0, ...(exact ? best.bands : usable).map(({ fraction }) => fraction)),
  );
  const findings = [
    ...(best === plain ? [] : [found.otherConvention()]),
    ...(best.offset ? [found.angleOffset(best.offset, angles)] : []),
    ...(worst > MAX_PLAUSIBLE_NOISE
      ? [found.notReciprocal(worst)]
      : energyFindings(usable, radius === Infinity)),
  ];
  const checks = frequencies.map((frequency): FrequencyCheck => {
    const at = plain.bands.findIndex((band) => band.frequency === frequency);
    if (at < 0 || (best.bands[at].aliased && !exact)) return { frequency };
    const { fraction, aliased } = best.bands[at];
    const raw = plain.bands[at];
    return {
      frequency,
      ...(fraction < 0.9 && { noise: Math.sqrt(fraction / (1 - fraction)) }),
      reciprocityError: Math.sqrt(raw.rawShare),
      ...(!aliased && { energyError: raw.balance.error }),
    };
  });
  const skipped = best.bands.filter(({ aliased }) => aliased).map(({ frequency }) => frequency);
  const notes = skipped.length
    ? [
        `${angles} angles are too few to check ${exact ? 'energy conservation' : 'the data'} at frequency ${skipped.join(', ')}.`,
      ]
    : [];
  return { frequencies: checks, findings, notes };
}
