// The picture that the command would make of the user's own files.
import type { Quantity } from 'equiscatter';
import { captionOf, makerOf } from './account.js';
import { byId, duration, percent, shortNumber } from './dom.js';
import { blobOf, offerDownload, withCaption } from './download.js';
import { peakOf } from './heatmap.js';
import { type Outcome, sliceOf } from './outcome.js';
import { type Remedies, ResultView } from './result-view.js';
import { fileThread, latestOnly } from './threads.js';
import { lengthIn } from './units.js';

const QUANTITIES: Partial<Record<Quantity, [name: string, unit?: string]>> = {
  permittivity: ['Permittivity'],
  'refractive-index': ['Refractive index'],
  'sound-speed': ['Sound speed', ' m/s'],
};

const endsOf = (values: Float32Array): [low: number, high: number] => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];

function spanOf(values: Float32Array): string {
  const [low, high] = endsOf(values);
  // Enough digits to tell the two ends apart, twice over.
  const digits = Math.min(
    6,
    3 + Math.max(0, Math.floor(Math.log10(Math.abs(high) / (high - low)) || 0)),
  );
  return `${shortNumber(low, digits)} to ${shortNumber(high, digits)}`;
}

function headlineOf(outcome: Outcome): string {
  const { quantity, values, valuesErrorBar, echo, changed, changes } = outcome;
  if (echo) return 'Echoes, in decibels below the strongest';
  if (changed === false) return 'No change stands out from the noise and the drift';
  const [name, unit = ''] = QUANTITIES[quantity!] ?? ['Contrast η'];
  if (changes) return `${name} changed by ${spanOf(changes[quantity!]!)}${unit}`;
  const bar = valuesErrorBar
    ? `, give or take up to ${shortNumber(peakOf(valuesErrorBar))}${unit}`
    : '';
  return `${name} from ${spanOf(values!)}${unit}${bar}`;
}

function accountOf(outcome: Outcome): string {
  const { milliseconds, worstMisfit, errorBar } = outcome;
  const fit =
    worstMisfit === undefined
      ? ''
      : ` It leaves up to ${percent(worstMisfit)} of the data unexplained.`;
  const bar = errorBar ? '' : ' This method gives no error bar.';
  return `By ${makerOf(outcome).words}, in ${duration(milliseconds)}.${fit}${bar}`;
}

const heightOf = ({ whole }: Outcome, slice: number): string =>
  `z = ${lengthIn(whole!.volume.domain, whole!.z[slice])}`;

/** The slices of a volume share one colour scale, which is `range`. */
function plot(outcome: Outcome, slice: number, range?: [number, number]): Promise<Uint8Array> {
  const { problem, whole, ...answer } = outcome;
  const { measurement, medium: truth } = problem;
  const own = whole
    ? { medium: sliceOf(whole, slice), name: heightOf(outcome, slice), values: undefined }
    : { truth };
  return fileThread.plotAnswers([{ ...answer, measurement, ...own }], { range });
}

export class AnswerView extends ResultView {
  private readonly slice = byId<HTMLInputElement>('slice');
  private range?: [number, number];

  constructor(remedies: Remedies) {
    super(byId('answer'), remedies);
    this.slice.addEventListener('input', this.redraw);
    offerDownload(this.part('.save-picture'), () => {
      const outcome = this.outcome!;
      const picture = plot(outcome, this.slice.valueAsNumber, this.range);
      return ['answer.png', withCaption(picture, [outcome.problem.scene.name, captionOf(outcome)])];
    });
  }

  override show(outcome: Outcome): void {
    super.show(outcome);
    this.part('.range').textContent = headlineOf(outcome);
    this.part('.account').textContent = accountOf(outcome);
    const { values, volume } = outcome.whole ?? {};
    const ends = values && endsOf(values);
    this.range = ends && ends[0] < ends[1] ? ends : undefined;
    if (volume) Object.assign(this.slice, { max: volume.slices - 1, value: volume.slices >> 1 });
    this.redraw();
  }

  override showWaiting(): void {
    super.showWaiting();
    this.part('.account').textContent = 'Working…';
  }

  protected override get fileName(): string {
    return 'answer';
  }

  protected override reset(outcome?: Outcome): void {
    super.reset(outcome);
    this.part('img').hidden = true;
    this.slice.parentElement!.hidden = !outcome?.whole;
    this.part('.range').textContent = this.part('.account').textContent = '';
    this.part<HTMLButtonElement>('.save-picture').disabled = !outcome;
  }

  private readonly redraw = latestOnly(async () => {
    const [{ outcome }, slice] = [this, this.slice.valueAsNumber];
    if (!outcome) return;
    const bytes = await plot(outcome, slice, this.range);
    if (this.outcome !== outcome) return;
    const image = this.part<HTMLImageElement>('img');
    const height = outcome.whole ? heightOf(outcome, slice) : '';
    URL.revokeObjectURL(image.src);
    image.src = URL.createObjectURL(blobOf(bytes, 'image/png'));
    image.alt = [this.part('.range').textContent, height].filter(Boolean).join(', at ');
    image.hidden = false;
    this.slice.ariaValueText = this.slice.nextElementSibling!.textContent = height;
  });
}
