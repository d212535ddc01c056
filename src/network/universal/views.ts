// The network errs differently on a picture that is turned or mirrored. So each stage sees it another way up,
// and mends what the last one did wrong.
import { ALL_SYMMETRIES, inverseOf, transformImage, transformImages } from '../../core/symmetry.js';
import { FEATURE_COUNT, type UniversalInput, writeFeatures } from './features.js';
import { Gates } from './gates.js';
import { PLAIN_OUTPUTS } from './settings.js';

/** From a stage's features, [y, x, feature], to its output, [y, x, output]. */
export type StageNetwork = (image: Float32Array, size: number) => Promise<Float32Array>;

/** Of `ALL_SYMMETRIES`. Neighbours differ much. */
const ORDER = [0, 2, 5, 7, 1, 3, 4, 6];
/** No stage mends the last, so it takes a mean. */
const LAST_VIEWS = 4;

/** What a stage adds to the answer, [channel, y, x], and its error bar, [y, x]. */
export async function proposal(
  network: StageNetwork,
  input: UniversalInput,
  stage: number,
  isLast: boolean,
): Promise<{ correction: Float32Array; errorBar: Float32Array }> {
  const { size, x } = input;
  const nodes = size * size;
  const image = new Float32Array(nodes * FEATURE_COUNT);
  const mean = new Float32Array(PLAIN_OUTPUTS * nodes);
  const views = isLast ? LAST_VIEWS : 1;
  let scale = 0;
  for (let view = 0; view < views; view++) {
    const symmetry = ALL_SYMMETRIES[ORDER[(stage + view) % ORDER.length]];
    const turned = transformImages(input, size, symmetry);
    scale = writeFeatures(turned, image);
    const output = new Gates(turned, scale).apply(await network(image, size));
    const planes = new Float32Array(output.length);
    for (let node = 0; node < nodes; node++)
      for (let k = 0; k < PLAIN_OUTPUTS; k++)
        planes[k * nodes + node] = output[node * PLAIN_OUTPUTS + k];
    const upright = transformImage(planes, size, inverseOf(symmetry));
    for (let i = 0; i < mean.length; i++) mean[i] += upright[i] / views;
  }
  return {
    correction: mean.slice(0, x.length).map((value) => scale * value),
    errorBar: mean.slice(-nodes).map((value) => scale * Math.exp(value)),
  };
}
