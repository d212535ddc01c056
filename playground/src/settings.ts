// What describes a measurement besides its files: one control for each of these options of the reader.
import type { ReadOptions, Remedy } from 'equiscatter';
import { byId, create } from './dom.js';
import { hertz, parseNumbers, type Unit } from './units.js';

/** With neither an example nor choices, it is a tick box. */
interface Setting {
  label: string;
  example?: string;
  unit?: Unit;
  list?: boolean;
  choices?: Record<string, string>;
}

const TABLE = {
  select: { label: 'Use only these frequencies', example: '2, 4 GHz', unit: 'Hz', list: true },
  frequencies: {
    label: 'Frequencies, if the file has none',
    example: '300, 400 kHz',
    unit: 'Hz',
    list: true,
  },
  axes: { label: 'Axes', example: 'source,receiver,time' },
  sampleRate: { label: 'Sample rate', example: '4 MHz', unit: 'Hz' },
  gate: { label: 'Gate', example: '10, 45 µs', unit: 's', list: true },
  variable: { label: 'Array to read', example: 'run1/field' },
  tolerance: { label: 'Misfit to tolerate', example: '10%', unit: '%' },
  timeConvention: {
    label: 'Time convention',
    choices: {
      '': 'as is usual for the format',
      'exp(-iwt)': 'exp(−iωt)',
      'exp(+iwt)': 'exp(+iωt)',
    },
  },
  calibrate: {
    label: 'Unknown gains',
    choices: { '': 'none', source: 'of the source', antennas: 'of every antenna' },
  },
  total: { label: 'Total fields, with no measurement without the object' },
  phaseless: { label: 'Magnitudes only' },
} satisfies Partial<Record<keyof ReadOptions, Setting>>;

export type Settings = Pick<ReadOptions, keyof typeof TABLE>;
/** What is typed into each control that is not blank. A ticked box has "true". */
export type Entries = Record<string, string>;

export const SETTINGS: Record<string, Setting | undefined> = TABLE;

function createControl(name: string, { label, example, choices }: Setting): HTMLInputElement {
  const ticked = !example && !choices;
  const control = choices
    ? create('select')
    : create('input', ticked ? { type: 'checkbox' } : { placeholder: example });
  control.append(...Object.entries(choices ?? {}).map(([value, text]) => new Option(text, value)));
  control.id = `lab-${name}`;
  const wrapper = create('label', { className: ticked ? 'tick' : '' });
  wrapper.append(...(ticked ? [control, label] : [label, control]));
  byId('lab-fields').append(wrapper);
  return control as HTMLInputElement;
}

const controls = Object.entries(TABLE).map(
  ([name, setting]) => [name, createControl(name, setting)] as const,
);

export function currentEntries(): Entries {
  const texts = controls.map(([name, { type, checked, value }]) => [
    name,
    type === 'checkbox' ? (checked ? 'true' : '') : value.trim(),
  ]);
  return Object.fromEntries(texts.filter(([, text]) => text));
}

export function showEntries(entries: Entries): void {
  for (const [name, control] of controls)
    Object.assign(control, { value: entries[name] ?? '', checked: name in entries });
  const labels = Object.keys(entries).map((name) => SETTINGS[name]!.label);
  byId('lab-in-force').textContent = labels.length > 0 ? `In force: ${labels.join('; ')}.` : '';
}

export function settingsOf(entries: Entries): Settings {
  const values = Object.entries(entries).map(([name, text]) => {
    const { label, example, unit, list, choices } = SETTINGS[name]!;
    if (!unit || (name === 'select' && text === 'all'))
      return [name, example || choices ? text : true];
    const numbers = parseNumbers(text, unit);
    if (!numbers || (!list && numbers.length > 1))
      throw new Error(`“${label}” cannot be “${text}”. Write it like “${example}”.`);
    return [name, list ? numbers : numbers[0]];
  });
  return Object.fromEntries(values);
}

/** As it would be typed. */
export function entryOf(name: string, value: unknown): string {
  const parts = [value].flat();
  return parts
    .map((part) => (SETTINGS[name]?.unit === 'Hz' ? hertz(part as number, 9) : part))
    .join(', ');
}

/** The entries with the part of a remedy that has controls. */
export function withRemedy(entries: Entries, remedy: Remedy): Entries {
  const changes = Object.entries(remedy).filter(([name]) => SETTINGS[name]);
  const next = { ...entries };
  for (const [name, value] of changes) {
    if (value) next[name] = entryOf(name, value);
    else delete next[name];
  }
  return next;
}
