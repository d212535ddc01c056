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
  evaluate(
    x: Float64Array,
    signal?: AbortSignal,
    linearization?: number,
  ): Promise<ValueAndGradient>;
  /** The first band's weighted data under the Born adjoint, [re/im, y, x]. */
  backProject(): Promise<Float64Array>;
  /** The root of that value for an error of 1 at a single node, under the factors of the last `evaluate`. */
  sensitivity: number;
  /** From a gradient to a step, up to a factor: roughly the inverse of that value's curvature. */
  precondition(gradient: Float64Array): Float64Array;
  /** Whether a descent is to take Gauss–Newton steps. */
  linearizes: boolean;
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
  /** The data barely tell the maps of the material apart, so a descent is long. */
  mapsAlike?: boolean;
}

/** The waves' power varies slowly, so it is read on a lattice of this many nodes a side. */
const LATTICE = { lossless: 12, lossy: 128 };
/** The usual iterations allow for octaves that are seen this many times more densely than the rest. */
const USUAL_SPREAD = 4;

/**
 * Below this noise, maps that the data barely see can take longer steps without fitting it, which halves the
 * iterations. And the residual is then small enough for Gauss–Newton, which leaves out its share of the curvature.
 */
const LOW_NOISE = 0.01;
/** The share of the curvature that the penalty is taken to add to each map. */
const PENALTY_CURVATURE = 0.2;
/** Up to these, kept fields fit in memory, and their products are cheaper than solves. */
const MOST_KEPT = { bytes: 2 ** 27, waves: 128 };

function canKeepFields(work: BandWork[]): boolean {
  const { sources, receivers } = work[0].band;
  const waves =
    sources.amplitudes.length + (receivers === sources ? 0 : receivers.amplitudes.length);
  const nodes = work.reduce((sum, { size }) => sum + size ** 2, 0);
  return waves <= MOST_KEPT.waves && 8 * waves * nodes <= MOST_KEPT.bytes;
}

/** How long a step each map takes: the inverse of its curvature, which is 1 for the first. */
function mapSteps(bands: DataBand[], responses: number[]): number[] {
  const curvatures = bands[0].law.eta.map((_, map) =>
    bands.reduce((sum, { law }, f) => sum + responses[f] * Math.hypot(...law.eta[map]) ** 2, 0),
  );
  return curvatures.map((curvature) => 1 / (curvature / curvatures[0] + PENALTY_CURVATURE));
}

/** The bands share one rig, and none has data that are all zero. */
export async function createWaveformMisfit(
  bands: DataBand[],
  settings: MisfitSettings,
): Promise<WaveformMisfit> {
  const { size, workers, mapsAlike = false } = settings;
  const work = designWork(bands, waveformDesign(bands, settings));
  const misfits = await assignWork(work, size, workers);
  const { responses, steps } = illuminationOf(
    work,
    size,
    LATTICE[bands[0].decay > 0 ? 'lossy' : 'lossless'],
  );
  const octaves = octaveSteps(work, responses, size);
  const nodes = size ** 2;
  const { noise: energy } = energiesOf(work);
  const noise = energy && Math.sqrt(energy);
  const bold = mapsAlike && noise !== undefined && noise < LOW_NOISE;
  const ofMaps = bold ? mapSteps(bands, responses) : [1];
  const reach =
    (steps || bold) &&
    new Float64Array(ofMaps.length * nodes).map((_, i) =>
      Math.sqrt(ofMaps[Math.floor(i / nodes)] * (steps?.[i % nodes] ?? 1)),
    );
  const evened = (values: Float64Array): Float64Array =>
    reach ? timesEach(values.slice(), reach) : values;
  let gains = bands.map(() => 1);

  const sumOver = (part: (one: BandWork, index: number) => number): number =>
    work.reduce((sum, one, index) => sum + part(one, index), 0);
  return {
    async evaluate(x, signal, linearization) {
      const parts = await misfits(x, { signal, linearization });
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
    linearizes: bold && canKeepFields(work),
    // Iterations grow as the root of the curvature's spread.
    effort: Math.min(1, Math.sqrt(USUAL_SPREAD * Math.min(...octaves))) / (bold ? 2 : 1),
    noise,
    dataCount: sumOver(({ band }) => 2 * dot(band.measured, band.measured)),
    nodesPerWavelength: (2 * Math.PI * (size - 1)) / Math.max(...bands.map(({ omega }) => omega)),
  };
}
