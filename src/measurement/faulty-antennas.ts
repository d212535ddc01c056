// Antennas that are dead or noisy. Each test holds an antenna against all the others, so that it needs no model of the object.
import type { Warning } from '../core/errors.js';
import { bandOf, isRing, measuredPairs, pairCounts, sinogramOf } from '../core/geometry.js';
import { warn } from '../core/task.js';
import type { Measurement, Rig, RigMeasurement, TaskOptions } from '../core/types.js';
import { isLossy } from '../forward/background.js';
import { twinReceivers } from '../forward/rig.js';
import { magnitudes } from '../numerics/complex-vectors.js';
import { combined, median, quantile } from '../numerics/vectors.js';
import { neighboursOf, placesOf, standOnOneSide } from './arrangement.js';
import { swappedPositions } from './gains.js';
import { masked } from './pairs.js';

/** Among fewer, none can be called unusual. */
const LEAST_ANTENNAS = 6;
/** How many times the typical antenna's figure makes one faulty. */
const OUTLIER = 4;
/** An antenna that hears this many times less than the typical one, even at its best, is dead. */
const SILENT = 10;
/** A working antenna has some pairs that the object changes by far less than this. */
const CHANGE_IF_DEAD = 0.45;
/** Noise below this fraction of the scattered field does less harm than the loss of an antenna. */
const HARMFUL_NOISE = 0.15;
/** A sweep is judged by this many of its frequencies. */
const ENOUGH_FREQUENCIES = 8;

/** Each pair's figure, [source, receiver], at the frequency at position `f`. It is NaN where there is none. */
type Figure = (f: number) => Float64Array;

/** Sources and then receivers: each one's figure, as a quantile over its pairs and the frequencies. */
function byAntenna(measurement: Measurement, figure: Figure, fraction: number): number[][] {
  const { sources, receivers } = pairCounts(measurement);
  const measured = measuredPairs(measurement);
  const lists = [sources, receivers].map((length) => Array.from({ length }, (): number[] => []));
  const { length } = measurement.frequencies;
  for (let f = 0; f < length; f += Math.ceil(length / ENOUGH_FREQUENCIES)) {
    figure(f).forEach((value, pair) => {
      if (!measured[pair] || Number.isNaN(value)) return;
      lists[0][Math.floor(pair / receivers)].push(value);
      lists[1][pair % receivers].push(value);
    });
  }
  return lists.map((role) =>
    role.map((values) => (values.length > 2 ? quantile(values, fraction) : NaN)),
  );
}

/** The sources and the receivers whose figure is above `least`, and far above the others'. */
function outliers(figures: number[][], least: number, ratio = OUTLIER): number[][] {
  return figures.map((role) => {
    const known = role.filter((value) => !Number.isNaN(value));
    const limit = known.length < LEAST_ANTENNAS ? Infinity : Math.max(least, ratio * median(known));
    return [...role.keys()].filter((antenna) => role[antenna] > limit);
  });
}

/**
 * Those whose figure, which grows with the scattered field, is an outlier. If an antenna's partners all stand on one
 * side, it may lie in the object's shadow for each of them. A shadow reaches its neighbours too, and a fault does not.
 */
function tooLoud(rig: Rig, figures: number[][], least: number, ratio = OUTLIER): number[][] {
  const places = placesOf(rig);
  return outliers(figures, least, ratio).map((suspects, role) => {
    const figure = figures[role];
    const isAlone = (antenna: number): boolean =>
      !neighboursOf(places[role], antenna).some((other) => ratio * figure[other] > figure[antenna]);
    return standOnOneSide(places[1 - role]) ? suspects.filter(isAlone) : suspects;
  });
}

/** Those whose strength is far below the others', unless it fades by degrees from a sound neighbour's. */
function tooQuiet(rig: Rig, strengths: number[][]): number[][] {
  const places = placesOf(rig);
  const inverses = strengths.map((role) => role.map((value) => 1 / value));
  return outliers(inverses, 1, SILENT).map((suspects, role) => {
    const [strength, silent] = [strengths[role], new Set(suspects)];
    for (const antenna of suspects.toSorted((a, b) => strength[b] - strength[a])) {
      const fades = (other: number): boolean =>
        !silent.has(other) && OUTLIER * strength[antenna] > strength[other];
      if (neighboursOf(places[role], antenna).some(fades)) silent.delete(antenna);
    }
    return [...silent];
  });
}

export interface Faulty {
  /** [source, receiver], without their pairs. */
  measured: Uint8Array;
  warning: Warning;
}

