// Which frequencies of a sweep to use. The caller is told whenever they are not just those asked for.
import { bandOf, measuredPairs, scatteredData } from '../core/geometry.js';
import { warn } from '../core/task.js';
import type { Measurement, Rig, TaskOptions } from '../core/types.js';
import { frequencyLabel, hertz, optionName } from '../core/wording.js';
import { wavenumberOf } from '../forward/background.js';
import { weightedEnergy } from '../numerics/complex-vectors.js';
import { combined, quantile } from '../numerics/vectors.js';
import { isEchoScan } from './echoes.js';
import { isSameFrequency, LONG_SWEEP, nearestPositions, selectedPositions } from './select.js';

/** A list, or `all`. `few` thins a long sweep, and so does `auto` unless it holds echoes for delay-and-sum. */
export type Selection = number[] | 'auto' | 'few' | 'all';

/** Whether such data are taken as echoes, with all their frequencies. */
export const keepsEchoes = (
  acquisition: Parameters<typeof isEchoScan>[0],
  select?: Selection,
): boolean => select !== 'few' && !Array.isArray(select) && isEchoScan(acquisition);

export const isThinning = (select?: unknown): select is 'auto' | 'few' =>
  select === 'auto' || select === 'few';

export interface Scan {
  measurement: Measurement;
  empty?: Measurement;
}

/** Frequencies tell much the same until they differ by this many wavelengths across the domain. */
const TELLING_STEP = 0.75;
const KEPT = { least: 5, most: 10 };
/** Waves that are this much longer than the shortest resolve next to nothing. */
const WIDEST_BAND = 8;
/** A frequency is left out if its noise, over its signal, is above this and far above the best ones'. */
const TOO_NOISY = { level: 0.2, overBest: 3 };

/** Noise over signal, from how unlike their nearest neighbours the data are. A cable's delay does not count. */
function noiseLevels(measurement: Measurement, measured: Uint8Array): number[] {
  const bands = measurement.frequencies.map((_, f) => bandOf(measurement, f));
  const likeness = bands.slice(1).map((a, f) => {
    const b = bands[f];
    let [re, im] = [0, 0];
    measured.forEach((present, pair) => {
      if (!present) return;
      const i = 2 * pair;
      re += a[i] * b[i] + a[i + 1] * b[i + 1];
      im += a[i + 1] * b[i] - a[i] * b[i + 1];
    });
    return (
      Math.hypot(re, im) / Math.sqrt(weightedEnergy(a, measured) * weightedEnergy(b, measured)) || 0
    );
  });
  return bands.map((_, f) => {
    const best = Math.max(likeness[f - 1] ?? 0, likeness[f] ?? 0);
    return Math.sqrt(Math.max(0, 1 / best - 1));
  });
}

/** For each frequency, whether it is too noisy. */
function findNoisy({ measurement, empty }: Scan): boolean[] {
  const signal =
    empty?.data.length === measurement.data.length
      ? combined(measurement.data, -1, empty.data)
      : scatteredData(measurement);
  const noise = noiseLevels({ ...measurement, data: signal }, measuredPairs(measurement));
  const limit = Math.max(TOO_NOISY.level, TOO_NOISY.overBest * quantile(noise, 0.1));
  return noise.map((level) => level > limit);
}

/** The positions of the frequencies at which the fewest scans are too noisy. */
function soundPositions(frequencies: number[], scans: Iterable<Scan>): number[] {
  const noisy = Array.from(scans, findNoisy);
  const faults = frequencies.map((_, f) => noisy.filter((scan) => scan[f]).length);
  const fewest = faults.reduce((a, b) => Math.min(a, b));
  return [...frequencies.keys()].filter((f) => faults[f] === fewest);
}

/** Those of the positions `sound` that span their band, in steps that each add something. */
export function thinned(frequencies: number[], rig: Rig, sound: number[]): number[] {
  const waves = frequencies.map(
    (frequency) => (wavenumberOf(rig, frequency)[0] * (rig.domain?.side ?? 1)) / (2 * Math.PI),
  );
  const top = sound.reduce((most, f) => Math.max(most, waves[f]), 0);
  const bottom = sound.reduce(
    (least, f) => Math.max(Math.min(least, waves[f]), top / WIDEST_BAND),
    top,
  );
  const length = Math.max(
    KEPT.least,
    Math.min(KEPT.most, 1 + Math.ceil((top - bottom) / TELLING_STEP)),
  );
  const nearest = Array.from({ length }, (_, i) => {
    const gap = (f: number): number =>
      Math.abs(waves[f] - bottom - ((top - bottom) * i) / (length - 1));
    return sound.reduce((best, f) => (gap(f) < gap(best) ? f : best));
  });
  return [...new Set(nearest)].sort((a, b) => a - b);
}

/** The measurement's own frequencies that `select` stands for, or nothing for all of them. Only thinning reads the scans. */
export function chooseFrequencies(
  acquisition: Parameters<typeof frequencyLabel>[0],
  scans: Iterable<Scan>,
  { select, onWarning }: { select?: Selection } & Pick<TaskOptions, 'onWarning'>,
): number[] | undefined {
  const { frequencies } = acquisition;
  const labels = (positions: number[]): string =>
    positions
      .map((f) => (acquisition.rig?.domain?.unit ? hertz(frequencies[f]) : frequencies[f]))
      .join(', ');
  if (select === undefined || select === 'all') return undefined;
  if (!isThinning(select)) {
    const moved = nearestPositions(frequencies, select).filter(
      (f, i) => !isSameFrequency(frequencies[f], select[i]),
    );
    const message = `Not every frequency of ${optionName('select')} was measured, so the nearest are taken: ${labels(moved)}.`;
    if (moved.length > 0) warn({ onWarning }, { code: 'nearest-frequency', message });
    return selectedPositions(frequencies, select).map((f) => frequencies[f]);
  }
  if (frequencies.length <= LONG_SWEEP || !acquisition.rig) return undefined;
  if (keepsEchoes(acquisition, select)) return undefined;
  const kept = thinned(frequencies, acquisition.rig, soundPositions(frequencies, scans));
  const message = `Of the sweep's ${frequencies.length} frequencies these are used, since the rest add little: ${labels(kept)}. Choose others with ${optionName('select')}.`;
  warn({ onWarning }, { code: 'thinned-sweep', message });
  return kept.map((f) => frequencies[f]);
}
