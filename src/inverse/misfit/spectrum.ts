// How strongly the data respond to each octave of detail. At a node, a pair sees the medium's spectrum at the sum of
// its two wave vectors. Near antennas most pairs look straight through some part of the domain, so coarse detail is
// seen many times over. No weight on the pairs can even that out, since each pair's angle changes from node to node.
import type { WaveSet } from '../../forward/waves.js';
import { blurVariance } from '../../numerics/octaves.js';
import type { BandWork } from './worker.js';

/** Nodes a side at which the pairs' angles are read. */
const LATTICE = 6;

/** [wave, x/y]: the direction in which each wave passes a point. */
function headings(waves: WaveSet, x: number, y: number): Float64Array {
  const angles =
    'angles' in waves
      ? waves.angles
      : waves.positions.map((at) => Math.atan2(y - at[1], x - at[0]));
  return Float64Array.from(angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]));
}

/** Shares of the response by wavenumber, in steps of one radian across the domain. */
function responseByWavenumber(work: BandWork[], responses: number[], top: number): Float64Array {
  const shares = new Float64Array(Math.ceil(2 * top) + 1);
  const total = LATTICE ** 2 * responses.reduce((sum, response) => sum + response);
  for (let node = 0; node < LATTICE ** 2; node++) {
    const [x, y] = [node % LATTICE, Math.floor(node / LATTICE)].map(
      (i) => (i + 0.5) / LATTICE - 0.5,
    );
    const [from, to] = [work[0].band.sources, work[0].band.receivers].map((waves) =>
      headings(waves, x, y),
    );
    work.forEach(({ band: { omega }, weights }, index) => {
      const scale = responses[index] / total / weights.reduce((sum, weight) => sum + weight);
      for (let s = 0, pair = 0; s < from.length; s += 2)
        for (let r = 0; r < to.length; r += 2) {
          const length = Math.sqrt((from[s] + to[r]) ** 2 + (from[s + 1] + to[r + 1]) ** 2);
          shares[Math.round(omega * length)] += scale * weights[pair++];
        }
    });
  }
  return shares;
}

/**
 * For `weighOctaves`: the step that each octave takes, up to 1. Those that are seen more densely than the band
 * is on average take less. `responses` are the bands' `Illumination`.
 */
export function octaveSteps(work: BandWork[], responses: number[], size: number): number[] {
  if (work[0].band.line) return [1];
  const top = Math.max(...work.map(({ band }) => band.omega));
  const shares = responseByWavenumber(work, responses, top);
  const count = Math.max(1, Math.floor(Math.log2(size)));
  // What is left after some blurs: its share of the response, and its area in the plane of wavenumbers.
  const left = Array.from({ length: count }, (_, blurs) => {
    const variance = blurVariance(blurs) / (size - 1) ** 2;
    return {
      share: shares.reduce((sum, share, k) => sum + share * Math.exp((-variance * k * k) / 2), 0),
      area: blurs ? (2 * Math.PI) / variance : (2 * Math.PI * (size - 1)) ** 2,
    };
  });
  const meanDensity = 1 / (Math.PI * (2 * top) ** 2);
  return left.map(({ share, area }, octave) => {
    const coarser = left[octave + 1] ?? { share: 0, area: 0 };
    const density = (share - coarser.share) / (area - coarser.area);
    return 1 / Math.max(1, density / meanDensity);
  });
}
