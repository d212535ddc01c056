// Small helpers for the page. Text only ever goes in through textContent, never as markup.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), properties);
}

export function addOptions(select: HTMLSelectElement, names: readonly string[]): void {
  select.append(...names.map((name) => new Option(name)));
}

/** A range input that shows its value, through `format`, in the element after it. */
export function slider(id: string, format: (value: number) => string): HTMLInputElement {
  const input = byId<HTMLInputElement>(id);
  const show = (): void => {
    input.ariaValueText = input.nextElementSibling!.textContent = format(input.valueAsNumber);
  };
  input.nextElementSibling!.ariaHidden = 'true';
  for (const type of ['input', 'reset']) input.addEventListener(type, show);
  show();
  return input;
}

/** Puts a range input back where it started, without telling its listeners. */
export function resetSlider(input: HTMLInputElement): void {
  input.value = input.defaultValue;
  input.dispatchEvent(new Event('reset'));
}

/** Where a pointer is, from 0 to 1 across `element`, with y upwards. */
export function pointerPosition(event: MouseEvent, element: Element): [x: number, y: number] {
  const { left, bottom, width, height } = element.getBoundingClientRect();
  return [(event.clientX - left) / width, (bottom - event.clientY) / height];
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function button(textContent: string, onclick: () => void): HTMLButtonElement {
  return create('button', { textContent, onclick });
}

export interface Action {
  label: string;
  run(): void;
}

/** With `append`, it joins the message that is showing. */
export function showMessage(
  text: string,
  { failure = false, actions = [] as Action[], append = false } = {},
): void {
  const [box, line] = [byId('message'), byId('message-text')];
  if (append && !box.hidden) return line.append(`\n${text}`);
  Object.assign(box, { hidden: false, className: failure ? 'failure' : '' });
  line.textContent = text;
  byId('message-actions').replaceChildren(...actions.map(({ label, run }) => button(label, run)));
}

export function hideMessage(): void {
  byId('message').hidden = true;
}

export function showFailure(error: unknown): void {
  showMessage(messageOf(error), { failure: true });
}

/** Makes `control` download the file that `make` gives. */
export function offerDownload(
  control: HTMLElement,
  name: string,
  make: () => Promise<Uint8Array>,
): void {
  const save = async (): Promise<void> => {
    const href = URL.createObjectURL(new Blob([(await make()) as Uint8Array<ArrayBuffer>]));
    create('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  control.addEventListener('click', () => save().catch(showFailure));
}

export function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(fraction < 0.1 ? 1 : 0)}%`;
}

export function shortNumber(value: number, digits = 2): string {
  return String(Number(value.toPrecision(digits))).replace('-', '−');
}

export function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}
