// The network errs differently on a picture that is turned or mirrored. So each stage sees it another way up,
// and mends what the last one did wrong.
import {
  ALL_SYMMETRIES,
  inverseOf,
  type Symmetry,
  transformImage,
  transformImages,
} from '../../core/symmetry.js';
import { type UniversalInput, writeFeatures } from './features.js';
import { Gates } from './gates.js';
import { PLAIN_OUTPUTS } from './settings.js';

/** From a stage's features, [y, x, feature], to its output, [y, x, output]. */
export type StageNetwork = (image: Float32Array, size: number) => Promise<Float32Array>;

/** Of `ALL_SYMMETRIES`. Neighbours differ much. */
const ORDER = [0, 2, 5, 7, 1, 3, 4, 6];
/** No stage mends the last, so it takes a mean. */
const LAST_VIEWS = 4;

export const [UPRIGHT] = ALL_SYMMETRIES;

export const viewsAt = (stage: number, stages: number): Symmetry[] =>
  Array.from(
    { length: stage === stages - 1 ? LAST_VIEWS : 1 },
    (_, view) => ALL_SYMMETRIES[ORDER[(stage + view) % ORDER.length]],
  );

/**
 * What a stage adds to the answer, [channel, y, x], and its error bar, [y, x], as a mean over `views`.
 * `image` is room for the features.
 */
export async function proposal(
  network: StageNetwork,
  input: UniversalInput,
  views: Symmetry[],
  image: Float32Array,
): Promise<{ correction: Float32Array; errorBar: Float32Array }> {
  const { size, x } = input;
  const nodes = size * size;
  const mean = new Float32Array(PLAIN_OUTPUTS * nodes);
  let scale = 0;
  for (const symmetry of views) {
    const turned = symmetry === UPRIGHT ? input : transformImages(input, size, symmetry);
    scale = writeFeatures(turned, image);
    const output = new Gates(turned, scale).apply(await network(image, size));
    const planes = new Float32Array(output.length);
    for (let node = 0; node < nodes; node++)
      for (let k = 0; k < PLAIN_OUTPUTS; k++)
        planes[k * nodes + node] = output[node * PLAIN_OUTPUTS + k];
    const upright = transformImage(planes, size, inverseOf(symmetry));
    for (let i = 0; i < mean.length; i++) mean[i] += upright[i] / views.length;
  }
  return {
    correction: mean.slice(0, x.length).map((value) => scale * value),
    errorBar: mean.slice(-nodes).map((value) => scale * Math.exp(value)),
  };
}
