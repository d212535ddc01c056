// What made a picture, and what was assumed or altered for it, in the words of the page and of its downloads.
import type { Reconstruction } from 'equiscatter';
import { percent } from './dom.js';
import type { Outcome } from './outcome.js';
import type { Problem } from './scene.js';
import { inLabels } from './wording.js';

export interface Maker {
  title: string;
  /** They follow "By". */
  words: string;
}

const METHODS: Record<Reconstruction['method'], [title: string, words: string]> = {
  network: ['Network', 'a network'],
  fbp: ['Back-projection', 'back-projection'],
  rytov: ["Rytov's method", "Rytov's method"],
  'rytov-3d': ['Volume', 'back-propagation of the phase, with a penalty'],
  fwi: ['Waveform inversion', 'waveform inversion'],
  obstacle: ['Outline', 'a fit of its outline'],
  das: ['Echoes', 'delay-and-sum'],
  difference: ['Change', 'the difference from the scan before the change'],
};

/** It may not be what was asked for, since a network can hand over and the library can refine by itself. */
export function makerOf({ method, model, handedOver, refined }: Reconstruction): Maker {
  function named(method: Reconstruction['method']): Maker {
    const [title, words] = METHODS[method];
    return { title, words: method === 'network' && model ? `the model “${model}”` : words };
  }
  const own = named(method);
  if (handedOver) return { ...own, words: `${own.words}, in place of ${named('network').words}` };
  if (!refined) return own;
  const { title, words } = named(refined.method);
  return { title: `${title}, refined`, words: `${own.words}, from the answer of ${words}` };
}

function alterationsOf({ alterations: { every, opening, noise } }: Problem): string[] {
  return [
    noise > 0 && `${percent(noise)} noise added`,
    every > 1 && `1 in ${every} antennas kept`,
    opening > 0 && `the ring opened by ${opening}°`,
  ].filter((one) => one !== false);
}

/** All that the picture rests on, besides its maker and the data as they came. */
export function premisesOf(outcome: Outcome): string[] {
  const { handedOver, assumed, frequencies, problem, provenance } = outcome;
  const all = problem.measurement.frequencies.length;
  const altered = alterationsOf(problem);
  if (frequencies.length < all) altered.push(`${frequencies.length} of ${all} frequencies used`);
  return [
    ...(handedOver ? [inLabels(handedOver)] : []),
    ...assumed.map(({ message }) => `Assumed: ${inLabels(message)}`),
    ...(provenance.min === undefined ? [] : [`Told that η ≥ ${provenance.min}.`]),
    ...(altered.length > 0 ? [`Altered: ${altered.join(', ')}.`] : []),
  ];
}

export function captionOf(outcome: Outcome): string {
  const doubt = outcome.trusted === false ? ['It is in doubt.'] : [];
  return [`By ${makerOf(outcome).words}.`, ...premisesOf(outcome), ...doubt].join(' ');
}
