// A measurement's bands with their data.
import type { Measurement } from '../../core/types.js';
import { type Band, gather, toBands } from '../../forward/linearized/bands.js';
import { incidentData } from '../../measurement/incident.js';
import { reciprocityNoise } from '../../measurement/noise-level.js';

export interface DataBand extends Band {
  /** [source, receiver, re/im], zero where not measured. */
  data: Float32Array;
  /** The part of `data` that the inversion has to explain: all of it, but for a known medium's share. */
  change: Float32Array;
  /** Like `data`, if the unknown factors multiply the total field. */
  incident?: Float32Array;
  calibrate?: Measurement['calibrate'];
  /** [source, receiver], 1 or 0. */
  measured: Float32Array;
  /** Root-mean-square noise of a datum, where reciprocity reveals it. */
  noise?: number;
}

/** Lowest frequency first. */
export function toDataBands(
  measurement: Measurement,
  size: number,
  change = measurement.data,
): DataBand[] {
  const incident = measurement.fromTotal ? incidentData(measurement) : undefined;
  const noise = reciprocityNoise(measurement);
  const bands = toBands(measurement, size);
  const measured = Float32Array.from(bands[0].pairs, (position) => Number(position >= 0));
  return bands
    .map((band) => ({
      ...band,
      data: gather(band, measurement.data, band.scale),
      change: gather(band, change, band.scale),
      incident: incident && gather(band, incident, band.scale),
      calibrate: measurement.calibrate,
      measured,
      noise: noise && band.scale * noise[band.index],
    }))
    .sort((a, b) => a.omega - b.omega);
}
