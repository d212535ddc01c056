// What a run assumed, each thing once, for its report and for the provenance of its file.
import { groups } from 'd3-array';
import type { Assumption } from '../../core/premises.js';
import { listed } from '../../core/wording.js';
import { forShell, inFlags } from '../flags.js';
import { toFlags } from '../format.js';
import type { Outcome } from './outcome.js';

/** `samples` are listed unless it holds for all of them. */
export type Assumed = Assumption & { samples?: number[] };

/** `first` is the index of the first outcome's sample. */
export function assumedIn(outcomes: readonly Outcome[], first: number): Assumed[] {
  const all = outcomes.flatMap(({ assumed = [] }, i) =>
    assumed.map((assumption) => ({ assumption, sample: first + i })),
  );
  return groups(all, ({ assumption }) => JSON.stringify(assumption)).map(([, alike]) => ({
    ...alike[0].assumption,
    ...(alike.length < outcomes.length && { samples: alike.map(({ sample }) => sample) }),
  }));
}

export function assumedLine({ message, options: { rig, ...options }, samples }: Assumed): string {
  const scope = samples ? ` for sample${samples.length > 1 ? 's' : ''} ${listed(samples)}` : '';
  const flags = [
    ...toFlags(options).map(forShell),
    ...(rig ? ['a corrected rig, which --json prints'] : []),
  ];
  return `Assumed${scope}: ${inFlags(message)} (${flags.join(' ')})`;
}
