// The user's own files: a measurement with its rig and its empty measurement, or an object or a model.
import type { Model, Remedy } from 'equiscatter';
import { type Doubt, doubtOf } from './advice.js';
import { brushContrast } from './brush.js';
import { type Action, byId, hideMessage, messageOf, showMessage } from './dom.js';
import type { Scene } from './scene.js';
import {
  currentEntries,
  type Entries,
  SETTINGS,
  settingsOf,
  showEntries,
  withRemedy,
} from './settings.js';
import {
  namesOf,
  noFiles,
  onChosen,
  onDropped,
  onSlotChange,
  showSlots,
  type Slots,
} from './slots.js';
import { sortFiles } from './sort-files.js';
import { fileThread, latestOnly } from './threads.js';
import { inLabels, remedyLabel } from './wording.js';

/** All that the panel holds. */
interface Bench extends Slots {
  entries: Entries;
}

const emptyBench = (): Bench => ({ ...noFiles(), entries: {} });
const endingOf = ([file]: File[]): string | undefined => file?.name.split('.').at(-1);

/** What new data must not inherit from the experiment that was shown. A rig may serve more files of one kind. */
function leftBehind(shown: Bench, held: Bench, change: Partial<Bench>): Partial<Bench> {
  const isOld = (role: 'empty' | 'rig'): boolean =>
    !change[role] && held[role].length > 0 && held[role] === shown[role];
  const kept = Object.entries(held.entries).filter(([name, text]) => shown.entries[name] !== text);
  return {
    ...(isOld('empty') && { empty: [] }),
    ...(isOld('rig') && endingOf(change.data!) !== endingOf(shown.data) && { rig: [] }),
    ...(kept.length < Object.keys(held.entries).length && { entries: Object.fromEntries(kept) }),
  };
}

export class FilesPanel {
  private held = emptyBench();
  /** The last that opened. */
  private shown?: Bench;
  /** Whether the pictures below are of these files. */
  private inUse = false;
  /** What to say beside the outcome of the latest change. */
  private aside: { text?: string; action?: Action } = {};

  /** `onModel` resolves to what became of the model. */
  constructor(
    private readonly onScene: (scene: Scene) => void,
    private readonly onModel: (name: string, model: Model) => Promise<string>,
  ) {
    onDropped((files) => this.receive(files));
    onChosen('open', 'file', (files) => this.receive(files));
    onSlotChange((role, files) => this.receive(files, (rest) => ({ [role]: rest })));
    const on = (id: string, type: string, next: () => Bench): void =>
      byId(id).addEventListener(type, () => this.hold(next()));
    on('lab-swap', 'click', () => ({ ...this.held, data: this.held.empty, empty: this.held.data }));
    on('lab-settings', 'change', () => ({ ...this.held, entries: currentEntries() }));
    on('lab-forget', 'click', emptyBench);
    on('lab-again', 'click', () => this.held);
    showSlots(this.held);
  }

  /** Is told of every scene, also of those that replace its own. */
  noteScene({ files }: Scene): void {
    this.inUse = files !== undefined;
    byId('lab-idle').hidden = this.inUse || this.held.data.length === 0;
  }

  /** Applies the part of a remedy that describes the files in use, and gives the rest. */
  divert(remedy: Remedy): Remedy {
    const rest = Object.entries(remedy).filter(([name]) => !this.inUse || !SETTINGS[name]);
    if (rest.length < Object.keys(remedy).length)
      this.hold({ ...this.held, entries: withRemedy(this.held.entries, remedy) });
    return Object.fromEntries(rest);
  }

