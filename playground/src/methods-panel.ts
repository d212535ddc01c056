// Step 5: every method on the same data, with its error and time.
import {
  relativeError,
  SHIPPED_MODELS,
  type Model,
  type ReconstructOptions,
  type Sample,
} from 'equiscatter';
import { backendSelect, chosenBackend, showBackend } from './backend.js';
import { addOptions, byId, create, duration, messageOf, offerDownload, percent } from './dom.js';
import { peakOf, showContrastLegend } from './heatmap.js';
import { clearStages, showStage } from './stages-strip.js';
import { fileThread, latestOnly, lazyThread, type Thread } from './threads.js';
import { Tile } from './tile.js';

/** Lets a slider come to rest before the slow methods start. */
const SETTLE_MS = 400;

export class MethodsPanel {
  /** The object's family, whose shipped model is used until another is chosen. */
  family?: string;

  private readonly truth = new Tile('truth', 'The hidden object', 'What every method aims for');
  private readonly fbp = new Tile('fbp', 'Back-projection', 'Assumes that waves scatter once');
  private readonly network = new Tile('network', 'Network', '');
  private readonly fwi = new Tile('fwi', 'Waveform inversion', 'FWI: fits the data step by step');
  private readonly refined = new Tile(
    'refined',
    'Network, refined',
    "FWI from the network's answer",
  );
  private readonly methods = [this.fbp, this.network, this.fwi, this.refined];

  private readonly modelSelect = byId<HTMLSelectElement>('model');
  private readonly iterate = byId<HTMLInputElement>('iterate');
  private readonly positive = byId<HTMLInputElement>('positive');
  private readonly savePicture = byId<HTMLButtonElement>('save-picture');
  private readonly legend = create('div', { className: 'legend' });
  private readonly ownModels = new Map<string, Model>();
  private readonly errors = new Map<Tile, number>();
  private readonly quickThread = lazyThread();
  private readonly slowThread = lazyThread();
  private readonly warmed = new Set<string | undefined>();
  private sample?: Sample;
  private stagesShown = false;
  /** The magnitude at the top of the colour scale that all tiles share. */
  private peak = 1;

  constructor() {
    this.truth.part('.score').prepend(this.legend);
    addOptions(this.modelSelect, SHIPPED_MODELS);
    for (const control of [this.modelSelect, backendSelect]) {
      control.addEventListener('change', () => this.rerun([this.network, this.refined]));
    }
    for (const control of [this.iterate, this.positive]) {
      control.addEventListener('change', () => this.rerun([this.fwi, this.refined]));
    }
    offerDownload(this.savePicture, 'reconstructions.png', () => this.picture());
  }

  setSample(sample: Sample | undefined): void {
    this.sample = sample;
    if (sample?.medium) {
      this.setPeak(peakOf(sample.medium.eta));
      this.truth.showMedium(sample.medium, this.peak);
    } else if (sample) this.truth.showNote('Unknown: this file holds data only.');
    this.savePicture.disabled = !sample?.medium;
    this.rerun(this.methods);
  }

  /** Adds a model to the list and switches to it. */
  useModel(name: string, model: Model): void {
    // The prefix keeps a file called "general" apart from the shipped model.
    const key = `own:${name}`;
    if (!this.ownModels.has(key)) this.modelSelect.add(new Option(name, key));
    this.ownModels.set(key, model);
    this.modelSelect.value = key;
    this.rerun([this.network, this.refined]);
  }

  private chosenModel(): Model | string {
    const { value, selectedOptions } = this.modelSelect;
    const suited = SHIPPED_MODELS.find((name) => name === this.family) ?? 'general';
    const name = value ? selectedOptions[0].text : suited;
    this.network.part('small').textContent = `The model “${name}”`;
    return this.ownModels.get(value) ?? name;
  }

  private setPeak(peak: number): void {
    this.peak = peak || 1;
    showContrastLegend(this.legend, this.peak);
  }

