// The user's own files: a measurement with all that describes it, or an object, or a model.
import type { ExampleName, Model, Remedy } from 'equiscatter';
import { type Arrival, sortOut } from './arrival.js';
import {
  type Bench,
  COMPANIONS,
  completedFrom,
  emptyBench,
  namesOf,
  putAway,
  type Role,
  withEntries,
  withFiles,
} from './bench.js';
import { byId, messageOf, onChosen } from './dom.js';
import { onDropped } from './dropping.js';
import { createExampleButtons, exampleBench } from './examples.js';
import { hideNotice, type Message, showFailure, showNotice, showStatus } from './message.js';
import { openBench } from './opening.js';
import type { Scene } from './scene.js';
import { createSettings, entriesOf, revealSettingsIn, SETTINGS, showEntries } from './settings.js';
import { createSlots, showSamples, showSlots } from './slots.js';
import { latestOnly } from './threads.js';
import { FILE_OPTIONS, inLabels } from './wording.js';

export class FilesPanel {
  private held = emptyBench();
  /** The last that opened, to go back to. */
  private sound?: Bench;
  /** Whether the pictures below are of these files. */
  private inUse = false;
  private turns: Promise<unknown> = Promise.resolve();
  private opening = Promise.resolve();
  private arriving = 0;

  /** `onModel` resolves to what became of the model. */
  constructor(
    private readonly onScene: (scene: Scene) => void,
    private readonly onModel: (name: string, model: Model) => Promise<string>,
  ) {
    onDropped((files) => this.receive(files));
    onChosen(byId('open'), byId('file'), (files) => this.receive(files));
    createSlots((role, files) =>
      files.length > 0
        ? this.receive(files, role)
        : this.rearrange((held) => withFiles(held, { [role]: [] })),
    );
    createSettings((entries) => this.change((held) => withEntries(held, entries)));
    createExampleButtons((name) => this.showExample(name));
    byId('lab-swap').onclick = () =>
      this.rearrange((held) => ({ ...held, data: held.empty, empty: held.data }));
    byId('lab-forget').onclick = () => this.rearrange(emptyBench);
    byId('lab-again').onclick = () => this.change((held) => held);
    byId('lab-sample').onchange = ({ target }) => {
      const sample = (target as HTMLSelectElement).selectedIndex;
      this.change((held) => ({ ...held, sample }));
    };
    showSlots(this.held);
  }

  /** Is told of every scene, also of those that replace its own. */
  noteScene({ files }: Scene): void {
    this.inUse = files !== undefined;
    byId('lab-idle').hidden = this.inUse || this.held.data.length === 0;
  }

  /** Applies the part of a remedy that has a setting, if the files are in use, and gives the rest. */
  divert(remedy: Remedy): Remedy {
    const rest = Object.entries(remedy).filter(([name]) => !this.inUse || !SETTINGS[name]);
    if (rest.length < Object.keys(remedy).length)
      this.change((held) => withEntries(held, entriesOf(remedy)));
    return Object.fromEntries(rest);
  }

  /** The user's actions take turns, so a setting that is changed while files are read belongs to those files. */
  private inTurn<T>(action: () => T | Promise<T>): Promise<T> {
    const result = this.turns.then(action);
    this.turns = result.catch(() => {});
    return result;
  }

  private change(next: (held: Bench) => Bench): void {
    this.inTurn(() => this.hold(next(this.held))).catch(showFailure);
  }

  /** A change of the files, after which the notice about their arrival no longer holds. */
  private rearrange(next: (held: Bench) => Bench): void {
    hideNotice();
    this.change(next);
  }

  /** The results are out of sight meanwhile, since they may be about to go. */
  private async arrive<T>(words: string, action: () => Promise<T>): Promise<T> {
    showNotice({ lines: [words] });
    document.body.classList.toggle('arriving', ++this.arriving > 0);
    try {
      return await this.inTurn(action);
    } finally {
      document.body.classList.toggle('arriving', --this.arriving > 0);
    }
  }

  private showExample(name: ExampleName): void {
    this.arrive('Simulating the example…', async () => {
      const { bench, truth } = await exampleBench(name);
      this.hold(bench);
      showNotice({ lines: [`These files are a simulated measurement of ${truth}.`] });
    }).catch(showFailure);
  }

  private async receive(coming: File[] | Promise<File[]>, role?: Role): Promise<void> {
    let names = '';
    try {
      const { models, notice } = await this.arrive('Reading the files…', async () => {
        const files = await coming;
        names = namesOf(files);
        const arrival = await sortOut(files, role);
        return { ...arrival, notice: this.take(arrival) };
      });
      for (const { name, model } of models) {
        showNotice({ ...notice, lines: [...notice.lines, `Trying ${name}…`] });
        await this.opening;
        notice.lines.push(`${name}: ${await this.onModel(name, model)}`);
        showNotice(notice);
      }
    } catch (error) {
      const lines = [
        `Could not open ${names || 'the folder'}, so nothing has changed.`,
        inLabels(messageOf(error), FILE_OPTIONS),
      ];
      showNotice({ lines, failure: true });
    }
  }

  /** Gives the notice that it has shown. */
  private take({ slots, object, remarks }: Arrival): Message {
    const last = this.held;
    if (object) this.onScene(object);
    if (slots) this.hold(withFiles(last, slots));
    const notice: Message = { lines: remarks };
    const names = putAway(last, this.held);
    if (names.length > 0) {
      const run = (): void => this.rearrange((held) => completedFrom(last, held));
      notice.lines.push(`Put away with the last measurement: ${names.join(', ')}.`);
      notice.actions = [{ label: 'Use for this one too', run }];
    }
    showNotice(notice);
    return notice;
  }

  /** All that was made of the last one goes in the same step. */
  private hold(bench: Bench): void {
    const { data: files } = (this.held = bench);
    const [name, isWhole] = [namesOf(files), files.length > 0];
    const isBegun = COMPANIONS.some((role) => bench[role].length > 0);
    const status = isWhole ? `Opening ${name}…` : isBegun && 'Now add the measurement itself.';
    showSlots(bench);
    showEntries(bench.entries);
    showStatus({ lines: status ? [status] : [] });
    byId<HTMLSelectElement>('lab-sample').disabled = true;
    byId('lab-idle').hidden = true;
    if (isWhole || this.inUse) this.onScene({ name, files, isOpening: isWhole });
    this.opening = this.open();
  }

  private readonly open = latestOnly(async (signal) => {
    const bench = this.held;
    if (bench.data.length === 0) return showSamples([]);
    const { scene, lines, offers, samples = [[], 0] } = await openBench(bench);
    if (signal.aborted) return;
    const [failure, { sound }] = [!scene.measurement, this];
    if (!failure) this.sound = bench;
    const actions = offers.map(({ label, change }) => ({ label, run: () => this.change(change) }));
    if (failure && sound) actions.push({ label: 'Undo', run: () => this.rearrange(() => sound) });
    if (failure) revealSettingsIn(lines.join());
    showSamples(...samples);
    showStatus({ lines, actions, failure });
    if (this.inUse) this.onScene(scene);
  });
}
