// A bath that is known only roughly. The direct waves of the empty measurement tell its speed and loss.
import { evenlyChosen } from '../core/arrays.js';
import type { Warning } from '../core/errors.js';
import { bandOf, middleOf, rigCounts } from '../core/geometry.js';
import type { Point, Rig } from '../core/types.js';
import { optionName } from '../core/wording.js';
import {
  impliedPermittivity,
  isElectric,
  isLossy,
  permittivityOf,
  VACUUM_PERMITTIVITY,
  wavenumberOf,
} from '../forward/background.js';
import { misfitAfterFactors } from './factors.js';
import { evenFit, isWorthIt } from './gains.js';
import { incidentField } from './incident.js';
import { withPhaseOf } from './phaseless.js';

/** How far off the stated speed may be, as a fraction, and the stated loss, as a factor. */
const RANGE = { electric: 0.2, sound: 0.06, loss: 2.5 };
/** In radians across the rig, between the speeds that are tried. */
const PHASE_STEP = 0.5;
const MOST_STEPS = 200;
const REFINEMENTS = 7;
/** The search uses about this many sources and receivers. */
const ENOUGH_ANTENNAS = 20;
/** A bath that still leaves this misfit is not what is wrong. */
const PLAUSIBLE_MISFIT = 0.2;

/** A conducting bath is a mixture, whose stated value deserves less trust. Its tank's echoes keep any fit poor. */
const MIXTURE_GAIN = 0.85;

interface Sweep {
  frequencies: number[];
  data: Float32Array;
}

/** With waves that are slower by one factor, and a loss that is greater by another. */
function withBath(rig: Rig, slower: number, lossier: number): Rig {
  const { speed, background } = rig;
  const { permittivity, conductivity, attenuation, table } = background ?? {};
  const changed = background && {
    ...(permittivity && { permittivity: permittivity * slower ** 2 }),
    ...(conductivity && { conductivity: conductivity * lossier }),
    ...(attenuation !== undefined && { attenuation: attenuation * lossier }),
    ...(table && {
      table: {
        ...table,
        permittivity: table.permittivity.map((value) => value * slower ** 2),
        ...(table.conductivity && {
          conductivity: table.conductivity.map((value) => value * lossier),
        }),
      },
    }),
  };
  return {
    ...rig,
    ...(speed && { speed: speed / slower }),
    ...(changed && { background: changed }),
  };
}

/** The best of `steps` values on either side of `middle`, and then ever nearer. */
function search(
  misfit: (value: number) => number,
  middle: number,
  reach: number,
  steps: number,
): number {
  const best = (values: number[]): number => {
    const misfits = values.map(misfit);
    return values[misfits.indexOf(Math.min(...misfits))] ?? middle;
  };
  let found = best(
    Array.from({ length: 2 * steps + 1 }, (_, i) => middle + reach * (i / steps - 1)),
  );
  for (let i = 1; i <= REFINEMENTS; i++)
    found = best([0, -1, 1].map((side) => found + (side * reach) / steps / 2 ** i));
  return found;
}

function inWords(rig: Rig, frequency: number): string {
  const digits = (value: number, count = 3): number => Number(value.toPrecision(count));
  const [re, im] = permittivityOf(rig, frequency) ?? [];
  const { attenuation } = rig.background ?? {};
  if (!re)
    return `speed ${digits(rig.speed!, 5)}${attenuation ? ` and attenuation ${digits(attenuation)}` : ''}`;
  return `permittivity ${digits(re)}${im ? ` and ${digits(im * 2 * Math.PI * frequency * VACUUM_PERMITTIVITY)} S/m` : ''}`;
}

