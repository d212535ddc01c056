// The slots for a measurement's files.
import { namesOf, type Role, ROLES, SLOT_LABELS, type Slots } from './bench.js';
import { byId, create, onChosen } from './dom.js';

function createSlot(role: Role, use: (files: File[]) => void): HTMLElement {
  const id = `lab-${role}`;
  const choose = create('button', { id });
  choose.setAttribute('aria-labelledby', `${id}-label ${id}`);
  const input = create('input', { id: `${id}-file`, type: 'file', hidden: true });
  input.multiple = role === 'data';
  onChosen(choose, input, use);
  const slot = create('span', { className: 'slot' });
  slot.append(
    create('span', { id: `${id}-label`, textContent: SLOT_LABELS[role] }),
    choose,
    create('button', {
      id: `${id}-clear`,
      textContent: '×',
      ariaLabel: `Clear “${SLOT_LABELS[role]}”`,
      onclick: () => use([]),
    }),
    input,
  );
  return slot;
}

/** `use` gets no files when a slot is cleared. */
export function createSlots(use: (role: Role, files: File[]) => void): void {
  byId('lab-slots').prepend(...ROLES.map((role) => createSlot(role, (files) => use(role, files))));
}

export function showSlots(slots: Slots): void {
  for (const role of ROLES) {
    const names = namesOf(slots[role]);
    Object.assign(byId(`lab-${role}`), { textContent: names || 'Choose…', title: names });
    byId(`lab-${role}-clear`).hidden = !names;
  }
  byId('lab-swap').hidden = slots.data.length > 1 || slots.empty.length !== 1;
}

/** There is a choice only among several. */
export function showSamples(names: string[], chosen = 0): void {
  const select = byId<HTMLSelectElement>('lab-sample');
  select.replaceChildren(...names.map((name) => new Option(name)));
  Object.assign(select, { selectedIndex: chosen, disabled: false });
  select.parentElement!.hidden = names.length < 2;
}
