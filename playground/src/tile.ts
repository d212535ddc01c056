// One picture in the row of reconstructions.
import type { Medium, Progress } from 'equiscatter';
import { byId, offerDownload } from './dom.js';
import { paintMedium } from './heatmap.js';
import { fileThread } from './threads.js';

export class Tile {
  readonly figure: HTMLElement;
  medium?: Medium;

  constructor(
    id: string,
    readonly title: string,
    description: string,
  ) {
    const template = byId<HTMLTemplateElement>('method').content.firstElementChild!;
    this.figure = byId('methods').appendChild(document.importNode(template, true) as HTMLElement);
    this.figure.id = id;
    this.part('strong').textContent = this.part('canvas').ariaLabel = title;
    this.part('small').textContent = description;
    this.part('progress').ariaLabel = `${title}: progress`;
    this.part('button').ariaLabel = `${title}: download .npz`;
    offerDownload(this.part('button'), `${id}.npz`, () =>
      fileThread.encodeReconstruction([this.medium!], { format: 'npz' }),
    );
  }

  part<T extends HTMLElement>(selector: string): T {
    return this.figure.querySelector<T>(selector)!;
  }

  /** Keeps the old picture, dimmed, until there is a new one. */
  showWaiting(): void {
    this.reset({ busy: true });
  }

  showProgress({ done, total }: Progress): void {
    Object.assign(this.part('progress'), { hidden: false, max: total, value: done });
  }

  showNote(note: string): void {
    this.reset({ note });
  }

  showMedium(medium: Medium, peak: number, score = '', time = ''): void {
    this.reset({ medium });
    this.repaint(peak);
    this.part('.error').textContent = score;
    this.part('.time').textContent = time;
  }

  /** With no true object to compare with, these are all that tells a wrong picture from a right one. */
  showWarnings(warnings: string[]): void {
    this.part('details').hidden = warnings.length === 0;
    this.part('details p').textContent = warnings.join('\n');
  }

  repaint(peak: number): void {
    if (this.medium) paintMedium(this.part('canvas'), this.medium, peak);
  }

  private reset({
    medium,
    note = '',
    busy = false,
  }: {
    medium?: Medium;
    note?: string;
    busy?: boolean;
  }): void {
    this.medium = medium;
    this.figure.ariaBusy = String(busy);
    this.figure.classList.remove('best');
    this.part('.note').textContent = note;
    this.part('.error').textContent = this.part('.time').textContent = '';
    this.part('progress').hidden = this.part('details').hidden = true;
    this.part<HTMLButtonElement>('button').disabled = !medium;
  }
}
