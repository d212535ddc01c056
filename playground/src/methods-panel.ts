// Step 5: the answer, and then every method on the same data, with its error and time.
import type { Model, Remedy } from 'equiscatter';
import { captionOf } from './account.js';
import { doubtOf } from './advice.js';
import { AnswerView } from './answer-view.js';
import { backendSelect, chosenBackend, showBackend } from './backend.js';
import { byId, create } from './dom.js';
import { offerDownload, withCaption } from './download.js';
import { peakOf, showContrastLegend } from './heatmap.js';
import { addModel, chosenModel, modelSelect, type NamedModel, suitedModel } from './model-list.js';
import { type Verdict, verdictOn } from './model-trial.js';
import { type Options, type Outcome, solve } from './outcome.js';
import type { Remedies, ResultView } from './result-view.js';
import { type Problem, type Scene, unknownObject } from './scene.js';
import { clearStages, showStage } from './stages-strip.js';
import { fileThread, latestOnly, lazyThread, type Thread } from './threads.js';
import { Tile } from './tile.js';
import { wordedFor } from './wording.js';

/** Lets a slider come to rest before the slow methods start. */
const SETTLE_MS = 400;
/** The best of the pictures is marked only if it is at least this good. */
const GOOD_SCORE = 0.3;

/** Why the tiles stay empty, if the answer is of a kind that they cannot show. */
function whyNoTiles({ rows }: Problem, answer?: Outcome): string | undefined {
  if (rows) return 'These frames make a volume, which only the answer above shows.';
  return answer?.echo && 'These are echoes. For a picture of the medium, choose a “Method” above.';
}

