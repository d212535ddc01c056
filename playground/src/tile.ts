// One picture in the row of reconstructions.
import type { Medium } from 'equiscatter';
import { byId, duration, percent } from './dom.js';
import { paintMedium } from './heatmap.js';
import type { Outcome } from './outcome.js';
import { type Remedies, ResultView } from './result-view.js';
import { fileThread } from './threads.js';

function createFigure(id: string): HTMLElement {
  const template = byId<HTMLTemplateElement>('method').content.firstElementChild!;
  const figure = document.importNode(template, true) as HTMLElement;
  return byId('methods').appendChild(Object.assign(figure, { id }));
}

export class Tile extends ResultView {
  medium?: Medium;

  constructor(
    id: string,
    readonly title: string,
    description: string,
    remedies: Remedies,
  ) {
    super(createFigure(id), remedies);
    this.part('strong').textContent = this.part('canvas').ariaLabel = title;
    this.part('small').textContent = description;
    this.part('progress').ariaLabel = `${title}: progress`;
    this.part('.save').ariaLabel = `${title}: download .npz`;
  }

  /** Without a true object to compare with, the data misfit is the score. */
  get score(): number | undefined {
    return this.outcome?.error ?? this.outcome?.worstMisfit;
  }

  override show(outcome: Outcome): void {
    super.show(outcome);
    const { score } = this;
    this.part('.error').textContent =
      score === undefined
        ? 'unchecked'
        : `${percent(score)} ${outcome.error === undefined ? 'misfit' : 'error'}`;
    this.part('.time').textContent = duration(outcome.milliseconds);
  }

  /** A medium that no method made. */
  showObject(medium: Medium): void {
    this.reset();
    this.medium = medium;
    this.part<HTMLButtonElement>('.save').disabled = false;
  }

  repaint(peak: number): void {
    if (this.medium) paintMedium(this.part('canvas'), this.medium, peak);
  }

  protected override encode(): Promise<Uint8Array> {
    return this.outcome
      ? super.encode()
      : fileThread.encodeReconstruction([this.medium!], { format: 'npz' });
  }

  protected override reset(outcome?: Outcome): void {
    super.reset(outcome);
    this.medium = outcome?.medium;
    this.element.classList.remove('best');
    this.part('.error').textContent = this.part('.time').textContent = '';
  }
}
