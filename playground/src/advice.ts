// What one picture rests on, and the doubts about it, each with a button for its remedy.
import type { Remedy } from 'equiscatter';
import { button, create, messageOf } from './dom.js';
import { remedyLabel } from './wording.js';

export interface Doubt {
  message: string;
  remedy?: Remedy;
}

export const doubtOf = (error: unknown): Doubt => ({
  message: messageOf(error),
  remedy: (error as Doubt | undefined)?.remedy,
});

export class Advice {
  /** The options that the user has taken for this picture. */
  taken: Remedy = {};

  /** `divert` applies what belongs elsewhere on the page, and gives the rest. */
  constructor(
    private readonly element: HTMLElement,
    private readonly divert: (remedy: Remedy) => Remedy,
    private readonly rerun: () => void,
  ) {}

  show(doubts: Doubt[], premises: string[] = []): void {
    const lines = doubts.map(({ message, remedy }) => {
      const line = create('p', { textContent: message });
      if (remedy) line.append(button(remedyLabel(remedy), () => this.take(remedy)));
      return line;
    });
    lines.push(...premises.map((textContent) => create('p', { className: 'hint', textContent })));
    if (Object.keys(this.taken).length > 0) {
      const line = create('p', { className: 'hint', textContent: `${remedyLabel(this.taken)}.` });
      line.append(button('Undo', () => this.change({})));
      lines.push(line);
    }
    this.element.replaceChildren(...lines);
    this.element.hidden = lines.length === 0;
  }

  private take(remedy: Remedy): void {
    const own = this.divert(remedy);
    if (Object.keys(own).length > 0) this.change({ ...this.taken, ...own });
  }

  private change(taken: Remedy): void {
    this.taken = taken;
    this.rerun();
  }
}
