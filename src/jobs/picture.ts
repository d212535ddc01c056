// The picture of answers that the command draws.
import { checkChoice, checkInteger } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Assumption } from '../core/premises.js';
import type { Measurement, Medium } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { optionName, percent } from '../core/wording.js';
import {
  errorBarOf,
  lossQuantity,
  QUANTITIES,
  type Quantity,
  type QuantityOptions,
  toQuantity,
  usualQuantity,
} from '../inverse/quantity.js';
import { plotMedia, type PlotOptions, type PlotPanel } from '../plot/index.js';
import { changeOf, surroundingsUnder } from './quantities.js';

/** What is drawn of an answer. */
export interface DrawnAnswer {
  medium: Medium;
  errorBar?: Float32Array;
  echo?: Float32Array;
  /** The medium before a change. */
  baseline?: Medium;
  /** If it is false, the picture says so. */
  trusted?: boolean;
  truth?: Medium;
  /** The relative error, for the title. */
  error?: number;
  /** Of its sample, if that is not its place in the list. */
  index?: number;
  /** Its sample's, in place of that index. */
  name?: string;
}

/** An answer, such as a `Reconstruction`, with the measurement that it came from. */
export interface PlottedAnswer extends DrawnAnswer {
  measurement: Measurement;
  assumed?: Assumption[];
  frequencies?: number[];
}

export type PlottedQuantity = Quantity | `${Quantity}-change` | 'echo' | 'density' | 'error-bar';

export interface PictureOptions extends Pick<PlotOptions, 'format'>, Pick<PlotPanel, 'range'> {
  /** By default the one that users of such a rig measure, or its change, or the echoes. */
  quantity?: PlottedQuantity;
}

/** An answer with its bath. One from an older file may have no bath, and only the quantities that were `stored`. */
export interface Sheet extends DrawnAnswer {
  surroundings: QuantityOptions;
  stored?: Partial<Record<Quantity, Float32Array>>;
}

const UNITS: Partial<Record<Quantity, string>> = {
  conductivity: ' (S/m)',
  'sound-speed': ' (m/s)',
  attenuation: ' (dB/cm/MHz)',
};
const DECIBELS: [number, number] = [-40, 0];
const CHANGE = '-change';

const wordsFor = (name: Quantity): string => (name === 'eta' ? 'η' : name.replace('-', ' '));

function unitIn({ frequency, speed = 1 }: QuantityOptions, name: Quantity): string {
  return ((frequency || speed !== 1) && UNITS[name]) || '';
}

export const labelOf = (name: Quantity, surroundings: QuantityOptions): string =>
  wordsFor(name) + unitIn(surroundings, name);

const capitalised = (text: string): string => text.replace(/^[a-z]/, (one) => one.toUpperCase());

function valuesIn({ surroundings, stored }: Sheet, medium: Medium, quantity: Quantity): Medium {
  if (!stored || quantity === 'eta') return toQuantity(medium, quantity, surroundings);
  if (stored[quantity]) return { size: medium.size, eta: stored[quantity] };
  const message = `The file holds neither ${quantity} nor its bath, which that needs. Give ${optionName('rig')}.`;
  throw badOption('quantity', message);
}

function usualFor(sheets: Sheet[]): Quantity {
  const usual = sheets.map(
    ({ medium, surroundings, stored = {} }) =>
      (Object.keys(stored)[0] as Quantity) ?? usualQuantity(medium, surroundings),
  );
  return usual.includes('eta') ? 'eta' : usual[0];
}