/** Each test has `found` some sources and receivers. */
function without(measurement: RigMeasurement, found: number[][][]): Faulty | undefined {
  const [sending, receiving] = [0, 1].map((role) =>
    [...new Set(found.flatMap((one) => one[role]))].sort((a, b) => a - b),
  );
  if (sending.length + receiving.length === 0) return undefined;
  const { receivers } = pairCounts(measurement);
  const measured = measuredPairs(measurement).map((present, pair) =>
    sending.includes(Math.floor(pair / receivers)) || receiving.includes(pair % receivers)
      ? 0
      : present,
  );
  const twin = twinReceivers(measurement.rig);
  const both = sending.filter((source) => twin[source] === source && receiving.includes(source));
  const groups = { antenna: both, source: sending, receiver: receiving };
  const names = Object.entries(groups).flatMap(([role, all]) => {
    const list = all.filter((antenna) => all === both || !both.includes(antenna));
    return list.length > 0 ? `${role}${list.length > 1 ? 's' : ''} ${list.join(', ')}` : [];
  });
  const message = `Dead or noisy, and so left out: ${names.join('; ')} (counted from 0).`;
  return { measured, warning: { code: 'faulty-antennas', cause: 'faulty-antennas', message } };
}

/** The measurement with only the pairs that `faulty` leaves. */
export function leavingOut(
  measurement: RigMeasurement,
  faulty: Faulty | undefined,
  task: Pick<TaskOptions, 'onWarning'>,
): RigMeasurement {
  if (!faulty) return measurement;
  const { measured, warning } = faulty;
  warn(task, warning);
  return { ...measurement, measured, data: masked(measurement.data, measured) };
}

/** From total fields, beside what they would be without the object. Only a dead antenna differs from that at every pair. */
export function findDead(totals: RigMeasurement, empty: Float32Array): Faulty | undefined {
  const overEmpty =
    (data: Float32Array): Figure =>
    (f) => {
      const sizes = magnitudes(bandOf({ ...totals, data: empty }, f));
      return magnitudes(bandOf({ ...totals, data }, f)).map((value, pair) => value / sizes[pair]);
    };
  const change = byAntenna(totals, overEmpty(combined(totals.data, -1, empty)), 0.25);
  const strength = byAntenna(totals, overEmpty(totals.data), 0.9);
  return without(totals, [
    tooLoud(totals.rig, change, CHANGE_IF_DEAD, 2.5),
    tooQuiet(totals.rig, strength),
  ]);
}

/** From scattered fields: by their strength, and by their difference from the pairs with the antennas swapped. */
export function findNoisy(measurement: RigMeasurement): Faulty | undefined {
  const [rig, measured] = [measurement.rig, measuredPairs(measurement)];
  const typical = (f: number): number =>
    median(magnitudes(bandOf(measurement, f)).filter((_, pair) => measured[pair]));
  const swapped = swappedPositions(rig, measured);
  const asymmetry: Figure = (f) => {
    const [band, level] = [bandOf(measurement, f), typical(f)];
    const sizes = magnitudes(band);
    const difference = magnitudes(
      band.map((value, i) => value - band[2 * swapped[i >> 1] + (i % 2)]),
    );
    return difference.map((value, pair) =>
      swapped[pair] === pair
        ? NaN
        : value / Math.max(level, Math.min(sizes[pair], sizes[swapped[pair]])),
    );
  };
  const found = [outliers(byAntenna(measurement, asymmetry, 0.5), HARMFUL_NOISE)];
  // In a lossy bath the antennas nearest the object hear far more of it, and unknown gains can be anything.
  if (!isLossy(rig) && !measurement.calibrate) {
    const strength: Figure = (f) => {
      const level = typical(f);
      return magnitudes(bandOf(measurement, f)).map((value) => value / level);
    };
    const [lowest, highest] = [0.25, 0.9].map((fraction) =>
      byAntenna(measurement, strength, fraction),
    );
    found.push(tooLoud(rig, lowest, 1), tooQuiet(rig, highest));
  }
  return without(measurement, found);
}

/** The last step before an inversion. It is not taken on reading, where it would be taken again on what is left. */
export function withoutNoisy(
  measurement: Measurement,
  task: Pick<TaskOptions, 'onWarning'>,
): Measurement {
  // A ring has no antennas of its own, and a sinogram's pixels are none.
  if (isRing(measurement) || sinogramOf(measurement) || measurement.phaseless) return measurement;
  return leavingOut(measurement, findNoisy(measurement), task);
}
