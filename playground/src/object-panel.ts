// Step 1: the object comes from a family, the brush or a file.
import { MEDIA_FAMILIES, type MediaFamily, type Medium } from 'equiscatter';
import { attachBrush } from './brush.js';
import { addOptions, byId } from './dom.js';
import { paintMedium, peakOf, showContrastLegend } from './heatmap.js';
import { resample } from './resample.js';
import { SIZE, type Scene, unknownObject } from './scene.js';
import { fileThread, latestOnly } from './threads.js';

const UNDO_STEPS = 50;

const emptyMedium = (): Medium => ({ size: SIZE, eta: new Float32Array(SIZE * SIZE) });

/** Gives the function that shows a scene from a file. */
export function startObjectPanel(onScene: (scene: Scene) => void): (scene: Scene) => void {
  const canvas = byId<HTMLCanvasElement>('object');
  const family = byId<HTMLSelectElement>('family');
  let scene: Scene = { name: '' };
  /** Where “Another” goes on from. */
  let drawn = { family: MEDIA_FAMILIES[0] as MediaFamily, index: 0 };
  const undo = byId<HTMLButtonElement>('undo');
  /** The objects so far, with the present one last. */
  let history: Scene[] = [];

  function draw(): void {
    const medium = scene.medium ?? emptyMedium();
    const peak = peakOf(medium.eta) || 1;
    paintMedium(canvas, medium, peak);
    showContrastLegend(byId('object-legend'), peak);
    byId('object-note').textContent = scene.medium ? '' : unknownObject(scene);
    Object.assign(byId('object-name'), { textContent: scene.name, title: scene.name });
    byId('object-remarks').textContent = scene.remarks?.join(' ') ?? '';
    family.value = scene.family ?? '';
  }

  function show(next: Scene): void {
    scene = next;
    if (scene.family) drawn = { family: scene.family, index: scene.index! };
    // The files above say which measurement is shown, so it is no step to go back to.
    history = scene.files ? [] : [...history.slice(-UNDO_STEPS), scene];
    undo.disabled = history.length < 2;
    draw();
    onScene(scene);
  }

  const showSample = latestOnly(async (signal) => {
    const [{ family: name, index }, before] = [drawn, scene];
    const medium = await fileThread.createMedium(name, { size: SIZE, index });
    if (!signal.aborted && scene === before)
      show({ name: `${name}, sample ${index}`, family: name, index, medium });
  });
  function drawSample(change: Partial<typeof drawn>): void {
    drawn = { ...drawn, ...change };
    showSample();
  }

  addOptions(family, MEDIA_FAMILIES);
  family.addEventListener('change', () => drawSample({ family: family.value as MediaFamily }));
  byId('another').addEventListener('click', () => drawSample({ index: drawn.index + 1 }));
  byId('clear').addEventListener('click', () =>
    show({ name: 'your drawing', medium: emptyMedium() }),
  );

  undo.addEventListener('click', () => show(history.splice(-2)[0]));
  canvas.addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
    if (key === 'z' && (ctrlKey || metaKey)) undo.click();
  });

  attachBrush(canvas, {
    begin: () => (scene.medium ? resample(scene.medium, SIZE) : emptyMedium()),
    changed(medium) {
      scene = { name: 'your drawing', medium };
      draw();
    },
    finished: () => show(scene),
  });

  showSample();
  return show;
}
