// What the page says about files. It stands among their controls, so it can cover none of them.
import { button, byId, create, messageOf } from './dom.js';

export interface Action {
  label: string;
  run(): void;
}

export interface Message {
  lines: string[];
  actions?: Action[];
  failure?: boolean;
}

function fill(box: HTMLElement, { lines, actions = [], failure }: Message): void {
  const row = create('div', { className: 'row' });
  row.append(...actions.map(({ label, run }) => button(label, run)));
  box.hidden = lines.length === 0;
  box.classList.toggle('failure', !!failure);
  box.replaceChildren(create('p', { textContent: lines.join('\n') }), row);
}

/** How the measurement in hand stands. */
export const showStatus = (message: Message): void => fill(byId('lab-status'), message);

export const hideNotice = (): void => fill(byId('notice'), { lines: [] });

/** What became of the last thing that the user did. */
export function showNotice({ actions = [], ...message }: Message): void {
  fill(byId('notice'), { ...message, actions: [...actions, { label: 'Close', run: hideNotice }] });
  // A drop or a download may have come far down the page.
  byId('notice').scrollIntoView({ block: 'nearest' });
}

export function showFailure(error: unknown): void {
  showNotice({ lines: [messageOf(error)], failure: true });
}
