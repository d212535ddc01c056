// How near a medium is to the true one.
import { checkMedium } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { nodeCoordinates } from '../core/geometry.js';
import { relativeError } from '../core/metrics.js';
import type { Domain, Medium, Point } from '../core/types.js';
import { peakSignalToNoise, structuralSimilarity } from '../numerics/image-quality.js';
import { mean } from '../numerics/vectors.js';

export interface Evaluation {
  /** The mean over samples of ‖estimate − η‖ / ‖η‖, as a fraction. */
  relativeError: number;
  /** Each sample's error, in order. */
  errors: number[];
  /** The mean PSNR of η's real part in decibels, with each true picture's range as its peak. NaN if one is uniform. */
  psnr: number;
  /** The mean SSIM of the same, over 7 × 7 windows. NaN also if the grid is smaller than that. */
  ssim: number;
}

/** The same for one sample. Its error is NaN if its truth is blank. */
export type Comparison = Omit<Evaluation, 'errors'>;

/** Both have one grid. */
export const scoresOf = (medium: Medium, truth: Medium): Comparison => ({
  relativeError:
    truth.eta.some(Boolean) || truth.etaImag?.some(Boolean) ? relativeError(medium, truth) : NaN,
  psnr: peakSignalToNoise(medium, truth),
  ssim: structuralSimilarity(medium, truth),
});

export function summarised(all: Comparison[]): Evaluation {
  const scored = all.filter((one) => !Number.isNaN(one.relativeError));
  if (scored.length === 0)
    throw new InputError(
      'bad-value',
      'The truth is the background everywhere, so there is no relative error.',
    );
  const meanOf = (name: keyof Comparison): number => mean(scored.map((one) => one[name]));
  const errors = all.map((one) => one.relativeError);
  return {
    relativeError: meanOf('relativeError'),
    errors,
    psnr: meanOf('psnr'),
    ssim: meanOf('ssim'),
  };
}

/** Two maps of one object differ in width by less than this factor. So it tells metres from centimetres or millimetres. */
const WIDEST_RATIO = 3;
const PER_METRE = [1, 1e2, 1e3, 1e6];

/** In the unit of `other`, where it names none of its own. */
function placed(domain: Domain | undefined, other: Domain | undefined): Domain {
  if (!domain || !other) return domain ?? other ?? { side: 1 };
  if (domain.unit || !other.unit) return domain;
  const by = PER_METRE.find(
    (count) => Math.abs(Math.log(domain.side / count / other.side)) < Math.log(WIDEST_RATIO),
  );
  if (by)
    return { side: domain.side / by, centre: domain.centre?.map((value) => value / by) as Point };
  throw new InputError(
    'ambiguous-file',
    `One map is ${other.side} m wide, and the other ${domain.side} in an unknown unit. Give its file a text "length_unit", such as "mm".`,
  );
}

/** For each of the cells of width `pitch` about `centres`, the nodes that it covers and their shares. A cell ends where the maps do. */
function overlaps(
  centres: number[],
  pitch: number,
  nodes: Float64Array,
): [node: number, share: number][][] {
  const step = nodes[1] - nodes[0];
  const [first, last] = [Math.min(centres[0], nodes[0]), Math.max(centres.at(-1)!, nodes.at(-1)!)];
  return centres.map((centre) => {
    const [low, high] = [Math.max(first, centre - pitch / 2), Math.min(last, centre + pitch / 2)];
    return [...nodes].flatMap((node, i): [number, number][] => {
      const share =
        (Math.min(high, node + step / 2) - Math.max(low, node - step / 2)) / (high - low);
      return share > 1e-6 ? [[i, share]] : [];
    });
  });
}

/** Both as the means over the cells of the coarser grid, which is continued with background until it holds the two. */
function onOneGrid(media: Medium[]): Medium[] {
  const grids = media.map(({ size, domain }, i) => {
    const { x, y } = nodeCoordinates(size, placed(domain, media[1 - i].domain));
    return { axes: [x, y], pitch: x[1] - x[0] };
  });
  const [{ axes, pitch }, finer] = grids.toSorted((a, b) => b.pitch - a.pitch);
  if (
    axes.some((own, axis) => own[0] > finer.axes[axis].at(-1)! || own.at(-1)! < finer.axes[axis][0])
  )
    throw new InputError('bad-value', 'The two maps do not overlap. Check their "x" and "y".');
  const beyond = (length: number): number => Math.max(0, Math.round(length / pitch));
  const before = axes.map((own, axis) => beyond(own[0] - finer.axes[axis][0]));
  const size = Math.max(
    ...axes.map(
      (own, axis) => before[axis] + own.length + beyond(finer.axes[axis].at(-1)! - own.at(-1)!),
    ),
  );
  const centres = axes.map((own, axis) =>
    Array.from({ length: size }, (_, i) => own[0] + (i - before[axis]) * pitch),
  );
  return media.map((medium, i) => {
    const [columns, rows] = grids[i].axes.map((nodes, axis) =>
      overlaps(centres[axis], pitch, nodes),
    );
    const averaged = (image: Float32Array): Float32Array =>
      new Float32Array(size ** 2).map((_, cell) => {
        let sum = 0;
        for (const [y, up] of rows[Math.floor(cell / size)])
          for (const [x, across] of columns[cell % size])
            sum += up * across * image[y * medium.size + x];
        return sum;
      });
    return { size, eta: averaged(medium.eta), etaImag: medium.etaImag && averaged(medium.etaImag) };
  });
}

/** Scores a medium against a truth on any grid. One without a domain is taken to span that of the other. */
export function compareMedia(medium: Medium, truth: Medium): Comparison {
  [medium, truth].forEach(checkMedium);
  const [ours, theirs] = onOneGrid([medium, truth]);
  return scoresOf(ours, theirs);
}
