// Every name here must keep working in all later releases. Add with care, and never remove.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, workspace } from '../support/command.js';

const EXPORTS = {
  equiscatter: `
    EquiscatterError InputError MEDIA_FAMILIES SHIPPED_MODELS addNoise assessTrust backProject
    checkPhysics createMedium createMisfit createPredictor createSimulator dataMisfit describeFile describeModel
    encodeDataset encodeReconstruction encodeVolume evaluate factorizeButterfly generate invertWaveform linearize
    loadModel
    looksLikeModel nodeCoordinates plotAnswers plotMedia readDataset readMedia reconstruct reconstructAll
    relativeError resolveBackend serializeModel simulate toFarField toQuantity train waveField`,
  'equiscatter/layers': 'createLayers',
  'equiscatter/node': `
    createDatasetWriter createReconstructionWriter describePath openDataset openMedia openModel
    saveModel`,
  'equiscatter/worker': 'createWorker createWorkerPool',
};
const COMMANDS = [
  'demo',
  'example',
  'generate',
  'simulate',
  'train',
  'reconstruct',
  'evaluate',
  'convert',
  'info',
];

const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');
const absentFrom = (text, names) =>
  names.filter((name) => !new RegExp(`[\` ]${name}(?![\\w-])`).test(text));

describe('the public names', () => {
  const { succeeds } = workspace();

  for (const [entry, list] of Object.entries(EXPORTS)) {
    it(`of ${entry} are the pinned ones, and are documented`, async () => {
      const names = list.trim().split(/\s+/);
      assert.deepEqual(Object.keys(await import(entry)), names);
      assert.deepEqual(absentFrom(page('api.md'), names), []);
    });
  }

  it("of the commands' flags are those that are documented", async () => {
    let help = '';
    for (const command of COMMANDS) help += (await succeeds(`${command} --help`)).stdout;
    const flagsIn = (text) => [...new Set(text.match(/(?<![\w-])--[a-z][a-z-]*/g))].sort();
    assert.deepEqual(flagsIn(help), flagsIn(page('commands.md')));
  });
});
