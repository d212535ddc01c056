// The user's own files: a measurement with its rig and its empty measurement, or an object or a model.
import type { Model } from 'equiscatter';
import { brushContrast } from './brush.js';
import { byId, hideMessage, messageOf, showMessage } from './dom.js';
import type { Laboratory } from './file-thread.js';
import type { Scene } from './scene.js';
import { fileThread, latestOnly } from './threads.js';

const ROLES = ['data', 'rig', 'empty'] as const;
type Role = (typeof ROLES)[number];

const EMPTY_NAME = /empty|water|background|incident|reference|without|blank|calib/i;
const TOUCHSTONE_NAME = /\.(s\d+p|ts)$/i;

/** Names tell the roles apart. Of two Touchstone files with no telling name, the second is taken as the empty one. */
function sortFiles(files: File[]): Record<Role, File[]> {
  const rig = files.filter(({ name }) => /\.json$/i.test(name));
  const rest = files.filter((file) => !rig.includes(file));
  let empty = rest.filter(({ name }) => EMPTY_NAME.test(name));
  if (rest.length === 2 && empty.length !== 1)
    empty = rest.every(({ name }) => TOUCHSTONE_NAME.test(name)) ? rest.slice(1) : [];
  return { rig, empty, data: rest.filter((file) => !empty.includes(file)) };
}

function onChosen(buttonId: string, inputId: string, use: (files: File[]) => void): void {
  const input = byId<HTMLInputElement>(inputId);
  byId(buttonId).addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    use([...input.files!]);
    input.value = '';
  });
}

function onDropped(use: (files: File[]) => void): void {
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') use([...(event.dataTransfer?.files ?? [])]);
    });
  }
}

function readSettings(): Laboratory['settings'] {
  const field = (name: string) => byId<HTMLInputElement>(`lab-${name}`);
  const text = (name: string): string | undefined => field(name).value.trim() || undefined;
  const sampleRate = text('rate') ? Number(text('rate')) : undefined;
  const numbers = (name: string) =>
    text(name)
      ?.split(/[,\s]+/)
      .map(Number);
  return {
    axes: text('axes'),
    sampleRate,
    frequencies: numbers('frequencies'),
    select: numbers('select'),
    total: field('total').checked || undefined,
  };
}

export function startFilesPanel(
  onScene: (scene: Scene) => void,
  onModel: (name: string, model: Model) => void,
): void {
  const noFiles = (): Record<Role, File[]> => ({ data: [], rig: [], empty: [] });
  let held = noFiles();
  /** The files of the last measurement that opened. */
  let inUse: typeof held | undefined;

  function showNames(): void {
    for (const role of ROLES)
      byId(`lab-${role}`).textContent = held[role].map(({ name }) => name).join(', ') || 'Choose…';
    byId<HTMLButtonElement>('lab-swap').disabled =
      held.data.length !== 1 || held.empty.length !== 1;
  }

  const open = latestOnly(async (signal) => {
    const files = held;
    const { data, rig, empty } = files;
    if (data.length === 0) return showMessage('Now add the measurement itself.');
    try {
      const laboratory = { rig: rig[0], empty: empty[0], settings: readSettings() };
      const opened = await fileThread.open(data, laboratory, brushContrast.valueAsNumber);
      if (signal.aborted) return;
      if ('model' in opened) {
        held = inUse ?? { ...files, data: [] };
        showNames();
        return onModel(opened.name, opened.model);
      }
      inUse = files;
      if (opened.remarks.length > 0) showMessage(opened.remarks.join('\n'));
      onScene(opened.scene);
    } catch (error) {
      if (!signal.aborted)
        showMessage(`Could not open ${data[0].name}.\n${messageOf(error)}`, 'failure');
    }
  });

  function hold(files: Partial<typeof held>): void {
    held = { ...held, ...files };
    hideMessage();
    showNames();
    open();
  }

  /** A file of another kind is another experiment, to which the last one's rig and empty measurement do not belong. */
  function receive(files: File[]): void {
    if (files.length === 0) return;
    const sorted = sortFiles(files);
    const ending = ([file]: File[]): string | undefined => file?.name.split('.').at(-1);
    if (inUse && sorted.data.length > 0 && ending(sorted.data) !== ending(inUse.data))
      held = noFiles();
    hold(Object.fromEntries(Object.entries(sorted).filter(([, some]) => some.length > 0)));
  }

  onDropped(receive);
  onChosen('open', 'file', receive);
  for (const role of ROLES)
    onChosen(`lab-${role}`, `lab-${role}-file`, (files) => hold({ [role]: files }));
  byId('lab-swap').addEventListener('click', () => hold({ data: held.empty, empty: held.data }));
  byId('lab-settings').addEventListener('change', () => held.data.length > 0 && hold({}));
  byId('lab-forget').addEventListener('click', () => {
    [held, inUse] = [noFiles(), undefined];
    for (const input of byId('lab-settings').querySelectorAll('input'))
      Object.assign(input, { value: '', checked: false });
    showNames();
  });
  showNames();
}