export class MethodsPanel {
  private readonly remedies: Remedies = {
    divert: (view, remedy) => this.divert(view, remedy),
    rerun: (view) => this.rerun([view]),
  };
  private readonly answer = new AnswerView(this.remedies);
  private readonly truth = this.tile('truth', 'The hidden object', 'What every method aims for');
  private readonly fbp = this.tile('fbp', 'Back-projection', 'Assumes that waves scatter once');
  private readonly network = this.tile('network', 'Network', 'Has learnt from examples');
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
    offerDownload(this.savePicture, () => ['reconstructions.png', this.picture()]);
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
    if (!problem) this.truth.showWaiting();
    else if (problem.medium) this.truth.showObject(problem.scene);
    else this.truth.showNote(unknownObject(problem.scene));
    this.rerun(this.views);
    if (note) for (const view of [this.truth, ...this.views]) view.showNote(note);
    this.showTogether();
  }

  /** Adds a model to the list, and switches to it if it does better on the problem. Resolves to what became of it. */
  async offerModel(wanted: string, model: Model, problem?: Problem): Promise<string> {
    const modelName = addModel(wanted, model);
    const [before, listed] = [modelSelect.value, `It is in the list of models as “${modelName}”`];
    if (!problem) return `${listed}. There were no data to try it on.`;
    const { wins, words } = await this.compare({ model, modelName }, problem);
    // The user may have gone on to other data or another model meanwhile.
    if (!wins || problem !== this.problem || modelSelect.value !== before)
      return `${words} ${listed}, and was not chosen.`;
    modelSelect.value = modelName;
    modelSelect.dispatchEvent(new Event('change'));
    return `${words} ${listed}, and was chosen.`;
  }

  /** With what makes the answer, or else the network's tile. */
  private compare(fresh: NamedModel, problem: Problem): Promise<Verdict> {
    const view = problem.scene.files ? this.answer : this.network;
    const attempt = (chosen?: NamedModel): Promise<Outcome> =>
      this.slowThread((worker) =>
        solve(worker, problem, { ...this.optionsOf(view, problem, chosen), ...view.advice.taken }),
      );
    const shown = view.outcome?.problem === problem ? view.outcome : undefined;
    return verdictOn(attempt(fresh), async () => shown ?? attempt(chosenModel()));
  }

  private tile(id: string, title: string, description: string): Tile {
    return new Tile(id, title, description, this.remedies);
  }

  /** Advice to use FWI leads to the tiles that do. Advice to use a method without a tile changes only the one that gave it. */
  private divert(view: ResultView, remedy: Remedy): Remedy {
    if (view === this.answer || !(remedy.refine || remedy.method)) return this.describe(remedy);
    if (!remedy.refine && remedy.method !== 'fwi') return remedy;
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

  private optionsOf(view: ResultView, problem: Problem, chosen?: NamedModel): Options {
    const { inversion } = problem.scene;
    const { size = problem.medium?.size, material } = inversion ?? {};
    const backend = chosenBackend();
    // To name a backend is to ask for a network, where the data might suit another method.
    if (view === this.answer)
      return {
        ...inversion,
        ...chosen,
        before: problem.before,
        ...(backend !== 'auto' && { backend }),
      };
    if (view === this.fbp) return { method: 'fbp', size };
    const fitting = { material, min: this.positive.checked ? 0 : undefined };
    if (view === this.fwi) return { ...fitting, method: 'fwi', size };
    const network = chosen ?? suitedModel(problem);
    // Only this one takes any size.
    const options = { ...network, backend, ...(network.model === 'universal' && { size }) };
    return view === this.refined ? { ...options, ...fitting, refine: true } : options;
  }

  /** One method at a time, so that their times can be compared. */
  private readonly runWaiting = latestOnly(async (signal) => {
    const { problem } = this;
    if (!problem) return;
    const optionsOf = (view: ResultView): Options => this.optionsOf(view, problem, chosenModel());
    const runQuick = (view: ResultView) =>
      this.run(view, this.quickThread, optionsOf(view), signal);
    const runSlow = (view: ResultView) =>
      this.run(view, this.slowThread, { ...optionsOf(view), signal }, signal);
    if (problem.scene.files) await runSlow(this.answer);
    if (signal.aborted) return;
    const { outcome } = this.answer;
    const note = whyNoTiles(problem, outcome);
    if (note) {
      for (const tile of this.methods) tile.showNote(note);
      return showBackend(undefined);
    }
    const first = outcome?.attempts.find(({ trialOf, ofBaseline }) => !trialOf && !ofBaseline);
    await runQuick(this.fbp);
    if (first?.model === 'universal') this.shareAnswer(this.network);
    // It starts from a waveform inversion, so it is slow.
    await (optionsOf(this.network).model === 'universal' ? runSlow : runQuick)(this.network);
    await this.runStages(optionsOf(this.network), signal);
    await runSlow(this.refined);
    if (first?.method === 'fwi' && !this.positive.checked) this.shareAnswer(this.fwi);
    await runSlow(this.fwi);
  });

  /** Spares a tile of the answer's own method its run, unless their settings may differ. */
  private shareAnswer(tile: Tile): void {
    const isPlain = [this.answer, tile].every(
      ({ advice }) => Object.keys(advice.taken).length === 0,
    );
    const { outcome } = this.answer;
    if (!outcome || !tile.isWaiting || !isPlain || outcome.problem.medium) return;
    tile.show(outcome);
    if (tile === this.network) showBackend(outcome.backend);
    this.showTogether();
  }

  private async runStages(options: Options, signal: AbortSignal): Promise<void> {
    const { outcome: last, advice } = this.network;
    if (signal.aborted || this.stagesShown || last?.method !== 'network') return;
    clearStages();
    const { problem } = last;
    // Earlier stages are run again on the data as given, so they lead only to an answer that rests on nothing else.
    const isPlain = last.assumed.length + Object.keys(advice.taken).length === 0;
    const all = isPlain ? await fileThread.stagesOf(options.model as NamedModel['model']) : [];
    if (all.length === 0 && last.stage !== undefined && !signal.aborted)
      showStage(last.stage, last, this.peak, last.trusted !== false);
    for (const stages of all) {
      const outcome = await this.quickThread((worker) =>
        solve(worker, problem, { ...options, stages, trust: false, signal }),
      );
      if (signal.aborted) return;
      showStage(stages, outcome, this.peak, last.trusted !== false);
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
      const doubt = wordedFor(problem.scene, doubtOf(error));
      // A tile's remedy would be another method, and each has its tile already.
      view.showFailure(view === this.answer ? doubt : { message: doubt.message });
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

  private picture(): Promise<Blob> {
    const shown = [this.truth, ...this.methods].filter((tile) => tile.medium);
    const panels = shown.map((tile) => ({
      title: [tile.title, tile.part('.error').textContent].filter(Boolean).join(': '),
      medium: tile.medium!,
      inDoubt: tile.outcome?.trusted === false,
    }));
    const captions = shown.map(
      ({ title, outcome }) =>
        `${title}: ${outcome ? captionOf(outcome) : this.problem!.scene.name}`,
    );
    return withCaption(fileThread.plotMedia(panels), captions);
  }
}

function settle(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    signal.addEventListener('abort', resolve);
    setTimeout(resolve, signal.aborted ? 0 : SETTLE_MS);
  });
}
