// Step 5: the answer, and then every method on the same data, with its error and time.
import type { Model, Remedy } from 'equiscatter';
import { doubtOf } from './advice.js';
import { AnswerView } from './answer-view.js';
import { backendSelect, chosenBackend, showBackend } from './backend.js';
import { byId, create, messageOf, offerDownload } from './dom.js';
import { peakOf, showContrastLegend } from './heatmap.js';
import { addModel, chosenModel, modelSelect, type NamedModel, suitedModel } from './model-list.js';
import { type Outcome, solve } from './outcome.js';
import type { Remedies, ResultView } from './result-view.js';
import { type Problem, type Scene, unknownObject } from './scene.js';
import { clearStages, showStage } from './stages-strip.js';
import { fileThread, latestOnly, lazyThread, type Thread } from './threads.js';
import { Tile } from './tile.js';
import { inLabels } from './wording.js';

type Options = Parameters<typeof solve>[2];

/** Lets a slider come to rest before the slow methods start. */
const SETTLE_MS = 400;
/** The best of the pictures is marked only if it is at least this good. */
const GOOD_SCORE = 0.3;

/** The advice that follows is to use another method, and each has its tile already. */
const withoutOtherMethods = (message: string): string =>
  message.replace(/ (Use|Train) .*`method: .*/, '');

export class MethodsPanel {
  private readonly remedies: Remedies = {
    divert: (view, remedy) => this.divert(view, remedy),
    rerun: (view) => this.rerun([view]),
  };
  private readonly answer = new AnswerView(this.remedies);
  private readonly truth = this.tile('truth', 'The hidden object', 'What every method aims for');
  private readonly fbp = this.tile('fbp', 'Back-projection', 'Assumes that waves scatter once');
  private readonly network = this.tile('network', 'Network', '');
  private readonly fwi = this.tile('fwi', 'Waveform inversion', 'FWI: fits the data step by step');
  private readonly refined = this.tile(
    'refined',
    'Network, refined',
    "FWI from the network's answer",
  );
  private readonly methods = [this.fbp, this.network, this.fwi, this.refined];
  private readonly views = [this.answer, ...this.methods];

  private readonly iterate = byId<HTMLInputElement>('iterate');
  private readonly positive = byId<HTMLInputElement>('positive');
  private readonly savePicture = byId<HTMLButtonElement>('save-picture');
  private readonly legend = create('div', { className: 'legend' });
  private readonly quickThread = lazyThread();
  private readonly slowThread = lazyThread();
  private readonly warmed = new Set<string | undefined>();
  private problem?: Problem;
  private stagesShown = false;
  /** The magnitude at the top of the colour scale that all tiles share. */
  private peak = 1;

  /** `describe` applies the part of a remedy that describes the measurement, and gives the rest. */
  constructor(private readonly describe: (remedy: Remedy) => Remedy) {
    this.truth.part('.score').prepend(this.legend);
    for (const control of [modelSelect, backendSelect])
      control.addEventListener('change', () =>
        this.rerun([this.answer, this.network, this.refined]),
      );
    for (const control of [this.iterate, this.positive])
      control.addEventListener('change', () => this.rerun([this.fwi, this.refined]));
    offerDownload(this.savePicture, 'reconstructions.png', () => this.picture());
  }

  /** The best guess at the object so far. */
  get estimate(): Outcome | undefined {
    return this.answer.outcome ?? this.fbp.outcome;
  }

  /** Drops the choices that were made for the last one. */
  startExperiment({ files }: Scene): void {
    this.answer.element.hidden = !files?.length;
    modelSelect.value = '';
    this.positive.checked = false;
    for (const view of this.views) view.advice.taken = {};
  }

  /** Without one, the pictures wait for the next, or show the `note` that says why none will come. */
  setProblem(problem?: Problem, note?: string): void {
    this.problem = problem;
    if (problem?.medium) this.truth.showObject(problem.medium);
    else if (problem) this.truth.showNote(unknownObject(problem.scene));
    this.rerun(this.views);
    if (note) for (const view of [this.truth, ...this.views]) view.showNote(note);
    this.showTogether();
  }

  /** Adds a model to the list, and switches to it if it takes the problem. Resolves to what became of it. */
  async offerModel(wanted: string, model: Model, problem?: Problem): Promise<string> {
    const name = addModel(wanted, model);
    try {
      if (problem)
        await this.quickThread((worker) => solve(worker, problem, { model, trust: false }));
    } catch (error) {
      const reason = inLabels(withoutOtherMethods(messageOf(error)));
      return `It is in the list of models as “${name}”, but cannot run on these data. ${reason}`;
    }
    modelSelect.value = name;
    modelSelect.dispatchEvent(new Event('change'));
    return `It is now the model in use, as “${name}”.`;
  }

  private tile(id: string, title: string, description: string): Tile {
    return new Tile(id, title, description, this.remedies);
  }

  /** A tile stays what its title says, so advice to use FWI leads to the tiles that do. */
  private divert(view: ResultView, remedy: Remedy): Remedy {
    if (view === this.answer || !(remedy.refine || remedy.method === 'fwi'))
      return this.describe(remedy);
    if (!this.iterate.checked) this.iterate.click();
    (remedy.refine ? this.refined : this.fwi).part('canvas').focus();
    return {};
  }

  private rerun(views: ResultView[]): void {
    if (views.includes(this.network)) {
      this.stagesShown = false;
      clearStages();
    }
    for (const view of views) {
      if (this.problem?.measurement.data.every((value) => value === 0))
        view.showNote('Nothing scatters yet. Draw an object.');
      else if (!this.iterate.checked && (view === this.fwi || view === this.refined))
        view.showNote('Switched off.');
      else view.showWaiting();
    }
    this.showTogether();
    this.runWaiting();
  }

  /** One method at a time, so that their times can be compared. */
  private readonly runWaiting = latestOnly(async (signal) => {
    if (!this.problem) return;
    const { scene, medium: truth } = this.problem;
    const backend = chosenBackend();
    const network = { ...(chosenModel() ?? suitedModel(this.problem)), backend };
    const bounds = { signal, min: this.positive.checked ? 0 : undefined };
    const size = truth?.size;
    this.network.part('small').textContent = `The model “${network.modelName}”`;
    if (scene.files) {
      const choice = !this.answer.advice.taken.method && { ...chosenModel(), backend };
      await this.run(this.answer, this.slowThread, { ...choice, signal }, signal);
    }
    await this.run(this.fbp, this.quickThread, { method: 'fbp', size }, signal);
    // It starts from a waveform inversion, so it is slow, and takes any size.
    const anyRig = network.model === 'universal' && { size, signal };
    const first = this.answer.outcome?.attempts[0];
    if (anyRig && first?.model === 'universal') this.shareAnswer(this.network);
    const thread = anyRig ? this.slowThread : this.quickThread;
    await this.run(this.network, thread, { ...network, ...anyRig }, signal);
    await this.runStages(network, signal);
    const refining = { ...network, ...anyRig, ...bounds, refine: true };
    await this.run(this.refined, this.slowThread, refining, signal);
    if (first?.method === 'fwi' && !this.positive.checked) this.shareAnswer(this.fwi);
    await this.run(this.fwi, this.slowThread, { ...bounds, method: 'fwi', size }, signal);
  });

  /** Spares a tile of the answer's own method its run, unless their settings may differ. */
  private shareAnswer(tile: Tile): void {
    const isPlain = [this.answer, tile].every(
      ({ advice }) => Object.keys(advice.taken).length === 0,
    );
    if (!tile.isWaiting || !isPlain || this.problem?.medium) return;
    tile.show(this.answer.outcome!);
    this.showTogether();
  }

  private async runStages(options: Options & NamedModel, signal: AbortSignal): Promise<void> {
    const { problem } = this;
    if (signal.aborted || this.stagesShown || !problem) return;
    clearStages();
    const last = this.network.outcome;
    const all = last ? await fileThread.stagesOf(options.model) : [];
    if (all.length === 0 && last?.errorBar && !signal.aborted)
      showStage(last.stage!, last, this.peak, last.trusted !== false);
    for (const stages of all) {
      const outcome = await this.quickThread((worker) =>
        solve(worker, problem, { ...options, stages, trust: false, signal }),
      );
      if (signal.aborted) return;
      showStage(stages, outcome, this.peak, this.network.outcome?.trusted !== false);
    }
    this.stagesShown = !signal.aborted;
  }

  private async run(view: ResultView, thread: Thread, options: Options, signal: AbortSignal) {
    if (thread === this.slowThread && view.isWaiting) await settle(signal);
    const { problem } = this;
    if (signal.aborted || !problem || !view.isWaiting) return;
    const onProgress: Options['onProgress'] = (progress) => {
      if (options.signal && !signal.aborted) view.showProgress(progress);
    };
    const settings = { ...options, ...view.advice.taken, onProgress };
    const warmKey = options.method ?? options.backend;
    try {
      const outcome = await thread(async (worker) => {
        // A first run mostly loads code, which would swamp the time of a quick method.
        if (thread === this.quickThread && !this.warmed.has(warmKey)) {
          await solve(worker, problem, settings);
          this.warmed.add(warmKey);
        }
        return solve(worker, problem, settings);
      });
      if (signal.aborted) return;
      view.show(outcome);
    } catch (error) {
      if (signal.aborted) return;
      const doubt = doubtOf(error);
      view.showFailure(
        view === this.answer ? doubt : { message: withoutOtherMethods(doubt.message) },
      );
    }
    if (view === this.network) showBackend(view.outcome?.backend);
    this.showTogether();
  }

  /** The scale follows the true object, or else the strongest reconstruction so far. */
  private showTogether(): void {
    const shown = [this.truth, ...this.methods].filter((tile) => tile.medium);
    const leading = this.truth.medium ? [this.truth] : shown;
    this.peak = Math.max(0, ...leading.map((tile) => peakOf(tile.medium!.eta))) || 1;
    showContrastLegend(this.legend, this.peak);
    for (const tile of shown) tile.repaint(this.peak);
    this.savePicture.disabled = shown.length === 0;
    const least = Math.min(GOOD_SCORE, ...this.methods.flatMap(({ score }) => score ?? []));
    for (const { element, score, outcome } of this.methods)
      element.classList.toggle('best', score === least && outcome!.trusted === true);
  }

  private picture(): Promise<Uint8Array> {
    const panels = [this.truth, ...this.methods].flatMap((tile) => {
      const title = [tile.title, tile.part('.error').textContent].filter(Boolean).join(': ');
      return tile.medium ? [{ title, medium: tile.medium }] : [];
    });
    return fileThread.plotMedia(panels);
  }
}

function settle(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    signal.addEventListener('abort', resolve);
    setTimeout(resolve, signal.aborted ? 0 : SETTLE_MS);
  });
}
