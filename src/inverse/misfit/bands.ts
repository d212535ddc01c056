// A measurement's bands with their data.
import { scatteredData } from '../../core/geometry.js';
import type { Conditions, Measurement } from '../../core/types.js';
import { type Band, gather, toBands } from '../../forward/bands.js';
import type { Law } from '../../forward/chain/law.js';
import type { Material } from '../../forward/materials/index.js';
import { incidentData } from '../../measurement/incident.js';
import { reciprocityNoise } from '../../measurement/noise-level.js';
import { evened, reliabilityOf } from '../../measurement/reliability.js';
import { LineSpectrum } from './line-spectrum.js';
import { withoutRinging } from './ringing.js';

export interface DataBand extends Band, Pick<Conditions, 'calibrate' | 'fromTotal' | 'phaseless'> {
  law: Law;
  /** [source, receiver, re/im], zero where not measured. */
  data: Float32Array;
  /** The part of `data` that the inversion has to explain: all of it, but for a known medium's share. */
  change: Float32Array;
  /** Like `data`, if the data came from total fields of unknown factors or phase. */
  incident?: Float32Array;
  /** [source, receiver], 1 or 0. */
  measured: Float32Array;
  /** [source, receiver], from 0 to 1: how much each pair counts for its errors, if not all alike. */
  reliability?: Float32Array;
  /** Root-mean-square noise of a fully reliable datum, where reciprocity reveals it. */
  noise?: number;
  /** How much it counts beside the other bands; 1 by default. */
  share?: number;
  /** For a sinogram, where the waves of its `LineSpectrum` take the receivers' place in the arrays above. */
  line?: { angles: number[]; measured: Float32Array };
}

function inSpectrum(band: DataBand): DataBand {
  if (!band.detector) return band;
  const spectrum = new LineSpectrum(band.detector, band.measured);
  const data = spectrum.apply(band.data);
  return {
    ...band,
    data,
    change: spectrum.apply(band.change),
    measured: new Float32Array(data.length / 2).fill(1),
    line: { angles: spectrum.angles, measured: band.measured },
  };
}

/** Lowest frequency first. */
export function toDataBands(
  measurement: Measurement,
  size: number,
  material: Pick<Material, 'lawAt'>,
  change = scatteredData(measurement),
): DataBand[] {
  const { calibrate, fromTotal, phaseless } = measurement;
  const incident = fromTotal || phaseless ? incidentData(measurement) : undefined;
  const scattered = scatteredData(measurement);
  const reliability = reliabilityOf(measurement, change);
  const noise = reciprocityNoise({ ...measurement, data: evened(measurement.data, reliability) });
  const bands = toBands(measurement, size);
  const measured = Float32Array.from(bands[0].pairs, (position) => Number(position >= 0));
  const withData = bands
    .map((band) => ({
      ...band,
      law: material.lawAt(measurement.frequencies[band.index]),
      data: gather(band, scattered, band.scale),
      change: gather(band, change, band.scale),
      incident: incident && gather(band, incident, band.scale),
      calibrate,
      fromTotal,
      phaseless,
      measured,
      reliability:
        reliability &&
        gather(band, reliability, 1)
          .filter((_, i) => i % 2)
          .map((factor) => factor ** 2),
      noise: noise && band.scale * noise[band.index],
    }))
    .map(inSpectrum)
    .sort((a, b) => a.omega - b.omega);
  return bands[0].wall ? withoutRinging(withData, measurement) : withData;
}
