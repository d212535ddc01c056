// Step 4: the scattering data, with noise.
import type { Measurement } from 'equiscatter';
import { placesOf, explicitRig, selectAntennas } from './antennas.js';
import { byId, create, messageOf, offerDownload, resetSlider, showMessage, slider } from './dom.js';
import { MAGNITUDE, paint, peakOf, showLegend, SIGNED } from './heatmap.js';
import { chosenSelection, clearRig, drawRig, selectionControls } from './rig-panel.js';
import { NO_DATA, type Problem, type Scene } from './scene.js';
import { fileThread, latestOnly, lazyThread } from './threads.js';
import { hertz } from './units.js';
import { inLabels } from './wording.js';

const frequencyLabel = (frequency: number): string =>
  `${frequency < 1e3 ? 'frequency ' : ''}${hertz(frequency)}`;

function showFigures(figures: HTMLElement[], summary: string): void {
  const grid = byId('data');
  grid.replaceChildren(...figures, grid.lastElementChild!);
  grid.classList.toggle('many', figures.length > 3);
  byId('data-summary').textContent = summary;
}

function draw(measurement: Measurement, showsMagnitude: boolean): void {
  const rig = explicitRig(measurement);
  const [height, width] = [rig.sources, rig.receivers].map((set) => placesOf(set, rig).length);
  const palette = showsMagnitude ? MAGNITUDE : SIGNED;
  const figures = measurement.frequencies.map((frequency, i) => {
    const data = measurement.data.subarray(2 * width * height * i, 2 * width * height * (i + 1));
    const values = new Float32Array(width * height).map((_, pair) =>
      showsMagnitude ? Math.hypot(data[2 * pair], data[2 * pair + 1]) : data[2 * pair],
    );
    const peak = peakOf(values) || 1;
    const label = frequencyLabel(frequency);
    const canvas = create('canvas', { role: 'img', ariaLabel: `The data at ${label}` });
    // The root brings out weak echoes beside the strong forward peak.
    const valueAt = (pair: number): number =>
      Math.sign(values[pair]) * Math.sqrt(Math.abs(values[pair]) / peak);
    paint(canvas, { width, height, palette, valueAt });
    const figure = create('figure', { className: 'stage' });
    figure.append(canvas, create('figcaption', { textContent: label }));
    return figure;
  });
  showFigures(figures, `${height} × ${width}`);
  const ends = [showsMagnitude ? '0' : '−peak', 'peak (square-root scale)'];
  showLegend(byId('data-legend'), palette, showsMagnitude ? 0 : -1, ends);
}

export interface DataPanel {
  setScene(scene: Scene): void;
  /** Puts the thinning and the noise back to none. */
  reset(): void;
  /** The data in force, once they are ready. */
  current(): Promise<Problem | undefined>;
}

/** `onProblem` gets nothing as soon as the data are out of date, and a note if there will be none. */
export function startDataPanel(onProblem: (problem?: Problem, note?: string) => void): DataPanel {
  const noise = slider('noise', (level) => `${level}%`);
  const controls = [noise, ...selectionControls];
  const part = byId<HTMLSelectElement>('data-part');
  const save = byId<HTMLButtonElement>('save-data');
  const thread = lazyThread();
  let scene: Scene | undefined;
  let problem: Problem | undefined;
  let measured = Promise.resolve();

  const redraw = (): void => problem && draw(problem.measurement, part.value === 'magnitude');
  const onWarning = ({ message }: { message: string }): void => showMessage(inLabels(message));

  async function problemOf(current: Scene): Promise<Problem> {
    const { medium, name, reading = { object: name } } = current;
    if (!medium && !current.measurement) throw new Error(NO_DATA);
    current.measurement ??= await thread((worker) => worker.simulate(medium!, { onWarning }));
    const selection = chosenSelection();
    const clean = selectAntennas(current.measurement, selection);
    const level = noise.valueAsNumber / 100;
    return {
      scene: current,
      medium,
      measurement: level ? await fileThread.addNoise(clean, { level }) : clean,
      provenance: { program: 'equiscatter playground', ...reading, ...selection, noise: level },
    };
  }

  const measure = latestOnly(async (signal) => {
    if (!scene) return;
    try {
      const next = await problemOf(scene);
      drawRig(next.measurement);
      draw(next.measurement, part.value === 'magnitude');
      if (signal.aborted) return;
      save.disabled = false;
      onProblem((problem = next));
    } catch (error) {
      clearRig();
      showFigures([], '');
      if (!signal.aborted) onProblem(undefined, messageOf(error));
    }
  });

  function refresh(): void {
    save.disabled = true;
    onProblem((problem = undefined));
    measured = measure();
  }

  for (const control of controls) control.addEventListener('input', refresh);
  part.addEventListener('change', redraw);
  offerDownload(save, 'data.npz', () => {
    const { medium, measurement, provenance } = problem!;
    return fileThread.encodeDataset([{ medium, measurement }], { format: 'npz', provenance });
  });

  return {
    setScene(next) {
      scene = { ...next };
      refresh();
    },
    reset: () => controls.forEach(resetSlider),
    current: () => measured.then(() => problem),
  };
}
