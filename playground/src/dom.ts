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

/** Makes `control` open the browser's chooser for `input`. */
export function onChosen(
  control: HTMLElement,
  input: HTMLInputElement,
  use: (files: File[]) => void,
): void {
  control.addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    if (input.files!.length > 0) use([...input.files!]);
    input.value = '';
  });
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
