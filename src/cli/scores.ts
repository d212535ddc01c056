// What `evaluate` and `compare` print.
import type { Evaluation } from '../jobs/compare.js';
import { formatCount, formatPercent } from './format.js';
import type { Terminal } from './terminal.js';

export function reportScores(
  terminal: Terminal,
  { relativeError, psnr, ssim, errors }: Evaluation,
): void {
  const scored = errors.filter(Number.isFinite).length;
  terminal.result({ relativeError, psnr, ssim, count: errors.length, errors }, [
    `Mean relative error: ${formatPercent(relativeError)} on ${formatCount(scored, 'sample')}`,
    scored < errors.length && `Left out, since their truth is blank: ${errors.length - scored}`,
    Number.isFinite(psnr) && `Mean PSNR: ${psnr.toFixed(2)} dB`,
    Number.isFinite(ssim) && `Mean SSIM: ${ssim.toFixed(4)}`,
  ]);
}
