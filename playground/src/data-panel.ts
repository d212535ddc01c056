// Step 4: the scattering data, with noise.
import type { Measurement, Sample } from 'equiscatter';
import { placesOf, explicitRig, selectAntennas } from './antennas.js';
import { byId, create, offerDownload, showMessage, slider } from './dom.js';
import { MAGNITUDE, paint, peakOf, showLegend, SIGNED } from './heatmap.js';
import { chosenSelection, drawRig, selectionControls } from './rig-panel.js';
import type { Scene } from './scene.js';
import { fileThread, latestOnly, lazyThread } from './threads.js';

function frequencyLabel(frequency: number): string {
  const units = [
    [1e12, 'THz'],
    [1e9, 'GHz'],
    [1e6, 'MHz'],
    [1e3, 'kHz'],
  ] as const;
  const [divisor, unit] = units.find(([least]) => frequency >= least) ?? [1];
  const value = Number((frequency / divisor).toPrecision(3));
  return unit ? `${value} ${unit}` : `frequency ${value}`;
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
  const grid = byId('data');
  grid.replaceChildren(...figures, grid.lastElementChild!);
  grid.classList.toggle('many', figures.length > 3);
  byId('data-summary').textContent = `${height} × ${width}`;
  const ends = [showsMagnitude ? '0' : '−peak', 'peak (square-root scale)'];
  showLegend(byId('data-legend'), palette, showsMagnitude ? 0 : -1, ends);
}

/** `onSample` gets undefined as soon as the data are out of date. Gives the function that sets the scene. */
export function startDataPanel(
  onSample: (sample: Sample | undefined) => void,
): (scene: Scene) => void {
  const noise = slider('noise', (level) => `${level}%`);
  const part = byId<HTMLSelectElement>('data-part');
  const save = byId<HTMLButtonElement>('save-data');
  const thread = lazyThread();
  let scene: Scene | undefined;
  let sample: Sample | undefined;

  const redraw = (): void => sample && draw(sample.measurement, part.value === 'magnitude');
  const onWarning = ({ message }: { message: string }): void => showMessage(message);

  const measure = latestOnly(async (signal) => {
    const current = scene;
    if (!current) return;
    const { medium } = current;
    const whole = (current.measurement ??= await thread((worker) =>
      worker.simulate(medium!, { onWarning }),
    ));
    const clean = selectAntennas(whole, chosenSelection());
    drawRig(clean);
    const level = noise.valueAsNumber / 100;
    sample = { medium, measurement: level ? await fileThread.addNoise(clean, { level }) : clean };
    redraw();
    save.disabled = false;
    if (!signal.aborted) onSample(sample);
  });

  function refresh(): void {
    save.disabled = true;
    onSample(undefined);
    measure();
  }

  for (const control of [noise, ...selectionControls]) control.addEventListener('input', refresh);
  part.addEventListener('change', redraw);
  offerDownload(save, 'data.npz', () => fileThread.encodeDataset([sample!], { format: 'npz' }));

  return (next) => {
    scene = { ...next };
    refresh();
  };
}
