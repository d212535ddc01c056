// Step 4: the scattering data, with noise.
import type { Measurement, Warning } from 'equiscatter';
import { placesOf, explicitRig, selectAntennas } from './antennas.js';
import { byId, create, messageOf, resetSlider, slider } from './dom.js';
import { offerDownload } from './download.js';
import { MAGNITUDE, paint, peakOf, showLegend, SIGNED } from './heatmap.js';
import { chosenSelection, clearRig, drawRig, selectionControls } from './rig-panel.js';
import { absenceOf, type Alterations, type Problem, provenanceOf, type Scene } from './scene.js';
import { fileThread, latestOnly, lazyThread } from './threads.js';
import { hertz } from './units.js';
import { inLabels, wordedFor } from './wording.js';

const frequencyLabel = (frequency: number): string =>
  `${frequency < 1e3 ? 'frequency ' : ''}${hertz(frequency)}`;

/** A long sweep is shown by this many of its frequencies. */
const MOST_FIGURES = 9;

function showFigures(figures: HTMLElement[], summary = '', caption: string[] = []): void {
  byId('data').replaceChildren(...figures);
  byId('data').classList.toggle('many', figures.length > 4);
  byId('data-summary').textContent = summary;
  byId('data-caption').textContent = caption.join(' ');
}

function draw({ measurement, rows }: Problem, showsMagnitude: boolean): void {
  const { frequencies } = measurement;
  const length = Math.min(frequencies.length, MOST_FIGURES);
  const rig = explicitRig(measurement);
  const [height, width] = [rig.sources, rig.receivers].map((set) => placesOf(set, rig).length);
  const palette = showsMagnitude ? MAGNITUDE : SIGNED;
  const figures = Array.from({ length }, (_, place) => {
    const i = Math.floor(((place + 0.5) * frequencies.length) / length);
    const data = measurement.data.subarray(2 * width * height * i, 2 * width * height * (i + 1));
    const values = new Float32Array(width * height).map((_, pair) =>
      showsMagnitude ? Math.hypot(data[2 * pair], data[2 * pair + 1]) : data[2 * pair],
    );
    const peak = peakOf(values) || 1;
    const label = frequencyLabel(frequencies[i]);
    const canvas = create('canvas', { role: 'img', ariaLabel: `The data at ${label}` });
    // The root brings out weak echoes beside the strong forward peak.
    const valueAt = (pair: number): number =>
      Math.sign(values[pair]) * Math.sqrt(Math.abs(values[pair]) / peak);
    paint(canvas, { width, height, palette, valueAt });
    const figure = create('figure', { className: 'stage' });
    figure.append(canvas, create('figcaption', { textContent: label }));
    return figure;
  });
  const caption = [
    'Rows are sources and columns receivers.',
    // On any other rig, a source and the receiver of the same number need not face each other.
    'angles' in measurement && 'The diagonal is the wave that goes straight on.',
    length < frequencies.length && `These are ${length} of ${frequencies.length} frequencies.`,
    !!rows && `This is the middle of the frames' ${rows.length} rows.`,
  ].filter((line) => line !== false);
  showFigures(figures, `${height} × ${width}`, caption);
  const ends = [showsMagnitude ? '0' : '−peak', 'peak (square-root scale)'];
  showLegend(byId('data-legend'), palette, showsMagnitude ? 0 : -1, ends);
}

/** Each scan has an `index`, so that their noise is independent. */
async function altered(scan: Measurement, { noise: level, ...selection }: Alterations, index = 0) {
  const clean = selectAntennas(scan, selection);
  return level ? fileThread.addNoise(clean, { level, index }) : clean;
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

  const redraw = (shown?: Problem): void => shown && draw(shown, part.value === 'magnitude');

  async function problemOf(current: Scene): Promise<Problem> {
    function onWarning(warning: Warning): void {
      if (current === scene) byId('data-warning').append(`${wordedFor(current, warning).message} `);
    }
    const { medium, before } = current;
    current.measurement ??= await thread((worker) => worker.simulate(medium!, { onWarning }));
    const alterations = { ...chosenSelection(), noise: noise.valueAsNumber / 100 };
    const rows =
      current.rows &&
      (await Promise.all(current.rows.map((row, i) => altered(row, alterations, i))));
    return {
      ...{ scene: current, medium, alterations, rows },
      measurement: rows?.[rows.length >> 1] ?? (await altered(current.measurement, alterations)),
      before: before && {
        ...before,
        measurement: await altered(before.measurement, alterations, 1),
      },
    };
  }

  function showNothing(note: string): void {
    clearRig();
    showFigures([]);
    onProblem(undefined, note);
  }

  const hasData = (): boolean => !!(scene?.medium ?? scene?.measurement);

  const measure = latestOnly(async (signal) => {
    if (!hasData()) return;
    try {
      const next = await problemOf(scene!);
      // A slider that is still moving shows each of its steps.
      if (next.scene !== scene) return;
      drawRig(next.measurement);
      redraw(next);
      if (signal.aborted) return;
      save.disabled = false;
      onProblem((problem = next));
    } catch (error) {
      if (!signal.aborted) showNothing(inLabels(messageOf(error)));
    }
  });

  function refresh(): void {
    save.disabled = true;
    onProblem((problem = undefined));
    if (scene && !hasData()) showNothing(absenceOf(scene));
    measured = measure();
  }

  for (const control of controls) control.addEventListener('input', refresh);
  part.addEventListener('change', () => redraw(problem));
  offerDownload(save, () => {
    const { medium, measurement, rows, scene, alterations } = problem!;
    const samples = rows?.map((row) => ({ measurement: row })) ?? [{ medium, measurement }];
    const provenance = provenanceOf(scene, alterations);
    return ['data.npz', fileThread.encodeDataset(samples, { format: 'npz', provenance })];
  });

  return {
    setScene(next) {
      scene = { ...next };
      byId('data-warning').textContent = '';
      refresh();
    },
    reset: () => controls.forEach(resetSlider),
    current: () => measured.then(() => problem),
  };
}