  private rerun(tiles: Tile[]): void {
    if (tiles.includes(this.network)) this.stagesShown = false;
    for (const tile of tiles) {
      this.errors.delete(tile);
      if (this.sample?.measurement.data.every((value) => value === 0)) {
        tile.showNote('Nothing scatters yet. Draw an object.');
      } else if (!this.iterate.checked && (tile === this.fwi || tile === this.refined)) {
        tile.showNote('Switched off.');
      } else tile.showWaiting();
    }
    this.markBest();
    this.runWaiting();
  }

  /** One method at a time, so that their times can be compared. */
  private readonly runWaiting = latestOnly(async (signal) => {
    const model = this.chosenModel();
    const network = { model, backend: chosenBackend() };
    const bounds = { signal, min: this.positive.checked ? 0 : undefined };
    await this.run(this.fbp, this.quickThread, { method: 'fbp' }, signal);
    await this.run(this.network, this.quickThread, network, signal);
    await this.runStages(network, signal);
    await this.run(this.refined, this.slowThread, { ...network, ...bounds, refine: true }, signal);
    await this.run(this.fwi, this.slowThread, { ...bounds, method: 'fwi' }, signal);
  });

  private async runStages(
    options: ReconstructOptions & { model: Model | string },
    signal: AbortSignal,
  ) {
    if (signal.aborted || this.stagesShown || !this.sample) return;
    const { measurement, medium: truth } = this.sample;
    clearStages();
    for (const stages of this.network.medium ? await fileThread.stagesOf(options.model) : []) {
      const answer = await this.quickThread((worker) =>
        worker.reconstruct(measurement, { ...options, stages, trust: false, signal }),
      );
      if (signal.aborted) return;
      showStage(stages, answer, this.peak, truth);
    }
    this.stagesShown = !signal.aborted;
  }

  private async run(tile: Tile, thread: Thread, options: ReconstructOptions, signal: AbortSignal) {
    if (thread === this.slowThread && tile.figure.ariaBusy === 'true') await settle(signal);
    if (signal.aborted || !this.sample || tile.figure.ariaBusy !== 'true') return;
    const { measurement, medium: truth } = this.sample;
    const onProgress: ReconstructOptions['onProgress'] = (progress) => {
      if (options.signal && !signal.aborted) tile.showProgress(progress);
    };
    // Without a true object to compare with, the data misfit is the score.
    const size = options.method && truth?.size;
    const warnings = new Set<string>();
    const onWarning = ({ message }: { message: string }): void => void warnings.add(message);
    const settings = { ...options, size, trust: !truth, onProgress, onWarning };
    const warmKey = options.method ?? options.backend;
    try {
      const [{ medium, misfit, backend }, elapsed] = await thread(async (worker) => {
        // A first run mostly loads code, which would swamp the time of a quick method.
        if (thread === this.quickThread && !this.warmed.has(warmKey)) {
          await worker.reconstruct(measurement, settings);
          this.warmed.add(warmKey);
        }
        const start = performance.now();
        return [
          await worker.reconstruct(measurement, settings),
          performance.now() - start,
        ] as const;
      });
      if (signal.aborted) return;
      if (tile === this.network) showBackend(backend);
      const error = truth ? relativeError(medium, truth) : Math.max(...misfit!);
      if (!truth) this.shareScale(peakOf(medium.eta));
      tile.showMedium(
        medium,
        this.peak,
        `${percent(error)} ${truth ? 'error' : 'misfit'}`,
        duration(elapsed),
      );
      if (!truth) tile.showWarnings([...warnings]);
      this.errors.set(tile, error);
      this.savePicture.disabled = false;
      this.markBest();
    } catch (error) {
      if (signal.aborted) return;
      if (tile === this.network) showBackend(undefined);
      // The advice that follows is to use another method, and each has its tile already.
      tile.showNote(messageOf(error).replace(/ (Use|Train) .*`method: .*/, ''));
    }
  }

  /** With no true object, the scale follows the strongest reconstruction so far. */
  private shareScale(peak: number): void {
    const shown = this.methods.filter((tile) => tile.medium);
    this.setPeak(Math.max(peak, ...shown.map((tile) => peakOf(tile.medium!.eta))));
    for (const tile of shown) tile.repaint(this.peak);
  }

  private markBest(): void {
    const least = Math.min(...this.errors.values());
    for (const tile of this.methods)
      tile.figure.classList.toggle('best', this.errors.get(tile) === least);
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
