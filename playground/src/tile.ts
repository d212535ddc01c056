// One picture in the row of reconstructions.
import type { Medium } from 'equiscatter';
import { makerOf } from './account.js';
import { byId, duration, percent } from './dom.js';
import { paintMedium } from './heatmap.js';
import type { Outcome } from './outcome.js';
import { type Remedies, ResultView } from './result-view.js';
import { provenanceOf, type Scene } from './scene.js';
import { fileThread } from './threads.js';

function createFigure(id: string): HTMLElement {
  const template = byId<HTMLTemplateElement>('method').content.firstElementChild!;
  const figure = document.importNode(template, true) as HTMLElement;
  return byId('methods').appendChild(Object.assign(figure, { id }));
}

export class Tile extends ResultView {
  medium?: Medium;
  private scene?: Scene;

  /** `purpose` and `description` head the tile, unless something else than they promise made its picture. */
  constructor(
    id: string,
    private readonly purpose: string,
    private readonly description: string,
    remedies: Remedies,
  ) {
    super(createFigure(id), remedies);
    this.head(purpose, description);
  }

  get title(): string {
    return this.part('strong').textContent!;
  }

  /** Without a true object to compare with, the data misfit is the score. */
  get score(): number | undefined {
    return this.outcome?.error ?? this.outcome?.worstMisfit;
  }

  override show(outcome: Outcome): void {
    super.show(outcome);
    const { title, words } = makerOf(outcome);
    const isPlain = title === this.purpose && title.toLowerCase() === words;
    this.head(title, isPlain ? this.description : `By ${words}`);
    const { score } = this;
    this.part('.error').textContent =
      score === undefined
        ? 'unchecked'
        : `${percent(score)} ${outcome.error === undefined ? 'misfit' : 'error'}`;
    this.part('.time').textContent = duration(outcome.milliseconds);
  }

  override showNote(note: string): void {
    super.showNote(note);
    // Or the next wait would show a picture of other data.
    this.part<HTMLCanvasElement>('canvas').width = 0;
    this.head(this.purpose, this.description);
  }

  /** A medium that no method made. */
  showObject(scene: Scene): void {
    this.reset();
    [this.scene, this.medium] = [scene, scene.medium];
    this.part<HTMLButtonElement>('.save').disabled = false;
  }

  repaint(peak: number): void {
    if (this.medium) paintMedium(this.part('canvas'), this.medium, peak);
  }

  protected override get fileName(): string {
    return this.title.toLowerCase().replace(/\W+/g, '-');
  }

  protected override encode(): Promise<Uint8Array> {
    if (this.outcome) return super.encode();
    const provenance = provenanceOf(this.scene!);
    return fileThread.encodeReconstruction([this.medium!], { format: 'npz', provenance });
  }

  protected override reset(outcome?: Outcome): void {
    super.reset(outcome);
    this.medium = outcome?.medium;
    this.element.classList.remove('best');
    this.part('.error').textContent = this.part('.time').textContent = '';
  }

  private head(title: string, description: string): void {
    this.part('strong').textContent = this.part('canvas').ariaLabel = title;
    this.part('small').textContent = description;
    this.part('progress').ariaLabel = `${title}: progress`;
    this.part('.save').ariaLabel = `${title}: download .npz`;
  }
}
