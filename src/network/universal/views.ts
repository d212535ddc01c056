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

export interface StageNetwork {
  features: number;
  /** From [y, x, feature] to [y, x, output]. */
  evaluate(image: Float32Array, size: number): Promise<Float32Array>;
}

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

/** What a stage adds to the answer, and its error bars, as a mean over `views`. Both are [channel, y, x]. */
export async function proposal(
  network: StageNetwork,
  input: UniversalInput,
  views: Symmetry[],
): Promise<{ correction: Float32Array; bars: Float32Array }> {
  const { size, x } = input;
  const nodes = size * size;
  const image = new Float32Array(nodes * network.features);
  const width = 2 * input.slots.length;
  const mean = new Float32Array(width * nodes);
  let scale = 0;
  for (const symmetry of views) {
    const turned = symmetry === UPRIGHT ? input : transformImages(input, size, symmetry);
    scale = writeFeatures(turned, image);
    const output = new Gates(turned, scale).apply(await network.evaluate(image, size));
    const planes = new Float32Array(output.length);
    for (let node = 0; node < nodes; node++)
      for (let k = 0; k < width; k++) planes[k * nodes + node] = output[node * width + k];
    const upright = transformImage(planes, size, inverseOf(symmetry));
    for (let i = 0; i < mean.length; i++) mean[i] += upright[i] / views.length;
  }
  return {
    correction: mean.slice(0, x.length).map((value) => scale * value),
    bars: mean.slice(x.length).map((value) => scale * Math.exp(value)),
  };
}
