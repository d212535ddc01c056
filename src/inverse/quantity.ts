import { checkChoice, checkMedium, checkPositive } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import type { Medium } from '../core/types.js';
import { warnOfUnknown } from '../core/unknown-options.js';

export const QUANTITIES = ['eta', 'permittivity', 'refractive-index', 'sound-speed'] as const;
export type Quantity = (typeof QUANTITIES)[number];

/**
 * The medium with `quantity` in place of η: permittivity 1 + η and refractive index √(1 + η), both
 * relative to the background, or the phase speed, `speed` / Re √(1 + η), which has no imaginary part.
 */
export function toQuantity(
  medium: Medium,
  quantity: Quantity,
  options: { speed?: number } = {},
): Medium {
  warnOfUnknown(options, { speed: 1 });
  const { speed = 1 } = options;
  checkMedium(medium);
  checkChoice('quantity', quantity, QUANTITIES);
  checkPositive('speed', speed);
  const { etaImag, ...real } = medium;
  if (quantity === 'eta') return medium;
  if (quantity === 'permittivity') return { ...medium, eta: medium.eta.map((eta) => 1 + eta) };

  const rootPart = (sign: number) => (eta: number, i: number) =>
    Math.sqrt((Math.hypot(1 + eta, etaImag?.[i] ?? 0) + sign * (1 + eta)) / 2);
  const index = medium.eta.map(rootPart(1));
  const blocked = index.indexOf(0);
  if (blocked >= 0) {
    const node = [Math.floor(blocked / medium.size), blocked % medium.size];
    throw new InputError(
      'bad-value',
      `eta is ${medium.eta[blocked]} at [${node.join(', ')}], but ${quantity} needs values above -1. Ask for permittivity, or invert with a lower bound.`,
      { index: node },
    );
  }
  if (quantity === 'sound-speed') return { ...real, eta: index.map((value) => speed / value) };
  if (!etaImag) return { ...real, eta: index };
  return { ...real, eta: index, etaImag: etaImag.map((value, i) => value / (2 * index[i])) };
}