/** The rig in the bath that the `empty` measurement shows, if that explains it far better. */
export function findBath(
  rig: Rig,
  empty: Sweep,
  measured: Uint8Array,
): { rig: Rig; warning: Warning } | undefined {
  const { frequencies } = empty;
  const electric = isElectric(rig);
  // Air is known well enough, and a rig without a speed has no bath to speak of.
  if (electric ? impliedPermittivity(rig, frequencies[0])[0] < 1.1 : !rig.speed) return undefined;
  const { sources, receivers } = rigCounts(rig);
  // Odd, so that antennas that take turns to send and to receive both remain.
  const [everySource, everyReceiver] = [sources, receivers].map(
    (count) => Math.floor(count / ENOUGH_ANTENNAS) | 1,
  );
  const keptPair = (pair: number): boolean =>
    Math.floor(pair / receivers) % everySource === 0 && (pair % receivers) % everyReceiver === 0;
  const fewOf = <Set extends Rig['sources' | 'receivers']>(set: Set, every: number): Set =>
    Object.fromEntries(
      Object.entries(set).map(([name, list]) => [
        name,
        Array.isArray(list) ? list.filter((_, i) => i % every === 0) : list,
      ]),
    ) as Set;
  const few = {
    ...rig,
    sources: fewOf(rig.sources, everySource),
    receivers: fewOf(rig.receivers, everyReceiver),
  };
  const pairs = measured.filter((_, pair) => keptPair(pair));
  const bands = evenlyChosen([...frequencies.keys()], 3).map((f) => ({
    frequency: frequencies[f],
    field: bandOf(empty, f).filter((_, i) => keptPair(i >> 1)),
  }));
  /** Beams change the waves' strength far more than their phase, so the speed is judged by phase alone. */
  function misfit(slower: number, lossier?: number, used = bands): number {
    const squares = used.map(({ frequency, field }) => {
      const expected = incidentField(withBath(few, slower, lossier ?? 1), frequency, pairs);
      return (
        misfitAfterFactors(
          lossier ? expected : withPhaseOf(field, expected),
          field,
          evenFit(few, expected),
        ) ** 2
      );
    });
    return Math.sqrt(squares.reduce((a, b) => a + b) / used.length);
  }
  const isBetter = (found: number, stated: number): boolean =>
    found < PLAUSIBLE_MISFIT && isWorthIt(found, stated);

  if (!isWorthIt(0, misfit(1, 1))) return undefined;
  const [[x, y], ...others] = (rig.receivers as { positions: Point[] }).positions;
  const across = others.reduce((most, [u, v]) => Math.max(most, Math.hypot(u - x, v - y)), 0);
  const radians = wavenumberOf(rig, bands[0].frequency)[0] * across;
  const range = RANGE[electric ? 'electric' : 'sound'];
  const steps = Math.min(MOST_STEPS, Math.ceil((range * radians) / PHASE_STEP) + 1);
  const rough = search((value) => misfit(value, undefined, bands.slice(0, 1)), 1, range, steps);
  const speed = search((value) => misfit(value), rough, range / steps, 2);
  const [stated, best] = [misfit(1), misfit(speed)];
  const mixed = electric && isLossy(rig) && isWorthIt(0, stated) && best < MIXTURE_GAIN * stated;
  const loss = isLossy(rig)
    ? Math.exp(search((value) => misfit(speed, Math.exp(value)), 0, Math.log(RANGE.loss), 3))
    : 1;
  // A beam's phase can pass for another speed, so the strengths must fit too.
  const slower =
    mixed || (isWorthIt(best, stated) && isBetter(misfit(speed, loss), misfit(1, 1))) ? speed : 1;
  const lossier = isBetter(misfit(slower, loss), misfit(slower, 1)) ? loss : 1;
  if (slower === 1 && lossier === 1) return undefined;
  const [found, middle] = [withBath(rig, slower, lossier), middleOf(frequencies)];
  const message =
    `The empty measurement shows a bath of ${inWords(found, middle)}, where ${optionName('rig')} says ${inWords(rig, middle)}. ` +
    "That bath is used. If yours is right, check the antennas' distances.";
  return {
    rig: found,
    warning: { code: 'bath-found', cause: 'wrong-bath', message, remedy: { rig: found } },
  };
}
