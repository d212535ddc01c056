// A dense stack run layer by layer transforms every earlier channel again for each thin layer. Here
// neighbouring layers take the channels that they share in one wide convolution.
import type { FusedKernel } from '../ops/fused.js';
import { createFilterKernel } from './kernel.js';
import type { ConvolutionStep, FilterPlan } from './plan.js';

/** Entry [tap, row, column] of a part's kernel belongs to the layer that writes that column. */
interface Part extends ConvolutionStep {
  window: NonNullable<ConvolutionStep['window']>;
  /** Positions in the stack. */
  layers: number[];
}

function isDenseStack({ steps }: FilterPlan): boolean {
  const last = steps.length - 1;
  return (
    last > 0 &&
    steps.every(
      (step, i) => step.kind === 'convolve' && step.from === 0 && (step.to === 0) === i < last,
    )
  );
}

/** Every fourth layer starts a group with all channels so far; within it, pairs and then single layers add the rest. */
function regroup(stack: ConvolutionStep[]): Part[] {
  return stack.map((step, i) => {
    const span = i % 2 ? 1 : i % 4 ? 2 : 4;
    const layers = [...stack.keys()].slice(i, i + span);
    const firstInput = span === 4 ? 0 : stack[i - span].inputs;
    return {
      ...step,
      to: 0,
      inputs: step.inputs - firstInput,
      outputs: layers.reduce((sum, layer) => sum + stack[layer].outputs, 0),
      rectifyFrom: step.rectifyFrom - firstInput,
      window: { firstInput, firstOutput: step.inputs },
      layers,
    };
  });
}

async function createDenseStackKernel(plan: FilterPlan): Promise<FusedKernel<number>> {
  const stack = plan.steps as ConvolutionStep[];
  const parts = regroup(stack);
  const { inputs: hidden, outputs } = stack[stack.length - 1];
  const images = [{ size: plan.images[0].size, channels: hidden + outputs }];
  const kernel = await createFilterKernel({
    ...plan,
    images,
    steps: parts,
    firstOutputChannel: hidden,
  });
  const [weights, gradients] = [0, 1].map(() =>
    parts.flatMap(({ inputs, outputs }) =>
      [9 * inputs * outputs, outputs].map((length) => new Float32Array(length)),
    ),
  );

  /** Both lists hold a kernel and a bias for each layer or part. */
  function exchange(byLayer: Float32Array[], byPart: Float32Array[], toParts: boolean): void {
    const copy = (index: number, layer: number, from: number, to: number, isBias: number): void => {
      const whole = byLayer[2 * layer + isBias];
      const part = byPart[2 * index + isBias];
      for (let c = 0, count = stack[layer].outputs; c < count; c++) {
        if (toParts) part[to + c] = whole[from + c];
        else whole[from + c] = part[to + c];
      }
    };
    parts.forEach((part, index) => {
      for (const layer of part.layers) {
        const { inputs, outputs } = stack[layer];
        const column = inputs - part.window.firstOutput;
        if (part.window.firstInput === 0) copy(index, layer, 0, column, 1);
        for (let row = 0; row < 9 * part.inputs; row++) {
          const source =
            Math.floor(row / part.inputs) * inputs + part.window.firstInput + (row % part.inputs);
          copy(index, layer, source * outputs, row * part.outputs + column, 0);
        }
      }
    });
  }

  return {
    forward([image, ...byLayer], output) {
      exchange(byLayer, weights, true);
      return kernel.forward([image, ...weights], output);
    },
    backward([image, ...byLayer], outputGradient, [imageGradient, ...layerGradients], ticket) {
      exchange(byLayer, weights, true);
      kernel.backward([image, ...weights], outputGradient, [imageGradient, ...gradients], ticket);
      exchange(layerGradients, gradients, false);
    },
  };
}

/** The fastest kernel for a plan. createFilterKernel says what it takes and gives. */
export function createPlanKernel(plan: FilterPlan): Promise<FusedKernel<number>> {
  return isDenseStack(plan) ? createDenseStackKernel(plan) : createFilterKernel(plan);
}
