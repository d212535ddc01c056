// From a laboratory's files to a cascade for its rig.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { openDataset } from 'equiscatter/node';
import { openAnswers } from '../../src/node/files/open.js';
import { cylinderField, fresnelRows, SET_2005, toText } from '../io/fresnel-files.js';
import { drain } from '../io/support.js';
import { workspace } from '../support/command.js';

describe("a laboratory's own rig", () => {
  const { path, succeeds, refuses, json } = workspace();
  const DISCS = '--media discs --size 20 --count 4';
  const READ = 'rod.s16p --rig rig.json --empty empty.s16p';
  before(() => succeeds('example microwave --out .'));

  async function acquisitionIn(name) {
    const dataset = await openDataset(path(name));
    const { rig, frequencies, measured } = dataset.read(0).measurement;
    dataset.close();
    return { rig, frequencies, measured };
  }

  it("comes from an example, which never replaces a user's file", async () => {
    await succeeds('example microwave --out .');
    await refuses('example sinogram --out .', 'bad-option', { option: 'out', names: /rig\.json/ });
    await refuses('example radar', 'bad-option', { names: /microwave, ultrasound/ });
    assert.match(readFileSync(path('rig.json'), 'utf8'), /"count": 16/);
  });

  it('is copied from a measurement, with its frequencies and missing pairs', async () => {
    const set = { ...SET_2005, views: 18 };
    const rod = cylinderField(set, { centre: [0, 0.03], radius: 0.015, permittivity: 3 });
    writeFileSync(path('rodTM.exp'), toText(fresnelRows(set, [2], rod)));
    await succeeds(`generate ${DISCS} --rig rodTM.exp --out like.h5`);
    assert.deepEqual(await acquisitionIn('like.h5'), await acquisitionIn('rodTM.exp'));
    writeFileSync(path('bad.json'), '{ "sources": }');
    await refuses(`generate ${DISCS} --rig bad.json --out no.h5`, 'corrupt-file', {
      names: /bad.json.*line 1/,
    });
  });

  it('gets a cascade in two commands, which writes and pictures its error bar', async () => {
    await succeeds(
      `generate ${DISCS} --rig rig.json --frequencies 2e9 --absorption-range 0,0.2 --out train.h5`,
    );
    await succeeds(
      'train train.h5 --model cascade --stages 2 --width 4 --epochs 8 --out m.safetensors',
    );
    assert.match(
      (await succeeds('info m.safetensors')).stdout,
      /sources: 16 line[^]*missing: 16 pairs/,
    );

    const widths = [];
    let warnings;
    for (const how of [
      '--method fbp --absorbing --select 2e9 --size 20',
      '--model m.safetensors --stages 1',
    ]) {
      ({ warnings } = await json(`reconstruct ${READ} ${how} --out r.npz --plot r.png`));
      widths.push(decode(readFileSync(path('r.png'))).width);
    }
    assert.deepEqual(
      warnings.map(({ cause }) => cause),
      ['approximate-method'],
    );
    assert.ok(widths[1] > 1.3 * widths[0]);
    const [{ medium, extra }] = await drain(openAnswers([path('r.npz')], {}));
    assert.ok(medium.etaImag.some(Boolean));
    assert.ok(extra.error_bar.some(Boolean) && extra.error_bar.every((value) => value >= 0));
    await refuses('reconstruct like.h5 --model m.safetensors --out r.npz', 'model-mismatch', {
      names: /sources.* 16 .* 18/,
    });
  });
});
