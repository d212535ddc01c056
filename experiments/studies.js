// Each study returns the rows of one table in docs/results.md.
import { anyRig } from './any-rig.js';
import { diagnosis } from './diagnosis.js';
import { glorotStart } from './glorot.js';
import { TEST_SEED } from './lab.js';
import {
  familyModel,
  familyOf,
  generalOnePass,
  onePassModel,
  parameterCount,
  presetModel,
  SHIPPED,
  shippedModel,
} from './models.js';
import { fineTestSet, nativeError, turnedDataset } from './moved-media.js';
import * as paper from './paper.js';
import { rigs } from './rigs.js';
import { scores, scoresByKind } from './scores.js';
import { beside, errorAndBar, inTurn, percent, trainingCost } from './table.js';
import { pictures, textured } from './textured.js';
import { tuning } from './tuning.js';

const { FAMILIES, OWN_FAMILIES } = paper;

/** An object with one entry for each key, computed in turn. */
async function cells(keys, cell) {
  return Object.fromEntries(await inTurn(keys, async (key, i) => [key, await cell(key, i)]));
}

const testError = (lab, family, count, options) => lab.error(lab.testSet(family, count), options);

const networks = (name) => (lab, budget) =>
  inTurn(FAMILIES, async (family) => {
    const model =
      name === 'uncompressed' && !budget[name][family].preset
        ? onePassModel(lab, budget, family)
        : familyModel(lab, budget, family, name);
    const error = await testError(lab, family, budget.tests, { model });
    return {
      family,
      error: percent(error),
      paper: `${paper.MODELS[name][family]}%`,
      training: trainingCost(model),
    };
  });

const byKind = ({ offGrid, onGrid }) => ({
  'off the grid': errorAndBar(offGrid),
  worst: percent(offGrid.worst),
  'on the grid': errorAndBar(onGrid),
});

const cascades = (lab, budget) =>
  inTurn(Object.keys(budget.cascades), async (name) => {
    const [model, family] = [shippedModel(lab, budget, name), familyOf(name)];
    const noisy = await scores(lab, fineTestSet(lab, family, budget.offGridTests), model, 0.15);
    return {
      model: `\`${name}\``,
      ...byKind(await scoresByKind(lab, budget, family, model)),
      'off it, with 15% noise': errorAndBar(noisy),
      training: trainingCost(model),
    };
  });

/** The one cascade for all media on each family, beside the one-pass network with the same job. */
const general = (lab, budget) =>
  inTurn(OWN_FAMILIES, async (family) => {
    const model = shippedModel(lab, budget, 'general');
    const onePass = await testError(lab, family, budget.robustnessTests, {
      model: generalOnePass(lab, budget),
    });
    return {
      family,
      ...byKind(await scoresByKind(lab, budget, family, model)),
      'one pass, on the grid': percent(onePass),
    };
  });

const classical = (lab, budget) =>
  inTurn(FAMILIES, async (family) => {
    // Only smooth media go below zero.
    const fwi = { method: 'fwi', min: family === 'smooth' ? undefined : 0 };
    return {
      family,
      'back-projection': percent(await testError(lab, family, budget.tests, { method: 'fbp' })),
      FWI: percent(await testError(lab, family, budget.fwiTests, fwi)),
      'FWI, off the grid': percent(await lab.error(fineTestSet(lab, family, budget.fwiTests), fwi)),
    };
  });

function presets(lab, budget) {
  const families = Object.keys(budget.presets);
  return inTurn(Object.keys(paper.MODELS), async (name) => {
    const modelOf = (family) => presetModel(lab, budget, family, name);
    const errors = await cells(families, async (family) => {
      if (!budget.presets[family][name]) return '';
      const error = await testError(lab, family, budget.tests, { model: modelOf(family) });
      return beside(error, paper.MODELS[name][family]);
    });
    const parameters = await parameterCount(lab, modelOf(families[0]));
    const theirs = paper.PARAMETERS[name].toLocaleString('en');
    return { model: `\`${name}\``, parameters: `${parameters} (${theirs})`, ...errors };
  });
}

/** The paper's uncompressed network on phantoms, by its start and its schedule. */
function recipes(lab, budget) {
  const family = 'shepp-logan';
  const from = glorotStart(lab, lab.trainingSet(family, budget.samples));
  const runs = [
    ['the formula', 'ours', budget.presets[family].uncompressed],
    ['the formula', "the paper's", budget.literalRecipe],
    ["Glorot's", 'ours', { ...budget.glorotRecipe, from }],
  ];
  return inTurn(runs, async ([start, schedule, training]) => {
    const model = presetModel(lab, budget, family, 'uncompressed', training);
    const error = percent(await testError(lab, family, budget.tests, { model }));
    return { start, schedule, error, training: trainingCost(model) };
  });
}

