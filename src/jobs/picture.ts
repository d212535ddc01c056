// The picture of answers that the command draws.
import { checkInteger } from '../core/checks.js';
import type { Assumption } from '../core/premises.js';
import type { Measurement, Medium } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { percent } from '../core/wording.js';
import {
  errorBarOf,
  lossQuantity,
  type Quantity,
  toQuantity,
  usualQuantity,
} from '../inverse/quantity.js';
import { plotMedia, type PlotPanel } from '../plot/index.js';
import { surroundingsUnder } from './quantities.js';

/** An answer, such as a `Reconstruction`, with the measurement that it came from. */
export interface PlottedAnswer {
  medium: Medium;
  errorBar?: Float32Array;
  measurement: Measurement;
  /** If it is false, the picture says so. */
  trusted?: boolean;
  assumed?: Assumption[];
  frequencies?: number[];
  truth?: Medium;
  /** The relative error, for the title. */
  error?: number;
  /** Of its sample, if that is not its place in the list. */
  index?: number;
}

const UNITS: Partial<Record<Quantity, string>> = {
  conductivity: ' (S/m)',
  'sound-speed': ' (m/s)',
  attenuation: ' (dB/cm/MHz)',
};

/**
 * A PNG of each answer, beside its true medium where that is known, then their losses, densities and error bars.
 * The quantity is by default the one that users of such a rig measure.
 */
export function plotAnswers(
  comparisons: readonly PlottedAnswer[],
  options: { quantity?: Quantity; speed?: number } = {},
): Uint8Array<ArrayBuffer> {
  refuseUnknownOptions(options, { quantity: 1, speed: 1 });
  checkInteger('The number of answers', comparisons?.length, 1);
  // Each sample of a series may have a bath of its own.
  const baths = comparisons.map((one) => surroundingsUnder(one, one.measurement, options.speed));
  const usual = comparisons.map(({ medium }, index) => usualQuantity(medium, baths[index]));
  const quantity = options.quantity ?? (usual.includes('eta') ? 'eta' : usual[0]);
  const numberOf = (index: number): string =>
    comparisons.length > 1 ? ` ${comparisons[index].index ?? index}` : '';
  const shown = comparisons.flatMap(({ medium, truth, error, trusted }, index) => {
    const number = numberOf(index);
    const score = error === undefined ? '' : `, error ${percent(error, 2)}`;
    const domain = medium.domain ?? truth?.domain;
    const panel = (title: string, drawn: Medium) => ({
      title,
      medium: { ...drawn, domain },
      surroundings: baths[index],
      inDoubt: false,
    });
    const answer = {
      ...panel(`Reconstruction${number}${score}`, medium),
      inDoubt: trusted === false,
    };
    return truth ? [panel(`Object${number}`, truth), answer] : [answer];
  });
  const loss = shown
    .map(({ medium, surroundings }) => lossQuantity(medium, quantity, surroundings))
    .find(Boolean);
  const labelOf = (name: Quantity): string =>
    name === 'eta' ? 'η' : name.replace('-', ' ') + ((baths[0].frequency && UNITS[name]) || '');
  const panels = [quantity, ...(loss ? [loss] : [])].flatMap((name) =>
    shown.map(({ title, inDoubt, medium, surroundings }): PlotPanel => {
      const converted = toQuantity(medium, name, surroundings);
      const label = labelOf(name);
      return {
        title,
        inDoubt,
        label,
        medium: loss ? { ...converted, etaImag: undefined } : converted,
      };
    }),
  );
  const densities = shown.flatMap(({ title, inDoubt, medium: { size, density, domain } }) =>
    density
      ? { title, inDoubt, label: 'relative density', medium: { size, eta: density, domain } }
      : [],
  );
  const bars = comparisons.flatMap(({ medium, truth, errorBar }, index) => {
    if (!errorBar) return [];
    const { size, domain = truth?.domain } = medium;
    return {
      title: `90% error bar${numberOf(index)}`,
      label: `± ${labelOf(quantity)}`,
      medium: { size, eta: errorBarOf(medium, errorBar, quantity, baths[index]), domain },
    };
  });
  const lone = comparisons.length === 1 && !loss;
  const columns = comparisons.some(({ truth }) => truth)
    ? Math.min(shown.length + (lone ? bars.length : 0), 4)
    : undefined;
  return plotMedia([...panels, ...densities, ...bars], { columns });
}
