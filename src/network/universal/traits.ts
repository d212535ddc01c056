// What a stage is told of the measurement. Stored models have learnt all of this, so it never changes.
import { evenlyChosen } from '../../core/arrays.js';
import type { Measurement } from '../../core/types.js';
import { wavelengthsAcross } from '../../inverse/grid.js';
import { type DataBand, toDataBands } from '../../inverse/misfit/bands.js';
import { illuminationOf } from '../../inverse/misfit/illumination.js';
import { designWork } from '../../inverse/misfit/index.js';
import { pairWeights } from '../../inverse/misfit/pair-weights.js';
import { headings } from '../../inverse/misfit/spectrum.js';
import type { BandWork } from '../../inverse/misfit/worker.js';
import { looseFactors } from '../../measurement/factors.js';
import { resample } from '../../numerics/resample.js';
import { dot, spreadOver } from '../../numerics/vectors.js';
import { cascadeDesign, LATTICE, weightAt } from '../cascade/design.js';
import type { Channels } from './channels.js';

const MOST_BANDS = 6;
/** The object's spectrum is cut into cells by direction and by length, at this many nodes a side, for so many waves. */
const SPECTRUM = { directions: 12, lengths: 4, lattice: 5, waves: 40 };

export interface RigTraits {
  /** Nodes a wavelength at the highest frequency. */
  sampling: number;
  /** Data over the cells, half a wavelength wide, that they are to decide. */
  redundancy: number;
  /** [y, x]. The logarithm of how dimly a lossy background lights each node. */
  dimness: Float32Array;
  /** [y, x]. The share of the object's spectrum, up to twice the highest wavenumber, that no pair sees there. */
  unseen: Float32Array;
  /** Whether the waves also scatter off the slope of a map, as TE waves and sound through a density do. */
  dipoles: boolean;
  phaseless: boolean;
  /** Whether any multiple of the data would do as well. */
  scaleFree: boolean;
  /** Whether a change beside a known medium is sought. */
  beside: boolean;
}

/** Each pair sees the spectrum at the sum of its two wave vectors. */
function unseenAt(bands: DataBand[], x: number, y: number): number {
  const [{ sources, receivers, line, measured }] = bands;
  const { directions, lengths, waves } = SPECTRUM;
  const [from, to] = [sources, receivers].map((set) => headings(set, x, y));
  const columns = line?.angles.length ?? to.length / 2;
  const cells = new Uint8Array(directions * lengths);
  for (const s of spreadOver(from.length / 2, waves))
    for (const r of spreadOver(columns, waves)) {
      if (!measured[s * columns + r]) continue;
      // A sinogram's waves turn with their source.
      const leaving = line && Math.atan2(from[2 * s + 1], from[2 * s]) + line.angles[r];
      const sumX = from[2 * s] + (line ? -Math.cos(leaving!) : to[2 * r]);
      const sumY = from[2 * s + 1] + (line ? -Math.sin(leaving!) : to[2 * r + 1]);
      const direction = Math.floor((Math.atan2(sumY, sumX) / Math.PI + 1) * directions);
      const reach = (lengths * Math.sqrt(sumX ** 2 + sumY ** 2)) / (2 * bands.at(-1)!.omega);
      for (const { omega } of bands)
        cells[
          (direction % directions) * lengths + Math.min(lengths - 1, Math.floor(omega * reach))
        ] = 1;
    }
  return 1 - cells.reduce((sum, seen) => sum + seen) / cells.length;
}

/** The bands that the stages fit, and their traits. `change` is the data less a known medium's, and is not all zero. */
export function studyData(
  { measurement, change }: { measurement: Measurement; change: Float32Array },
  size: number,
  channels: Pick<Channels, 'lawAt'>,
): { work: BandWork[]; traits: RigTraits } {
  const bands = evenlyChosen(
    toDataBands(measurement, size, channels, change).filter((band) => band.change.some(Boolean)),
    MOST_BANDS,
  );
  const [{ decay, measured, law }] = bands;
  const waves = wavelengthsAcross(measurement);
  const sampling = (size - 1) / waves;
  const work = designWork(bands, {
    // Beside a known medium, a coarser grid's error would pass for a change.
    ...cascadeDesign(size, measurement.known ? Infinity : sampling),
    weightsOf: (band) =>
      pairWeights({ ...band, measured: band.reliability ?? band.measured }, weightAt, 1),
  });
  const steps = decay > 0 ? illuminationOf(work, size, LATTICE).steps : undefined;
  const { lattice } = SPECTRUM;
  const place = (node: number): number => node / (lattice - 1) - 0.5;
  const unseen = new Float32Array(lattice ** 2).map((_, node) =>
    unseenAt(bands, place(node % lattice), place(Math.floor(node / lattice))),
  );
  const traits = {
    sampling,
    redundancy: (bands.length * dot(measured, measured)) / (2 * waves) ** 2,
    dimness: new Float32Array(size * size).map((_, node) => Math.log(steps?.[node] ?? 1)),
    unseen: resample(unseen, size),
    dipoles: !!law.density,
    phaseless: !!measurement.phaseless,
    scaleFree: !!looseFactors(measurement),
    beside: !!measurement.known,
  };
  return { work, traits };
}
