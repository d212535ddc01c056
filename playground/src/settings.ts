// What describes a measurement besides its files: one control for each of these options.
import type { ReadOptions, ReconstructOptions, Remedy } from 'equiscatter';
import type { Entries } from './bench.js';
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

const READING = {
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
  delay: { label: 'Delay of the pulse or the cables', example: '1 µs', unit: 's' },
  variable: { label: 'Array to read', example: 'run1/field' },
  emptyVariable: { label: 'Array without the object', example: 'run1/background' },
  domainSide: { label: 'Width of the domain', example: '120 mm', unit: 'm' },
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
  phaseOnly: { label: 'Phases only' },
} satisfies Partial<Record<keyof ReadOptions, Setting>>;

const INVERSION = {
  method: {
    label: 'Method',
    choices: {
      '': 'to suit the data',
      fwi: 'waveform inversion',
      fbp: 'back-projection',
      rytov: "Rytov's method",
      'rytov-3d': 'a volume from frames',
      das: 'delay-and-sum',
      obstacle: 'the outline of an obstacle',
    },
  },
  material: {
    label: 'Material',
    choices: {
      '': 'to suit the data',
      contrast: 'a plain contrast',
      conductor: 'conductor',
      dielectric: 'dielectric',
      acoustic: 'acoustic, with density',
    },
  },
  size: { label: 'Size of the grid', example: '96 nodes', unit: 'nodes' },
} satisfies Partial<Record<keyof ReconstructOptions, Setting>>;

export interface Settings {
  reading: Pick<ReadOptions, keyof typeof READING>;
  inversion: Pick<ReconstructOptions, keyof typeof INVERSION>;
}

export const SETTINGS: Record<string, Setting | undefined> = { ...READING, ...INVERSION };

const controlOf = (name: string): HTMLInputElement => byId(`lab-${name}`);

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

/** `use` gets the one entry that has changed, which is blank if it was cleared. */
export function createSettings(use: (entries: Entries) => void): void {
  for (const [name, setting] of Object.entries(SETTINGS)) {
    const control = createControl(name, setting!);
    control.addEventListener('change', () => {
      const { type, checked, value } = control;
      use({ [name]: type === 'checkbox' ? (checked ? 'true' : '') : value.trim() });
    });
  }
}

/** Unfolds the settings if `text` names one. */
export function revealSettingsIn(text: string): void {
  if (Object.values(SETTINGS).some((setting) => text.includes(`“${setting!.label}`)))
    byId<HTMLDetailsElement>('lab-settings').open = true;
}

export function showEntries(entries: Entries): void {
  for (const name of Object.keys(SETTINGS))
    Object.assign(controlOf(name), { value: entries[name] ?? '', checked: name in entries });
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
  const among = (table: object) =>
    Object.fromEntries(values.filter(([name]) => (name as string) in table));
  return { reading: among(READING), inversion: among(INVERSION) };
}

/** As it would be typed. */
export function entryOf(name: string, value: unknown): string {
  const parts = [value].flat();
  return parts
    .map((part) => (SETTINGS[name]?.unit === 'Hz' ? hertz(part as number, 9) : part))
    .join(', ');
}

/** Those of the options that have a control. One that is switched off is blank. */
export function entriesOf(options: Remedy): Entries {
  const known = Object.entries(options).filter(([name]) => SETTINGS[name]);
  return Object.fromEntries(
    known.map(([name, value]) => [name, value ? entryOf(name, value) : '']),
  );
}
