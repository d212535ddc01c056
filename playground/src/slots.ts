// The three slots for a measurement's files, and the other ways in which files arrive.
import { byId } from './dom.js';
import { type Role, ROLES } from './sort-files.js';

export type Slots = Record<Role, File[]>;

export const noFiles = (): Slots => ({ data: [], empty: [], rig: [] });

export const namesOf = (files: File[]): string => files.map(({ name }) => name).join(', ');

export function showSlots(slots: Slots): void {
  for (const role of ROLES) {
    const names = namesOf(slots[role]);
    Object.assign(byId(`lab-${role}`), { textContent: names || 'Choose…', title: names });
    byId(`lab-${role}-clear`).hidden = !names;
  }
  byId<HTMLButtonElement>('lab-swap').disabled =
    slots.data.length !== 1 || slots.empty.length !== 1;
}

export function onChosen(buttonId: string, inputId: string, use: (files: File[]) => void): void {
  const input = byId<HTMLInputElement>(inputId);
  byId(buttonId).addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    use([...input.files!]);
    input.value = '';
  });
}

/** `use` gets no files when a slot is cleared. */
export function onSlotChange(use: (role: Role, files: File[]) => void): void {
  for (const role of ROLES) {
    onChosen(`lab-${role}`, `lab-${role}-file`, (files) => use(role, files));
    byId(`lab-${role}-clear`).addEventListener('click', () => use(role, []));
  }
}

export function onDropped(use: (files: File[]) => void): void {
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') use([...(event.dataTransfer?.files ?? [])]);
    });
  }
}
