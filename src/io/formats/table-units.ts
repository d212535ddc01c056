// The units that a table's header may give.
import { unitsPerMetre } from '../../core/units.js';
import { hertzPerUnit } from '../parts/pattern.js';

export interface Unit {
  dimension: 'frequency' | 'angle' | 'length' | 'field' | 'power' | 'level';
  /** In hertz, radians, metres, the `base` unit or milliwatts. For a level, the amplitude at 0 dB. */
  scale: number;
  /** Of a field, such as volts. */
  base?: string;
}

const TURN = 2 * Math.PI;
const PREFIXES: Record<string, number> = { '': 1, p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3, k: 1e3 };

const ANGLES: [spelling: RegExp, radians: number][] = [
  [/^(°|deg(rees?)?)$/, TURN / 360],
  [/^rad(ians?)?$/, 1],
  [/^mrad(ians?)?$/, 1e-3],
  [/^(cyc(les?)?|turns?|rev(olutions?)?s?|waves?)$/, TURN],
  [/^(π|pi)(rad)?$/, Math.PI],
];

/** What stands for a unit, and scales nothing. */
export const UNITLESS =
  /^(|1|1\/s|-|—|a\.?u\.?|arb\.?( ?u(nits?)?\.?)?|lin(ear)?|counts?|adc|raw)$/i;

function fieldUnit(text: string, mega: boolean): Unit | undefined {
  const [, prefix, base, per = ''] =
    /^([pnumk]??)(pa|v|a|t|u|w)(?:\/([cm]?m))?(?:rms|pk|pp)?$/.exec(text) ?? [];
  if (!base) return undefined;
  // In capitals, MV is still a millivolt.
  const scale = (mega && base === 'pa' ? 1e6 : PREFIXES[prefix]) * (unitsPerMetre(per) ?? 1);
  return base === 'w'
    ? { dimension: 'power', scale: 1e3 * scale }
    : { dimension: 'field', scale, base: base[0] + (per && '/m') };
}

/** Undefined for a text that is no unit that we know. */
export function parseUnit(written: string): Unit | undefined {
  const text = written
    .toLowerCase()
    .replace(/[\s.]/g, '')
    .replace(/[µμ]|micro(?!n)/g, 'u')
    .replace(
      /^(nano|milli|kilo|mega|giga|tera)(?=hertz|volt|watt|pascal|rad)/,
      (prefix) => prefix[0],
    )
    .replace(/(v)olts?|(w)atts?|(pa)scals?|(h)ert(z)/, '$1$2$3$4$5');
  const [, prefix] = /^([kmgt]?)rad\/s$/.exec(text) ?? [];
  const hertz = prefix === undefined ? hertzPerUnit(text) : hertzPerUnit(`${prefix}hz`)! / TURN;
  if (hertz) return { dimension: 'frequency', scale: hertz };
  const radians = ANGLES.find(([spelling]) => spelling.test(text))?.[1];
  if (radians) return { dimension: 'angle', scale: radians };
  const perMetre = /^in(ch|ches)?$/.test(text) ? 1 / 0.0254 : unitsPerMetre(written);
  if (perMetre) return { dimension: 'length', scale: 1 / perMetre };
  if (text === '%') return { dimension: 'field', scale: 0.01 };
  const [, reference] = /^(?:db|decibels?)(.*)$/.exec(text) ?? [];
  if (reference === undefined) return fieldUnit(text, /^\s*(M(?!illi)|mega)/.test(written));
  if (/^(|m|c|i|r|fs)$/.test(reference)) return { dimension: 'level', scale: 1 };
  const { dimension, scale } = fieldUnit(reference, false) ?? {};
  if (!scale) return undefined;
  return { dimension: 'level', scale: dimension === 'power' ? Math.sqrt(scale) : scale };
}
