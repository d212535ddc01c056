// Media at other rotations and resolutions than `generate` gives.
import { createMedium, relativeError, simulate } from 'equiscatter';
import { createDatasetWriter, createReconstructionWriter, openMedia } from 'equiscatter/node';
import { DEFAULT_SIZE, defaultFrequencies } from '../src/core/geometry.js';
import { drawMedium } from '../src/media/index.js';
import { cellAverages, fineSize } from '../src/media/off-grid.js';
import { transformImage } from '../src/core/symmetry.js';
import { TEST_SEED } from './lab.js';

const RING = { angles: DEFAULT_SIZE, frequencies: defaultFrequencies(DEFAULT_SIZE) };

/** Solves `objects` on their own grid, so that their data share none with a method, and stores their cell averages. */
export async function writeFineSet(path, objects, options = {}) {
  const { seed, size = DEFAULT_SIZE, acquisition = RING, noise } = options;
  const writer = await createDatasetWriter(path, { count: objects.count });
  for (let index = 0; index < objects.count; index++) {
    const object = objects.read(index);
    const measurement = await simulate(object, { ...acquisition, noise, seed, index });
    writer.append({ medium: cellAverages(object, size), measurement });
  }
  await writer.finish();
}

/**
 * Objects off the grid, solved on one three times as fine.
 * Any options need a `name`, which tells their file from the usual one.
 */
export function fineTestSet(lab, family, count, options = {}) {
  const { name, seed = TEST_SEED, size = DEFAULT_SIZE } = options;
  const read = (index) => drawMedium(family, fineSize(size), { seed, index, offGrid: true });
  const words = [family, count, name, 'fine.h5'].filter(Boolean);
  return lab.file(words.join('_'), [], (path) =>
    writeFineSet(path, { count, read }, { ...options, seed }),
  );
}

/** The dataset of the same media, turned anticlockwise and simulated afresh. */
export function turnedDataset(lab, data, quarterTurns) {
  if (quarterTurns === 0) return data;
  const name = `turned-${90 * quarterTurns}_${data.name}`;
  const turned = lab.file(`media_${name}`, [data], async (path) => {
    const media = await openMedia(data.path);
    const writer = await createReconstructionWriter(path, { count: media.count });
    for (let index = 0; index < media.count; index++) {
      const { size, eta } = media.read(index);
      writer.append({ size, eta: transformImage(eta, size, { flip: false, quarterTurns }) });
    }
    await writer.finish();
    media.close();
  });
  return lab.product(name, [{ ...data, ...turned }], ['simulate', turned.name]);
}

function enlarged({ size, eta }, target) {
  const values = Float32Array.from({ length: target ** 2 }, (_, pixel) => {
    const [y, x] = [Math.floor(pixel / target), pixel % target].map(
      (i) => (i * (size - 1)) / (target - 1),
    );
    const [row, column] = [y, x].map((position) => Math.min(Math.floor(position), size - 2));
    const along = (start) => eta[start] + (x - column) * (eta[start + 1] - eta[start]);
    const [below, above] = [row, row + 1].map((r) => along(r * size + column));
    return below + (y - row) * (above - below);
  });
  return { size: target, eta: values };
}

/** The error of bilinearly enlarged reconstructions against the same media drawn at `size`. */
export function nativeError(lab, data, model, { family, seed, size }) {
  const args = ['reconstruct', data.name, '--model', model.name, '--no-trust'];
  const answers = lab.product(`answers_${model.name}.h5`, [data, model], args);
  return lab.figure(`error at size ${size} of ${answers.name}`, [answers], async () => {
    const media = await openMedia(answers.path);
    let sum = 0;
    for (let index = 0; index < media.count; index++) {
      sum += relativeError(
        enlarged(media.read(index), size),
        createMedium(family, { size, seed, index }),
      );
    }
    media.close();
    return +(sum / media.count).toPrecision(5);
  });
}
