// A measurement's bands with their data.
import type { Measurement } from '../../core/types.js';
import { type Band, gather, toBands } from '../../forward/linearized/bands.js';
import { reciprocityNoise } from '../../measurement/noise-level.js';

export interface DataBand extends Band {
  /** [source, receiver, re/im], zero where not measured. */
  data: Float32Array;
  /** [source, receiver], 1 or 0. */
  measured: Float32Array;
  /** Root-mean-square noise of a datum, where reciprocity reveals it. */
  noise?: number;
}

/** Lowest frequency first. */
export function toDataBands(measurement: Measurement, size: number): DataBand[] {
  const noise = reciprocityNoise(measurement);
  const bands = toBands(measurement, size);
  const measured = Float32Array.from(bands[0].pairs, (position) => Number(position >= 0));
  return bands
    .map((band) => ({
      ...band,
      data: gather(band, measurement.data, band.scale),
      measured,
      noise: noise && band.scale * noise[band.index],
    }))
    .sort((a, b) => a.omega - b.omega);
}
