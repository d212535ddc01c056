// Connects the panels: files → object → rig, wave and data → reconstructions ← training.
import type { Model } from 'equiscatter';
import { startDataPanel } from './data-panel.js';
import { byId, hideMessage } from './dom.js';
import { startFilesPanel } from './files-panel.js';
import { MethodsPanel } from './methods-panel.js';
import { startObjectPanel } from './object-panel.js';
import { startTimingButton } from './timing-button.js';
import { startTrainingPanel } from './training-panel.js';
import { startWavePanel } from './wave-panel.js';

const methods = new MethodsPanel();
const useModel = (name: string, model: Model): void => methods.useModel(name, model);
const showWave = startWavePanel();
const measure = startDataPanel((sample) => methods.setSample(sample));

const showScene = startObjectPanel((scene) => {
  methods.family = scene.family;
  showWave(scene.medium);
  measure(scene);
});
startFilesPanel(showScene, useModel);
startTimingButton();
startTrainingPanel(useModel);

byId('dismiss').addEventListener('click', hideMessage);
document.addEventListener('keydown', ({ key }) => key === 'Escape' && hideMessage());
