// The misfit as waveform inversion needs it: with the scales that set its penalty and its steps.
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import { weighOctaves } from '../../numerics/octaves.js';
import { dot, timesEach } from '../../numerics/vectors.js';
import type { DataBand } from '../misfit/bands.js';
import { type Grids, waveformDesign } from '../misfit/design.js';
import { illuminationOf } from '../misfit/illumination.js';
import { assignWork, designWork, energiesOf, sumOf } from '../misfit/index.js';
import type { BandWork, MisfitWorker } from '../misfit/worker.js';
import { octaveSteps } from '../misfit/spectrum.js';

export interface WaveformMisfit {
  /** The mean over the bands of weighted |residual|² over weighted |data|². `x` is [map, y, x]. */
  evaluate(x: Float64Array, signal?: AbortSignal): Promise<ValueAndGradient>;
  /** The first band's weighted data under the Born adjoint, [re/im, y, x]. */
  backProject(): Promise<Float64Array>;
  /** The root of that value for an error of 1 at a single node, under the factors of the last `evaluate`. */
  sensitivity: number;
  /** From a gradient to a step, up to a factor: roughly the inverse of that value's curvature. */
  precondition(gradient: Float64Array): Float64Array;
  /** The share of the usual iterations that `precondition` leaves to be done. */
  effort: number;
  /** The root of that value for the true medium, where the noise is known. */
  noise?: number;
  /** How many real numbers are fitted. */
  dataCount: number;
  /** In the background, at the highest frequency. */
  nodesPerWavelength: number;
}

export interface MisfitSettings extends Grids {
  workers: MisfitWorker[];
}

/** The waves' power varies slowly, so it is read on a lattice of this many nodes a side. */
const LATTICE = { lossless: 12, lossy: 128 };
/** The usual iterations allow for octaves that are seen this many times more densely than the rest. */
const USUAL_SPREAD = 4;

/** The bands share one rig, and none has data that are all zero. */
export async function createWaveformMisfit(
  bands: DataBand[],
  settings: MisfitSettings,
): Promise<WaveformMisfit> {
  const { size, workers } = settings;
  const work = designWork(bands, waveformDesign(bands, settings));
  const misfits = await assignWork(work, size, workers);
  const { responses, steps } = illuminationOf(
    work,
    size,
    LATTICE[bands[0].decay > 0 ? 'lossy' : 'lossless'],
  );
  const octaves = octaveSteps(work, responses, size);
  const reach = steps?.map(Math.sqrt);
  const evened = (values: Float64Array): Float64Array =>
    reach ? timesEach(values.slice(), reach) : values;
  let gains = bands.map(() => 1);

  const sumOver = (part: (one: BandWork, index: number) => number): number =>
    work.reduce((sum, one, index) => sum + part(one, index), 0);
  const { noise } = energiesOf(work);
  return {
    async evaluate(x, signal) {
      const parts = await misfits(x, { signal });
      gains = parts.map(({ gain }) => gain);
      const { value, gradient } = sumOf(parts);
      return { value, gradient };
    },
    get sensitivity() {
      return Math.sqrt(sumOver((_, i) => gains[i] * responses[i]));
    },
    async backProject() {
      // At the empty medium the residual is minus the data.
      const [{ gradient }] = await misfits(new Float64Array(2 * size ** 2), { plain: true });
      return gradient.map((value, i) => (-value / 2) * (steps?.[i % size ** 2] ?? 1));
    },
    precondition: (gradient) => evened(weighOctaves(evened(gradient), size, octaves)),
    // Iterations grow as the root of the curvature's spread.
    effort: Math.min(1, Math.sqrt(USUAL_SPREAD * Math.min(...octaves))),
    noise: noise && Math.sqrt(noise),
    dataCount: sumOver(({ band }) => 2 * dot(band.measured, band.measured)),
    nodesPerWavelength: (2 * Math.PI * (size - 1)) / Math.max(...bands.map(({ omega }) => omega)),
  };
}
