// Connects the panels: files → object → rig, wave and data → reconstructions ← training.
import type { Model } from 'equiscatter';
import { startDataPanel } from './data-panel.js';
import { FilesPanel } from './files-panel.js';
import { hideNotice } from './message.js';
import { MethodsPanel } from './methods-panel.js';
import { startObjectPanel } from './object-panel.js';
import { startTimingButton } from './timing-button.js';
import { startTrainingPanel } from './training-panel.js';
import { startWavePanel } from './wave-panel.js';

const methods: MethodsPanel = new MethodsPanel((remedy) => files.divert(remedy));
const showWave = startWavePanel();
const data = startDataPanel((problem, note) => methods.setProblem(problem, note));
const offerModel = async (name: string, model: Model): Promise<string> =>
  methods.offerModel(name, model, await data.current());
let experiment: File[] | undefined;

const showScene = startObjectPanel((scene) => {
  if (scene.files !== experiment) {
    experiment = scene.files;
    data.reset();
    methods.startExperiment(scene);
  }
  files.noteScene(scene);
  showWave(scene.medium);
  data.setScene(scene);
});
const files = new FilesPanel(showScene, offerModel);
startTimingButton();
startTrainingPanel({ current: data.current, estimate: () => methods.estimate, offerModel });

document.addEventListener('keydown', ({ key }) => key === 'Escape' && hideNotice());

// After Back, a browser would restore the controls' values without telling the page.
for (const control of document.querySelectorAll('input, select'))
  control.setAttribute('autocomplete', 'off');
