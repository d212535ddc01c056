// `universal` beside full-waveform inversion, on rigs and objects that its training did not draw.
import { createPredictor, reconstruct, relativeError } from 'equiscatter';
import { openMedia } from 'equiscatter/node';
import { toMaps } from '../src/core/maps.js';
import { createRandom } from '../src/core/random.js';
import { toProblem } from '../src/inverse/problem.js';
import { resample } from '../src/numerics/resample.js';
import { mean, median } from '../src/numerics/vectors.js';
import { NO_FLAWS } from '../src/training/universal/flaws.js';
import { KINDS } from '../src/training/universal/kinds.js';
import { drawScene } from '../src/training/universal/scenes.js';
import { readModel, shippedModel } from './models.js';
import { drawPlainScene } from './plain-scenes.js';
import { inTurn, percent } from './table.js';
import { pictureFolder } from './textured.js';

/** They take turns. Training has met sizes from 40 to 96. */
const SIZES = [40, 48, 56, 64, 72, 80, 44, 60, 100, 128];
const PICTURES = ['mri', 'micrographs', 'photographs'];

const sceneOf =
  (kind, flaws = {}) =>
  (random, size) =>
    drawScene(random, { kind, size, flaws: { ...NO_FLAWS, ...flaws }, finerGrid: true });

/** The pictures take turns as the object. */
async function pictureScene(lab, index, ...given) {
  const images = [];
  for (const folder of PICTURES.map((kind) => pictureFolder(lab, kind))) {
    await folder.ensure();
    const media = await openMedia(folder.path, { contrast: 1 });
    for (let i = 0; i < media.count; i++) images.push(media.read(i).eta);
    media.close();
  }
  const picture = index % images.length;
  const kind = { objects: [(size) => resample(images[picture], size), 1] };
  return { ...(await sceneOf(kind)(...given)), picture };
}

/** Each is [name, how many scenes, a way to draw one]. */
const rowsOf = (lab, { rigs, ofEachKind }) => [
  ['all kinds', rigs, sceneOf(KINDS.plain)],
  [
    'gains off by 3%, positions by λ/50',
    rigs,
    sceneOf(KINDS.plain, { gain: 0.03, position: 1 / 50 }),
  ],
  ['plain scenes', rigs, drawPlainScene],
  ['real pictures', ofEachKind, (random, size, index) => pictureScene(lab, index, random, size)],
  ...Object.entries(KINDS)
    .filter(([name]) => name !== 'plain' && name !== 'textured')
    .map(([name, kind]) => [name, ofEachKind, sceneOf(kind)]),
];

const rounded = (value) => +value.toPrecision(4);

/** The share of the object's nodes, or of the change's, at which the maps `names` lie within the `bar`. */
function shareInside({ medium: truth, measurement: { known } }, medium, names, bar) {
  const [ours, theirs] = [medium, truth].map((one) => toMaps(one, names));
  const nodes = [...bar.keys()].filter((node) => truth.eta[node] !== (known?.eta[node] ?? 0));
  const errorAt = (node) =>
    Math.hypot(...names.map((_, k) => ours[k * bar.length + node] - theirs[k * bar.length + node]));
  return rounded(mean(nodes.map((node) => Number(errorAt(node) <= bar[node]))));
}

async function invert(scene, method) {
  const before = process.cpuUsage();
  const options = { ...scene.options, ...method, trust: false, onWarning() {} };
  const answer = await reconstruct(scene.measurement, options);
  const { user, system } = process.cpuUsage(before);
  const error = rounded(relativeError(answer.medium, scene.medium));
  return { answer, error, seconds: rounded((user + system) / 1e6) };
}

function summary(scene, { answer, ...figures }, { errorBar, errorBars = {} } = answer) {
  const inside = (names, bar) => shareInside(scene, answer.medium, names, bar);
  const others = ['etaImag', 'density'].filter((name) => errorBars[name]);
  return {
    ...figures,
    coverage: inside(['eta', 'etaImag'], errorBar),
    others: others.map((name) => inside([name], errorBars[name])),
  };
}

async function compare(scene, model) {
  const [fwi, learnt] = [await invert(scene, { method: 'fwi' }), await invert(scene, { model })];
  const { medium, attempts } = fwi.answer;
  const { misfit } = attempts.find(({ chosen }) => chosen);
  const predictor = await createPredictor(model);
  const bars = await predictor.assess(toProblem(scene.measurement, scene.options), {
    medium,
    misfit,
  });
  predictor.dispose();
  return {
    fwi: summary(scene, fwi, bars),
    learnt: { ...summary(scene, learnt), method: learnt.answer.method },
    picture: scene.picture,
  };
}

function lowestPicture(all) {
  const pictures = new Set(all.flatMap(({ picture }) => picture ?? []));
  const coverages = [...pictures].map((one) =>
    mean(all.filter(({ picture }) => picture === one).map(({ learnt }) => learnt.coverage)),
  );
  return pictures.size > 0 ? `; lowest picture ${percent(Math.min(...coverages), 0)}` : '';
}

export const anyRig = (lab, budget) =>
  inTurn(rowsOf(lab, budget.universal), async ([name, count, draw]) => {
    const model = shippedModel(lab, budget, 'universal');
    const all = await inTurn([...Array(count).keys()], (index) =>
      lab.figure(`${model.name} on rig ${index}, ${name}`, [model], async () => {
        const scene = await draw(
          createRandom('test rig', index),
          SIZES[index % SIZES.length],
          index,
        );
        return compare(scene, await readModel(model));
      }),
    );
    if (!all.every(Boolean)) return { scenes: name };
    const ratios = (part) => all.map(({ fwi, learnt }) => learnt[part] / fwi[part]);
    const share = (values) => (values.length > 0 ? percent(mean(values), 0) : '');
    return {
      scenes: name,
      count,
      'error ratio: median': median(ratios('error')).toFixed(2),
      worst: Math.max(...ratios('error')).toFixed(2),
      'left to FWI': all.filter(({ learnt }) => learnt.method === 'fwi').length,
      'inside the bar': share(all.map(({ learnt }) => learnt.coverage)) + lowestPicture(all),
      'loss and density': share(all.flatMap(({ learnt }) => learnt.others)),
      'FWI inside its bar': share(all.map(({ fwi }) => fwi.coverage)),
      'time ratio': median(ratios('seconds')).toFixed(2),
    };
  });
