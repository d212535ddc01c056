// Step 1: the object comes from a family, the brush or a file.
import { MEDIA_FAMILIES, type MediaFamily, type Medium } from 'equiscatter';
import { attachBrush } from './brush.js';
import { addOptions, byId } from './dom.js';
import { paintMedium, peakOf, showContrastLegend } from './heatmap.js';
import { resample } from './resample.js';
import { SIZE, type Scene } from './scene.js';
import { fileThread, latestOnly } from './threads.js';

const emptyMedium = (): Medium => ({ size: SIZE, eta: new Float32Array(SIZE * SIZE) });

/** Gives the function that shows a scene from a file. */
export function startObjectPanel(onScene: (scene: Scene) => void): (scene: Scene) => void {
  const canvas = byId<HTMLCanvasElement>('object');
  const family = byId<HTMLSelectElement>('family');
  let scene: Scene = { name: '' };
  let index = 0;

  function draw(): void {
    const medium = scene.medium ?? emptyMedium();
    const peak = peakOf(medium.eta) || 1;
    paintMedium(canvas, medium, peak);
    showContrastLegend(byId('object-legend'), peak);
    byId('object-note').textContent = scene.medium ? '' : 'Unknown: this file holds data only.';
    byId('object-name').textContent = scene.name;
  }

  function show(next: Scene): void {
    scene = next;
    draw();
    onScene(scene);
  }

  const showSample = latestOnly(async (signal) => {
    const [name, before] = [family.value as MediaFamily, scene];
    const medium = await fileThread.createMedium(name, { size: SIZE, index });
    if (!signal.aborted && scene === before)
      show({ name: `${name}, sample ${index}`, family: name, medium });
  });

  addOptions(family, MEDIA_FAMILIES);
  family.addEventListener('change', showSample);
  byId('another').addEventListener('click', () => {
    index++;
    showSample();
  });
  byId('clear').addEventListener('click', () =>
    show({ name: 'your drawing', medium: emptyMedium() }),
  );

  attachBrush(canvas, {
    begin() {
      // A copy, since the other panels may still be working on the old one.
      const medium = scene.medium ? resample(scene.medium, SIZE) : emptyMedium();
      scene = { name: 'your drawing', medium };
      return medium;
    },
    changed: draw,
    finished: () => onScene(scene),
  });

  showSample();
  return show;
}
