// What the physics check can find, in words.
import type { Warning } from '../../core/errors.js';
import { optionName, percent } from '../../core/wording.js';
import type { Polar } from './ring-modes.js';

/** From −180 to 180. */
const degrees = (angle: number): number =>
  Number(((180 / Math.PI) * Math.atan2(Math.sin(angle), Math.cos(angle))).toFixed(1));

/** Whether a factor is within 10% of the real number `value`. */
export function isNear({ magnitude, phase }: Polar, value: number): boolean {
  return (
    Math.hypot(magnitude * Math.cos(phase) - value, magnitude * Math.sin(phase)) <
    0.1 * Math.abs(value)
  );
}

export function otherConvention(caveat = ''): Warning {
  const message = `The data look conjugated: they may use the other time convention. Try ${optionName('timeConvention')}, as in "exp(+iwt)".${caveat}`;
  return { code: 'conjugated', message };
}

export function negated(caveat = ''): Warning {
  return { code: 'negated', message: `The data look negated: multiply them by -1.${caveat}` };
}

export function scaled(factors: { frequency: number; factor: Polar }[]): Warning {
  const described = factors.map(({ frequency, factor: { magnitude, phase } }) => {
    const turn = Math.abs(degrees(phase)) < 3 ? '' : ` with a phase of ${degrees(phase)}°`;
    return `${Number(magnitude.toPrecision(3))}${turn} at frequency ${frequency}`;
  });
  const message = `The data look wrongly scaled, by a factor of ${described.join(', ')}. Check their normalisation, frequencies and radius.`;
  return { code: 'scaled', message };
}

export function angleOffset(offset: number, angles: number): Warning {
  const steps = Number(((offset * angles) / (2 * Math.PI)).toFixed(1));
  const hint =
    Math.abs(degrees(offset)) > 179
      ? " A source's angle is where its wave goes, not where it comes from."
      : '';
  const message = `The receivers look offset in angle from the sources by ${degrees(offset)}° (${steps} steps).${hint}`;
  return { code: 'angle-offset', message };
}

export function notReciprocal(error: number): Warning {
  const message = `The data break reciprocity by ${percent(error)}. Unless they are that noisy, check the radius, the frequencies, the axes, and that both angles run anticlockwise.`;
  return { code: 'not-reciprocal', message };
}

export function energyLost(): Warning {
  const message =
    'The data lose energy. That is right for an absorbing medium; otherwise check their scale and phase.';
  return { code: 'energy-lost', message };
}

export function energyGained(): Warning {
  const message =
    'The data scatter more energy than they take from the incident wave. Check their time convention, sign, scale, angles and radius.';
  return { code: 'energy-gained', message };
}

export function mediaTurned(how: string): Warning {
  return {
    code: 'media-turned',
    message: `The data fit the media only with ${how}. Check the axes of both.`,
  };
}

export function mediaMismatch(misfit: number): Warning {
  const message = `The data differ by ${percent(misfit)} from a simulation of the medium beside them. Check that they belong together, and the frequencies and radius.`;
  return { code: 'media-mismatch', message };
}
