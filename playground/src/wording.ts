// The library's messages name options as programs know them. The page says the same in its own labels.
import type { Remedy } from 'equiscatter';
import { entryOf, SETTINGS } from './settings.js';

export const SLOT_LABELS = { data: 'Data', empty: 'Without the object', rig: 'Rig' };

/** Options that only a remedy sets. */
const PHRASES: Record<string, (value: unknown) => string> = {
  absorbing: () => 'Let it absorb',
  bathAttenuation: (loss) => `Give the bath ${loss} dB/(cm·MHz)`,
  bathConductivity: (loss) => `Give the bath ${loss} S/m`,
  domainSide: (side) => `Widen the domain to ${side}`,
  iterations: (count) => `Allow ${count} iterations`,
  material: (name) => `Take it as ${name}`,
  method: (name) => `Use ${name === 'fwi' ? 'waveform inversion' : `the method ${name}`}`,
  min: (least) => `Let η go down to ${least}`,
  polarization: (name) => `Take it as ${name}`,
  refine: () => 'Refine it',
  rig: () => 'Correct the rig',
  size: (nodes) => `Use ${nodes} nodes a side`,
};

function phraseOf(name: string, value: unknown): string {
  const setting = SETTINGS[name];
  if (value === undefined) return `Leave out “${setting?.label ?? name}”`;
  if (!setting) return PHRASES[name]?.(value) ?? `${name}: ${value}`;
  if (value === true) return setting.label;
  return `${setting.label}: ${setting.choices?.[value as string] ?? entryOf(name, value)}`;
}

/** What a button that applies it says. */
export function remedyLabel(remedy: Remedy): string {
  const entries = Object.entries(remedy);
  const given = entries.filter(([, value]) => value !== undefined);
  return (given.length > 0 ? given : entries).map((entry) => phraseOf(...entry)).join('; ');
}

function controlOf(name: string): string {
  const label = SETTINGS[name]?.label ?? (SLOT_LABELS as Record<string, string>)[name];
  return label ? `“${label}”` : `the command's option for ${name}`;
}

export function inLabels(message: string): string {
  // An option in brackets only repeats the words before it.
  const plain = message.replace(/ \(`\w+: [^`]+`\)/g, '');
  return plain.replace(/the `(\w+)` option|`(\w+): ([^`]+)`/g, (text, named, set, json) => {
    try {
      return named ? controlOf(named) : `“${phraseOf(set, JSON.parse(json))}”`;
    } catch {
      return text;
    }
  });
}
