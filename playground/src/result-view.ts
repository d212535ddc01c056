// What the answer and the tiles share: a result, or the wait for it, or why there is none.
import type { Progress, Remedy } from 'equiscatter';
import { premisesOf } from './account.js';
import { Advice, type Doubt } from './advice.js';
import { offerDownload } from './download.js';
import { encodeOutcome, type Outcome } from './outcome.js';

export interface Remedies {
  /** Applies what belongs elsewhere on the page, and gives the rest. */
  divert(view: ResultView, remedy: Remedy): Remedy;
  rerun(view: ResultView): void;
}

export abstract class ResultView {
  outcome?: Outcome;
  readonly advice: Advice;

  constructor(
    readonly element: HTMLElement,
    remedies: Remedies,
  ) {
    this.advice = new Advice(
      this.part('.warning'),
      (remedy) => remedies.divert(this, remedy),
      () => remedies.rerun(this),
    );
    offerDownload(this.part('.save'), () => [`${this.fileName}.npz`, this.encode()]);
  }

  get isWaiting(): boolean {
    return this.element.ariaBusy === 'true';
  }

  part<T extends HTMLElement>(selector: string): T {
    return this.element.querySelector<T>(selector)!;
  }

  /** Keeps the old picture, dimmed, until there is a new one. */
  showWaiting(): void {
    this.reset();
    this.element.ariaBusy = 'true';
  }

  showProgress({ fraction }: Progress): void {
    Object.assign(this.part('progress'), { hidden: false, value: fraction });
  }

  showNote(note: string): void {
    this.reset();
    this.part('.note').textContent = note;
  }

  showFailure({ message, remedy }: Doubt): void {
    this.showNote(message);
    this.advice.show(remedy ? [{ message: '', remedy }] : []);
  }

  show(outcome: Outcome): void {
    this.reset(outcome);
  }

  protected abstract get fileName(): string;

  protected encode(): Promise<Uint8Array> {
    return encodeOutcome(this.outcome!);
  }

  protected reset(outcome?: Outcome): void {
    this.outcome = outcome;
    this.element.ariaBusy = 'false';
    this.part('.note').textContent = '';
    this.part('progress').hidden = true;
    this.part<HTMLButtonElement>('.save').disabled = !outcome;
    this.advice.show(outcome?.doubts ?? [], outcome && premisesOf(outcome));
  }
}
