// What `general` does on real pictures, and what learning textured media costs it elsewhere.
import { execFileSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { MEDIA_FAMILIES } from 'equiscatter';
import { openMedia } from 'equiscatter/node';
import { DEFAULT_SIZE } from '../src/core/geometry.js';
import { fineSize } from '../src/media/off-grid.js';
import { cascadeOf, shippedModel } from './models.js';
import { writeFineSet } from './moved-media.js';
import { OWN_FAMILIES } from './paper.js';
import { scores, scoresByKind } from './scores.js';
import { errorAndBar, inTurn, percent } from './table.js';

/** Debian's, which sees Debian's packages. */
const PYTHON = '/usr/bin/python3';
const SCRIPT = fileURLToPath(new URL('pictures.py', import.meta.url));
/** The most by which the tuning may multiply another family's error. */
const ALLOWED_RATIO = 1.1;

function pictureSet(lab, kind, contrast) {
  const folder = lab.file(kind, [], (path) => {
    execFileSync(PYTHON, [SCRIPT, kind, fineSize(DEFAULT_SIZE), `${path}.new`]);
    renameSync(`${path}.new`, path);
  });
  return lab.file(`${kind}_contrast_${contrast}_fine.h5`, [folder], async (path) => {
    const objects = await openMedia(folder.path, { contrast });
    await writeFineSet(path, objects);
    objects.close();
  });
}

export const pictures = (lab, budget) =>
  inTurn(budget.pictures, async ([kind, contrast]) => {
    const data = pictureSet(lab, kind, contrast);
    const general = await scores(lab, data, shippedModel(lab, budget, 'general'));
    return {
      pictures: kind,
      'η of white': contrast,
      FWI: percent(await lab.error(data, { method: 'fwi', min: 0 })),
      '`general`': errorAndBar(general),
      worst: percent(general.worst),
    };
  });

/** `general` before and after its tuning, on every family. */
export async function textured(lab, budget) {
  if (!budget.textured) return [];
  const models = [cascadeOf(lab, budget, 'general'), shippedModel(lab, budget, 'general')];
  return inTurn(MEDIA_FAMILIES, async (family) => {
    const counts = [...OWN_FAMILIES, 'mixed'].includes(family) ? budget : budget.textured;
    const [before, after] = await inTurn(models, (model) =>
      scoresByKind(lab, counts, family, model),
    );
    const change = (kind) => `${errorAndBar(before[kind])} → ${errorAndBar(after[kind])}`;
    const ratio = Math.max(
      ...Object.keys(after).map((kind) => after[kind].mean / before[kind].mean),
    );
    return {
      family,
      'off the grid, before and after `textured`': change('offGrid'),
      'on the grid': change('onGrid'),
      'larger ratio': ratio ? ratio.toFixed(2) : 'not run',
      'over a tenth worse': ratio > ALLOWED_RATIO ? 'yes' : ratio ? 'no' : '',
    };
  });
}
