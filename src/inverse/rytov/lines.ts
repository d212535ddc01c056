// Rytov data: a measurement's complex phase, in the form of a first-order scattered field.
import { bandOf, measuredPairs, pairCounts, scatteredData } from '../../core/geometry.js';
import type { Point, RigMeasurement } from '../../core/types.js';
import { toUnitRigs } from '../../forward/rig.js';
import type { Detector } from '../../forward/sinogram.js';
import { directionsOf } from '../../forward/waves.js';
import { incidentData, withoutEchoes } from '../../measurement/incident.js';
import { products, quotients } from '../../numerics/complex-vectors.js';
import { polar, times } from '../../numerics/complex.js';
import { fft, signedMode } from '../../numerics/fft.js';
import { mean } from '../../numerics/vectors.js';
import { paddedSpectrum } from '../diffraction.js';
import { toComplexPhase } from './phase.js';

export interface RytovData {
  data: Float32Array;
  /** The share of the lines whose phase could not be made continuous. */
  broken: number;
}

/** Fills each pixel that was not measured from those on either side of it. */
export function bridgeGaps(line: Float32Array, measured: Uint8Array): void {
  for (let from = -1, to = 0; to <= measured.length; to++) {
    if (to < measured.length && !measured[to]) continue;
    for (let i = 2 * from + 2; i < 2 * to; i++) {
      const [before, after] = [line[2 * from + (i & 1)] ?? 0, line[2 * to + (i & 1)] ?? 0];
      line[i] = before + ((after - before) * ((i >> 1) - from)) / (to - from);
    }
    from = to;
  }
}

/** Carries the scattered field back by `distance`. */
function refocus(line: Float32Array, { pitch, wavenumber: k }: Detector, distance: number): void {
  const spectrum = paddedSpectrum(line, pitch, (pitch * line.length) / 2 + 2 * Math.abs(distance));
  const bins = spectrum.length / 2;
  for (let bin = 0; bin < bins; bin++) {
    const across = (2 * Math.PI * signedMode(bin, bins)) / (bins * pitch);
    const turn = polar(
      Number(Math.abs(across) < k) / bins,
      (k - Math.sqrt(Math.max(0, k * k - across * across))) * distance,
    );
    spectrum.set(times([spectrum[2 * bin], spectrum[2 * bin + 1]], turn), 2 * bin);
  }
  line.set(fft(spectrum, 1).subarray(0, line.length));
}

/** The root-mean-square width of the scattered field's energy along a line, in pixels. */
function shadowWidth(line: Float32Array): number {
  let [energy, first, second] = [0, 0, 0];
  for (let i = 0; i < line.length; i++) {
    energy += line[i] ** 2;
    first += line[i] ** 2 * (i >> 1);
    second += line[i] ** 2 * (i >> 1) ** 2;
  }
  return energy && Math.sqrt(Math.max(0, second / energy - (first / energy) ** 2));
}

/**
 * Each frequency's phase is taken on a line `distances` past the origin. The term that the approximation
 * drops, the squared slope of the phase, cancels a third of the way along a ray's second half in the object.
 * The rays that matter graze its edge, where that length is about √(width · wavelength).
 */
export function sinogramPhases(measurement: RigMeasurement): RytovData & { distances: number[] } {
  const { frequencies } = measurement;
  const data = scatteredData(measurement);
  const measured = measuredPairs(measurement);
  const { sources, receivers: count } = pairCounts(measurement);
  let broken = 0;
  const distances = toUnitRigs(measurement, 2).map(({ detector }, f) => {
    const { pitch, wavenumber, distance: measuredAt } = detector!;
    const lines = Array.from({ length: sources }, (_, s) => {
      const line = bandOf({ frequencies, data }, f).subarray(2 * count * s, 2 * count * (s + 1));
      bridgeGaps(line, measured.subarray(count * s, count * (s + 1)));
      return line;
    });
    const distance = Math.sqrt((mean(lines.map(shadowWidth)) * pitch * 2 * Math.PI) / wavenumber);
    for (const line of lines) {
      refocus(line, detector!, measuredAt - distance);
      for (let i = 0; i < line.length; i += 2) line[i] += 1;
      if (!toComplexPhase(line)) broken++;
    }
    return distance;
  });
  return { data, distances, broken: broken / (sources * frequencies.length) };
}

/** For receivers at points. Each source's line runs round the domain, from behind the source and back. */
export function pointPhases(measurement: RigMeasurement): RytovData {
  const { rig } = measurement;
  const measured = withoutEchoes(rig, measuredPairs(measurement));
  const incident = incidentData(measurement);
  const ratios = quotients(
    measurement.data.map((value, i) => (measured[(i >> 1) % measured.length] ? value : 0)),
    incident,
  );
  const [{ sources, receivers }] = toUnitRigs(measurement, 2);
  const bearings = (receivers as { positions: Point[] }).positions.map(([x, y]) =>
    Math.atan2(y, x),
  );
  let broken = 0;
  directionsOf(sources).forEach((travel, s) => {
    const aside = bearings.map((bearing) =>
      Math.atan2(Math.sin(bearing - travel), Math.cos(bearing - travel)),
    );
    const order = [...aside.keys()]
      .filter((r) => measured[s * aside.length + r])
      .sort((a, b) => aside[a] - aside[b]);
    measurement.frequencies.forEach((_, f) => {
      const places = order.flatMap((r) =>
        [0, 1].map((part) => 2 * (f * measured.length + s * aside.length + r) + part),
      );
      const line = Float64Array.from(places, (at, i) => ratios[at] + 1 - (i % 2));
      if (line.length > 0 && !toComplexPhase(line)) broken++;
      places.forEach((at, i) => (ratios[at] = line[i]));
    });
  });
  return {
    data: products(ratios, incident),
    broken: broken / (sources.amplitudes.length * measurement.frequencies.length),
  };
}
