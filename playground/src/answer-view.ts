// The picture that the command would make of the user's own files.
import type { Quantity } from 'equiscatter';
import { byId, duration, offerDownload, percent, shortNumber } from './dom.js';
import { peakOf } from './heatmap.js';
import type { Outcome } from './outcome.js';
import { type Remedies, ResultView } from './result-view.js';
import { fileThread } from './threads.js';

const METHODS = {
  fbp: 'back-projection',
  rytov: "Rytov's method",
  fwi: 'waveform inversion',
  'rytov-3d': 'back-propagation of the phase, with a penalty',
  obstacle: 'a fit of its outline',
  das: 'delay-and-sum',
  difference: 'the difference from a baseline',
};

const QUANTITIES: Partial<Record<Quantity, [name: string, unit?: string]>> = {
  permittivity: ['Permittivity'],
  'refractive-index': ['Refractive index'],
  'sound-speed': ['Sound speed', ' m/s'],
};

function rangeOf({ quantity, values, valuesErrorBar }: Outcome): string {
  const [name, unit = ''] = QUANTITIES[quantity!] ?? ['Contrast η'];
  const [low, high] = [Math.min, Math.max].map((pick) => values!.reduce((a, b) => pick(a, b)));
  // Enough digits to tell the two ends apart, twice over.
  const digits = Math.min(
    6,
    3 + Math.max(0, Math.floor(Math.log10(Math.abs(high) / (high - low)) || 0)),
  );
  const bar = valuesErrorBar
    ? `, give or take up to ${shortNumber(peakOf(valuesErrorBar))}${unit}`
    : '';
  return `${name} from ${shortNumber(low, digits)} to ${shortNumber(high, digits)}${unit}${bar}`;
}

function accountOf(outcome: Outcome): string {
  const { method, model, milliseconds, worstMisfit, errorBar, handedOver } = outcome;
  const how = method === 'network' ? `the model “${model}”` : METHODS[method];
  const fit =
    worstMisfit === undefined
      ? ''
      : ` It leaves up to ${percent(worstMisfit)} of the data unexplained.`;
  const bar = errorBar ? '' : ' This method gives no error bar.';
  return `By ${how}, in ${duration(milliseconds)}.${fit}${bar} ${handedOver ?? ''}`.trim();
}

export class AnswerView extends ResultView {
  private picture?: Promise<Uint8Array>;

  constructor(remedies: Remedies) {
    super(byId('answer'), remedies);
    offerDownload(this.part('.save-picture'), 'answer.png', () => this.picture!);
  }

  override show(outcome: Outcome): void {
    super.show(outcome);
    this.part('.range').textContent = this.part<HTMLImageElement>('img').alt = rangeOf(outcome);
    this.part('.account').textContent = accountOf(outcome);
    const { medium, errorBar, error, trusted, assumed, frequencies, problem } = outcome;
    const { measurement, medium: truth } = problem;
    this.picture = fileThread.plotAnswers([
      { medium, errorBar, measurement, truth, error, trusted, assumed, frequencies },
    ]);
    this.picture.then((bytes) => {
      if (this.outcome !== outcome) return;
      const image = this.part<HTMLImageElement>('img');
      URL.revokeObjectURL(image.src);
      image.src = URL.createObjectURL(
        new Blob([bytes as Uint8Array<ArrayBuffer>], { type: 'image/png' }),
      );
      image.hidden = false;
    });
  }

  override showWaiting(): void {
    super.showWaiting();
    this.part('.account').textContent = 'Working…';
  }

  protected override reset(outcome?: Outcome): void {
    super.reset(outcome);
    this.part('img').hidden = true;
    this.part('.range').textContent = this.part('.account').textContent = '';
    this.part<HTMLButtonElement>('.save-picture').disabled = !outcome;
  }
}