async function largeSet(lab, { largeSet: large, tests }) {
  if (!large) return [];
  return inTurn(FAMILIES.slice(1), async (family) => ({
    family,
    ...(await cells(['wbbn', 'fno'], async (name) => {
      const model = lab.model(lab.trainingSet(family, large.samples), {
        model: name,
        ...large.training,
      });
      return beside(await testError(lab, family, tests, { model }), paper.LARGE_SET[name][family]);
    })),
  }));
}

function samplesAndFrequencies(lab, { sampleFamilies, everyFrequencyAtEveryCount, short }) {
  const runs = sampleFamilies.flatMap((family) =>
    Object.keys(paper.SAMPLES[family]).map((count) => [family, count]),
  );
  return inTurn(runs, async ([family, count]) => ({
    family,
    samples: count,
    ...(await cells(['2.5 alone', '5 alone', '10 alone', 'all three'], async (band, i) => {
      const frequencies = parseFloat(band) || undefined;
      const largest = count === Object.keys(paper.SAMPLES[family]).at(-1);
      if (frequencies && !largest && !everyFrequencyAtEveryCount) return '';
      const model = lab.model(
        lab.trainingSet(family, count, { frequencies }),
        short.training(count),
      );
      return beside(
        await testError(lab, family, short.tests, { model }),
        paper.SAMPLES[family][count][i],
      );
    })),
  }));
}

const rotations = (lab, { samples, short }) =>
  inTurn([0, 1, 2, 3], async (turns) => {
    const data = turnedDataset(lab, lab.trainingSet('triangles-5', samples), turns);
    const model = lab.model(data, { ...short.training(samples), augment: false });
    const error = await lab.error(
      turnedDataset(lab, lab.testSet('triangles-5', short.tests), turns),
      { model },
    );
    return { rotation: `${90 * turns}°`, error: beside(error, paper.ROTATIONS[turns]) };
  });

const sizes = (lab, { sizeSamples, sizeTests, short }) =>
  inTurn(Object.entries(paper.SIZES), async ([size, theirs]) => {
    const family = 'shepp-logan';
    const model = lab.model(
      lab.trainingSet(family, sizeSamples, { size }),
      short.training(sizeSamples),
    );
    const data = lab.testSet(family, sizeTests, { size });
    const native = await nativeError(lab, data, model, { family, seed: TEST_SEED, size: 480 });
    return {
      size,
      parameters: `${await parameterCount(lab, model)} (${theirs.parameters.toLocaleString('en')})`,
      error: beside(await lab.error(data, { model }), theirs.error),
      'error at size 480': beside(native, theirs.native),
    };
  });

export const ALL_MEDIA = [...OWN_FAMILIES, 'triangles', 'mixed'];

/** A shipped model's error, or with `fbp` back-projection's. */
export function robustnessError(lab, budget, name, family, noise) {
  const method = name === 'fbp' ? { method: name } : { model: shippedModel(lab, budget, name) };
  return testError(lab, family, budget.robustnessTests, { ...method, noise });
}

const otherFamilies = (lab, budget) =>
  inTurn(ALL_MEDIA, async (family) => ({
    'media \\ model': family,
    ...(await cells([...SHIPPED, 'fbp'], async (name) =>
      percent(await robustnessError(lab, budget, name, family)),
    )),
  }));

const noise = (lab, budget) =>
  inTurn(ALL_MEDIA, async (family) => {
    const errors = async (name) => {
      const error = async (level) =>
        percent(await robustnessError(lab, budget, name, family, level));
      return (await inTurn([undefined, 0.01, 0.1], error)).join(' / ');
    };
    return {
      media: family,
      'its own model': SHIPPED.includes(family) ? await errors(family) : '',
      general: await errors('general'),
      fbp: await errors('fbp'),
    };
  });

const refinement = (lab, budget) =>
  inTurn(budget.refinements, async ([name, family]) => {
    const [data, model] = [
      lab.testSet(family, budget.refinementTests),
      shippedModel(lab, budget, name),
    ];
    return {
      model: name,
      media: family,
      network: percent(await lab.error(data, { model })),
      refined: percent(await lab.error(data, { model, refine: true })),
    };
  });

export const STUDIES = {
  cascades,
  general,
  textured,
  pictures,
  uncompressed: networks('uncompressed'),
  compressed: networks('compressed'),
  classical,
  rigs,
  'any-rig': anyRig,
  'other-families': otherFamilies,
  noise,
  refinement,
  presets,
  recipes,
  'large-set': largeSet,
  samples: samplesAndFrequencies,
  rotations,
  sizes,
  tuning,
  diagnosis,
};
