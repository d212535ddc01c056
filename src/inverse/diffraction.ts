// Inverts a sinogram by the Fourier diffraction theorem. To first order, the wave that leaves a line at the
// angle φ to the direction of travel s holds the medium's Fourier transform at K = k(r − s), where r is its
// own direction. Summing those waves, each with the area of its K, takes one Fourier transform.
import { bandOf } from '../core/geometry.js';
import { breathe } from '../core/task.js';
import type { RigMeasurement } from '../core/types.js';
import { toUnitRigs } from '../forward/rig.js';
import { pixelPosition, steepestSine } from '../forward/sinogram.js';
import { polar, times } from '../numerics/complex.js';
import { fft, signedMode } from '../numerics/fft.js';
import { WaveSum } from '../numerics/wave-sum.js';

const TURN = 2 * Math.PI;
/** A gap between angles of more than this many typical steps is a missing wedge, which its neighbours do not fill. */
const WIDEST_STEP = 4;

const withinTurn = (angle: number): number => angle - TURN * Math.floor(angle / TURN);

/** The arc of directions that each plane wave stands for, and whether any stands for a direction. */
function arcsOf(angles: number[]): { widths: number[]; covers(angle: number): number } {
  const order = angles
    .map((angle, source) => ({ angle: withinTurn(angle), source }))
    .sort((a, b) => a.angle - b.angle);
  const gaps = order.map(({ angle }, i) => (order[i + 1]?.angle ?? order[0].angle + TURN) - angle);
  const steps = gaps.filter((gap) => gap > 1e-6).sort((a, b) => a - b);
  const typical = steps[(steps.length - 1) >> 1];
  const isWedge = (gap: number): boolean => gap > WIDEST_STEP * typical;
  const widths: number[] = [];
  order.forEach(({ source }, i) => {
    widths[source] = [gaps.at(i - 1)!, gaps[i]].reduce(
      (sum, gap) => sum + (isWedge(gap) ? typical : gap) / 2,
      0,
    );
  });
  const wedges = order.flatMap(({ angle }, i) =>
    isWedge(gaps[i]) ? { from: angle + typical / 2, width: gaps[i] - typical } : [],
  );
  return {
    widths,
    covers: (angle) => Number(wedges.every(({ from, width }) => withinTurn(angle - from) >= width)),
  };
}

/** A line with zeros after it, long enough that nothing within `reach` of it wraps round. */
export function paddedSpectrum(
  line: ArrayLike<number>,
  pitch: number,
  reach: number,
): Float64Array {
  const padded = new Float64Array(2 * 2 ** Math.ceil(Math.log2(line.length / 2 + reach / pitch)));
  padded.set(line);
  return fft(padded, -1);
}

/**
 * The medium, [channel, y, x], whose first-order scattered field over the incident one is `lines`, laid
 * out like the measurement's data and taken `distances` past the origin, one for each frequency.
 */
export async function invertDiffraction(
  measurement: RigMeasurement,
  lines: Float32Array,
  {
    size,
    channels,
    distances,
    signal,
  }: { size: number; channels: number; distances: number[]; signal?: AbortSignal },
): Promise<Float32Array> {
  const { frequencies, rig } = measurement;
  const { side = 1, centre = [0, 0] } = rig.domain ?? {};
  const detectors = toUnitRigs(measurement, 2).map(({ detector }) => detector!);
  const { angles, count, pitch } = detectors[0];
  const { widths, covers } = arcsOf(angles);
  const cell = side / (size - 1);

  /** How many of all the waves hold this K, or for a real medium −K. */
  function redundancy(length: number, direction: number): number {
    let sum = 0;
    for (const detector of detectors) {
      const sine = length / (2 * detector.wavenumber);
      if (!(2 * Math.asin(sine) <= Math.asin(steepestSine(detector)) + 1e-9)) continue;
      for (const offset of [Math.acos(-sine), -Math.acos(-sine)])
        sum +=
          covers(direction + offset) + (channels === 1 ? covers(direction + offset + Math.PI) : 0);
    }
    return Math.max(sum, 1);
  }

  const sum = new WaveSum(size);
  for (const [f, detector] of detectors.entries()) {
    const [k, distance] = [detector.wavenumber, distances[f]];
    const band = bandOf({ frequencies, data: lines }, f);
    for (const [source, angle] of angles.entries()) {
      await breathe(signal);
      const line = band.subarray(2 * count * source, 2 * count * (source + 1));
      const spectrum = paddedSpectrum(
        line,
        pitch,
        2 * (Math.hypot(...centre) + side + Math.abs(distance)),
      );
      const bins = spectrum.length / 2;
      const step = TURN / (bins * pitch);
      for (let bin = 0; bin < bins; bin++) {
        const across = step * signedMode(bin, bins);
        if (Math.abs(across) >= k) continue;
        const along = Math.sqrt(k * k - across * across) - k;
        const [kx, ky] = [
          along * Math.cos(angle) + across * Math.sin(angle),
          along * Math.sin(angle) - across * Math.cos(angle),
        ];
        if (Math.max(Math.abs(kx), Math.abs(ky)) * cell > Math.PI) continue;
        // The ramp |across|, whose cell at zero holds a sixth of a step by the trapezoidal rule's error.
        const ramp = across ? Math.abs(across) : step / 6;
        const direction = across ? Math.atan2(ky, kx) : angle + Math.PI / 2;
        const weight =
          (2 * pitch * ramp * step * widths[source]) /
          (k * TURN ** 2 * redundancy(Math.hypot(kx, ky), direction));
        const phase =
          kx * centre[0] +
          ky * centre[1] -
          across * pixelPosition(detector, 0) -
          along * distance -
          Math.PI / 2;
        const [re, im] = times([spectrum[2 * bin], spectrum[2 * bin + 1]], polar(weight, phase));
        sum.add(kx * cell, ky * cell, re, im);
      }
    }
  }
  const values = sum.values();
  // A real medium's waves at −K are the conjugates, which double the real part.
  return new Float32Array(channels * size ** 2).map((_, i) =>
    channels === 1 ? 2 * values[2 * i] : values[2 * (i % size ** 2) + Math.floor(i / size ** 2)],
  );
}