  /** Without `slotted`, the files are sorted by name, and a lone one may be an object. */
  private async receive(files: File[], slotted?: (files: File[]) => Partial<Slots>): Promise<void> {
    try {
      const { models, rest } = await fileThread.takeModels(files);
      const others = rest.map((i) => files[i]);
      const change = slotted?.(others) ?? sortFiles(others);
      const contrast = brushContrast.valueAsNumber;
      const object =
        !slotted &&
        others.length === 1 &&
        change.data &&
        (await fileThread.openObject(others[0], contrast));
      if (object) {
        hideMessage();
        if (object.remarks.length > 0) showMessage(object.remarks.join('\n'));
        this.onScene(object.scene);
      } else if (others.length > 0 || (slotted && files.length === 0)) {
        await fileThread.refuseStrangers([...(change.data ?? []), ...(change.empty ?? [])]);
        await this.change(change);
      }
      for (const { name, model } of models)
        showMessage(`${name}: ${await this.onModel(name, model)}`, { append: others.length > 0 });
    } catch (error) {
      const text = `Could not open ${namesOf(files)}, so nothing has changed.\n${messageOf(error)}`;
      showMessage(inLabels(text), { failure: true });
    }
  }

  private change(change: Partial<Bench>): Promise<void> {
    const { shown, held } = this;
    const next = { ...held, ...change };
    const dropped = shown && change.data?.length ? leftBehind(shown, held, change) : {};
    const names = [
      dropped.empty && namesOf(held.empty),
      dropped.rig && namesOf(held.rig),
      dropped.entries && 'the settings',
    ].filter(Boolean);
    const aside = names.length > 0 && {
      text: `Put away with the last measurement: ${names.join(', ')}.`,
      action: { label: 'Use for this one too', run: () => this.hold(next) },
    };
    return this.hold({ ...next, ...dropped }, aside || {});
  }

  private hold(bench: Bench, aside: FilesPanel['aside'] = {}): Promise<void> {
    [this.held, this.aside] = [bench, aside];
    hideMessage();
    showSlots(bench);
    showEntries(bench.entries);
    return this.open();
  }

  private tell(lines: string[], { remedy }: Partial<Doubt> = {}, failure = false): void {
    const { text, action } = this.aside;
    const mend = remedy &&
      Object.keys(remedy).every((name) => SETTINGS[name]) && {
        label: remedyLabel(remedy),
        run: () => this.divert(remedy),
      };
    const { shown } = this;
    const back = failure && shown && { label: 'Undo', run: () => this.hold(shown) };
    const actions = [mend, action, back].filter((one) => !!one);
    const all = text ? [...lines, text] : lines;
    if (all.length > 0) showMessage(inLabels(all.join('\n')), { failure, actions });
  }

  private readonly open = latestOnly(async (signal) => {
    const bench = this.held;
    const { data: files, rig, empty, entries } = bench;
    if (files.length === 0) {
      if (this.inUse) this.onScene({ name: '', files });
      byId('lab-idle').hidden = true;
      return this.tell(rig.length + empty.length > 0 ? ['Now add the measurement itself.'] : []);
    }
    const name = namesOf(files);
    try {
      const settings = settingsOf(entries);
      const { sample, doubts } = await fileThread.openData(bench, settings);
      if (signal.aborted) return;
      if ('failure' in sample) throw Object.assign(new Error(), sample.failure);
      this.shown = bench;
      const [rigName, emptyName] = [rig, empty].map((some) => namesOf(some) || undefined);
      const reading = {
        inputs: files.map(({ name }) => name),
        rig: rigName,
        empty: emptyName,
        ...settings,
      };
      this.onScene({ ...sample, name, files, reading });
      this.tell(
        doubts.map(({ message }) => message),
        doubts.find(({ remedy }) => remedy),
      );
    } catch (error) {
      if (signal.aborted) return;
      const doubt = doubtOf(error);
      this.onScene({ name, files });
      if (Object.keys(SETTINGS).some((option) => doubt.message.includes(`\`${option}\``)))
        byId<HTMLDetailsElement>('lab-settings').open = true;
      this.tell([`Could not open ${name}.`, doubt.message], doubt, true);
    }
  });
}