/** The rows of the picture: the quantity, and then its loss, the density and the error bar, where the answers have them. */
function rowsOf(sheets: Sheet[], asked?: PlottedQuantity): PlotPanel[][] {
  const isChange = asked ? asked.endsWith(CHANGE) : sheets.every(({ baseline }) => baseline);
  const quantity =
    QUANTITIES.find((name) => name === asked?.replace(CHANGE, '')) ?? usualFor(sheets);
  const unitOf = (name: Quantity): string => unitIn(sheets[0].surroundings, name);
  const loss = sheets
    .map(({ medium, surroundings }) => lossQuantity(medium, quantity, surroundings))
    .find(Boolean);

  /** A panel for each answer that has such a map, after one for its truth. */
  function row(
    words: string,
    style: Omit<PlotPanel, 'title' | 'medium'>,
    mapOf: (medium: Medium, sheet: Sheet) => Pick<Medium, 'eta' | 'etaImag'> | undefined,
    withTruth = false,
  ): PlotPanel[] {
    return sheets.flatMap((sheet, place) => {
      const { medium, truth, error, trusted, index = place } = sheet;
      const { name = sheets.length > 1 ? `sample ${index}` : undefined } = sheet;
      const domain = medium.domain ?? truth?.domain;
      function panel(drawn: Medium, ...title: (string | false | undefined)[]): PlotPanel[] {
        const { eta, etaImag } = mapOf(drawn, sheet) ?? {};
        const shown = eta && { size: drawn.size, eta, etaImag: loss ? undefined : etaImag, domain };
        const inDoubt = drawn === medium && trusted === false;
        const text = capitalised(title.filter(Boolean).join(', '));
        return shown ? [{ ...style, title: text, inDoubt, medium: shown }] : [];
      }
      const score = withTruth && error !== undefined && `error ${percent(error, 2)}`;
      return [
        ...(withTruth && truth ? panel(truth, `true ${words}`, name) : []),
        ...panel(medium, words, name, score),
      ];
    });
  }
  const only = (eta?: Float32Array) => eta && { eta };
  const ofQuantity = (name: Quantity): PlotPanel[] =>
    isChange
      ? row(
          `${wordsFor(name)} change`,
          { label: `change of ${wordsFor(name)}${unitOf(name)}`, centred: true },
          (medium, { baseline, surroundings }) =>
            baseline && changeOf(medium, baseline, name, surroundings),
        )
      : row(
          wordsFor(name),
          { label: wordsFor(name) + unitOf(name) },
          (medium, sheet) => valuesIn(sheet, medium, name),
          true,
        );
  const others = {
    echo: () =>
      row('echoes', { label: 'echo (dB)', range: DECIBELS }, (_, { echo }) =>
        only(echo?.map((value) => 20 * Math.log10(Math.max(value, 1e-10)))),
      ),
    density: () =>
      row('density', { label: 'relative density' }, ({ density }) => only(density), true),
    'error-bar': () =>
      row(
        '90% error bar',
        { label: `± ${wordsFor(quantity)}${unitOf(quantity)}` },
        (medium, sheet) => {
          const { errorBar, surroundings, stored } = sheet;
          const isKnown = errorBar && (!stored || quantity === 'eta');
          return isKnown
            ? { eta: errorBarOf(medium, errorBar, quantity, surroundings) }
            : undefined;
        },
      ),
  };
  checkChoice('quantity', asked?.replace(CHANGE, '') ?? 'eta', [
    ...QUANTITIES,
    ...(isChange ? [] : Object.keys(others)),
  ]);
  if (asked && asked in others) return [others[asked as keyof typeof others]()];
  if (sheets.some(({ echo }) => echo)) return [asked ? [] : others.echo()];
  const main = [quantity, ...(loss ? [loss] : [])].map(ofQuantity);
  return isChange ? main : [...main, others.density(), others['error-bar']()];
}

/** With `alone`, only the quantity itself is drawn. */
export function plotSheets(
  sheets: Sheet[],
  { quantity, range, format, alone }: PictureOptions & { alone?: boolean },
): Uint8Array<ArrayBuffer> {
  const [first, ...rest] = rowsOf(sheets, quantity);
  if (first.length === 0)
    throw badOption('quantity', `The answer holds no ${quantity?.replaceAll('-', ' ')}.`);
  const panels = [...first.map((panel) => ({ ...panel, ...(range && { range }) }))];
  if (!alone) panels.push(...rest.flat());
  const isPaired = first.length > sheets.length;
  const isLone = sheets.length === 1 && panels.length <= 3;
  const columns = isPaired ? (isLone ? panels.length : Math.min(first.length, 4)) : undefined;
  return plotMedia(panels, { columns, format });
}

/** A picture of each answer, beside its true medium where that is known, then their losses, densities and error bars. `range` is that of the quantity. */
export function plotAnswers(
  comparisons: readonly PlottedAnswer[],
  options: PictureOptions & { speed?: number } = {},
): Uint8Array<ArrayBuffer> {
  refuseUnknownOptions(options, { quantity: 1, speed: 1, range: 1, format: 1 });
  checkInteger('The number of answers', comparisons?.length, 1);
  // Each sample of a series may have a bath of its own.
  const sheets = comparisons.map((one) => ({
    ...one,
    surroundings: surroundingsUnder(one, one.measurement, options.speed),
  }));
  return plotSheets(sheets, options);
}
