// The library's messages name options as programs know them. The page says the same in its own labels.
import type { Remedy } from 'equiscatter';
import type { Doubt } from './advice.js';
import { type Role, ROLES, SLOT_LABELS } from './bench.js';
import type { Scene } from './scene.js';
import { entryOf, SETTINGS } from './settings.js';

/** The options that the page has a control for, while files are in use. */
export const FILE_OPTIONS = [...ROLES, ...Object.keys(SETTINGS)];

/** A drawn or dropped object has a grid that nothing on the page changes. */
const GRID_OPTIONS = ['size', 'domainSide'];

const sentencesOf = (text: string): string[] => text.split(/(?<=\.) (?=[A-Z])/);

/** It captures a name, or else a name and its value. */
const MENTION = /the `(\w+)` option|`(\w+): ([^`]+)`/g;

/** Options that no setting holds. */
const PHRASES: Record<string, (value: unknown) => string> = {
  absorbing: () => 'Let it absorb',
  bathAttenuation: (loss) => `Give the bath ${loss} dB/(cm·MHz)`,
  bathConductivity: (loss) => `Give the bath ${loss} S/m`,
  iterations: (count) => `Allow ${count} iterations`,
  min: (least) => `Let η go down to ${least}`,
  model: (name) => `Network: ${name}`,
  polarization: (name) => `Take it as ${name}`,
  refine: () => 'Refine it',
  rig: () => 'Correct the rig',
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
  const label = SETTINGS[name]?.label ?? SLOT_LABELS[name as Role];
  return label ? `“${label}”` : `the option “${name}”, which this page lacks`;
}

/** Advice is left out unless it names one of the options that are `settable` where the message is shown. */
export function inLabels(message: string, settable: string[] = []): string {
  function canBeFollowed(sentence: string): boolean {
    const names = [...sentence.matchAll(MENTION)].map(([, named, set]) => named ?? set);
    return names.length === 0 || names.some((name) => settable.includes(name));
  }
  // An option in brackets only repeats the words before it, or tells how the command does it.
  const plain = message.replace(/ \([^()`]*`[^`]+`(?: option)?\)/g, '');
  const [finding, ...advice] = sentencesOf(plain);
  const text = [finding, ...advice.filter(canBeFollowed)].join(' ');
  return text.replace(MENTION, (mention, named, set, json) => {
    try {
      return named ? controlOf(named) : `“${phraseOf(set, JSON.parse(json))}”`;
    } catch {
      return mention;
    }
  });
}

/** With only the advice that can be followed in `scene`. */
export function wordedFor({ files }: Scene, { message, remedy }: Doubt): Doubt {
  if (files) return { message: inLabels(message, FILE_OPTIONS), remedy };
  const isOfGrid = GRID_OPTIONS.some((name) => remedy?.[name] !== undefined);
  const text = inLabels(message);
  return isOfGrid ? { message: sentencesOf(text)[0] } : { message: text, remedy };
}
