// The parts of one stage of the cascade for every rig.
import assert from 'node:assert/strict';
import { createMedium, simulate } from 'equiscatter';
import { relativeDistance } from '../../src/core/metrics.js';
import { createRandom } from '../../src/core/random.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { LocalWorker } from '../../src/inverse/misfit/worker.js';
import { toProblem } from '../../src/inverse/problem.js';
import { changeOnGrid } from '../../src/measurement/known.js';
import { barsOfFinished } from '../../src/network/universal/finished.js';
import { featureCount } from '../../src/network/universal/features.js';
import { Gates } from '../../src/network/universal/gates.js';
import { AnyRigPhysics } from '../../src/network/universal/physics.js';
import { FORMAT_3, GATES, OUTPUTS } from '../../src/network/universal/settings.js';
import { createSought } from '../../src/network/universal/sought.js';
import { bestFactor } from '../../src/network/universal/strength.js';
import { studyData } from '../../src/network/universal/traits.js';
import { proposal, viewsAt } from '../../src/network/universal/views.js';
import { combined, dot, typicalMagnitude } from '../../src/numerics/vectors.js';
import { stageLoss } from '../../src/training/cascade/loss.js';
import { assertClose } from '../support/numerics.js';

const FEATURES = featureCount({ filter: { outputs: OUTPUTS } });
const random = createRandom('a stage');
const noise = (length) => Float32Array.from({ length }, () => random.normal());
const ringOf = (count, more) => ({
  frequencies: [1, 2],
  rig: {
    sources: { kind: 'line', count, radius: 1.5 },
    receivers: 'sources',
    domain: { side: 1 },
    ...more,
  },
});

describe("a stage's ready corrections", () => {
  function inputOf(slots) {
    const [x, change, moved, undecided] = [0, 1, 2, 3].map(() => noise(25 * slots.length));
    const [room, dimness, focus, unseen] = [0, 1, 2, 3].map(() => noise(25).map(Math.abs));
    const images = { x, change, moved, undecided, room, dimness, focus, unseen };
    const fit = { misfit: 0.1, firstMisfit: 0.1, left: [0, 0, 0, 0], looseness: 1 };
    const traits = { sampling: 9, redundancy: 9, dipoles: false, phaseless: false, beside: false };
    return {
      ...images,
      ...fit,
      ...traits,
      size: 5,
      slots,
      strength: 1,
      steps: noise(4 * x.length),
    };
  }

  it('are gated by a map whose adjoint is exact, for every material and both formats', () => {
    const inputs = [[0], [0, 1], [0, 2], [0, 1, 3], [0, 1, 2, 3]].map(inputOf);
    for (const input of [...inputs, { ...inputs[1], finished: true }])
      for (const outputs of [OUTPUTS, FORMAT_3.outputs]) {
        const [gates, output] = [new Gates(input, 0.7), noise(25 * outputs)];
        const result = gates.apply(output);
        const [ofResult, gradient] = [noise(result.length), new Float32Array(output.length)];
        gates.adjoint(ofResult, gradient);
        assertClose([dot(gradient, output)], [dot(ofResult, result)], 1e-5);
      }
  });

  it('come back upright from whichever way a stage sees the picture', async () => {
    const [input, seen] = [inputOf([0]), new Set()];
    async function takesLastStep(image) {
      seen.add(String(image.subarray(0, 2 * FEATURES)));
      return new Float32Array(25 * OUTPUTS).map((_, i) => Number(i % OUTPUTS === GATES - 1));
    }
    const network = { features: FEATURES, evaluate: takesLastStep };
    for (let stage = 0; stage < 8; stage++) {
      const { correction } = await proposal(network, input, viewsAt(stage, 8));
      assertClose(
        correction,
        input.steps.slice(75).map((value) => -value),
        1e-6,
      );
    }
    assert.equal(seen.size, 8);
  });

  it('have a loss that teaches each bar its own map', () => {
    const [x, truth, output] = [noise(3 * 25), noise(3 * 25), noise(6 * 25)];
    const target = { x, truth, scale: 0.5, nodes: 25, parts: 2 };
    const gradient = new Float32Array(output.length);
    stageLoss(target, output, gradient);
    for (let node = 0; node < 25; node++) {
      const [re, im, density] = [0, 1, 2].map(
        (k) => (x[25 * k + node] - truth[25 * k + node]) / 0.5 + output[6 * node + k],
      );
      [Math.hypot(re, im), Math.abs(im), Math.abs(density)].forEach((error, k) => {
        const at = 6 * node + 3 + k;
        assert.equal(gradient[at] < 0, error > Math.exp(output[at]));
      });
    }
  });

  it('have a loss that asks the bar, and not the correction, to cover an unknown scale', () => {
    const truth = noise(25);
    const lossAt = (factor, scaleFree) => {
      const target = { x: truth.map((value) => factor * value), truth, scale: 1, nodes: 25 };
      const gradient = new Float32Array(50);
      const exactBars = gradient.map((_, i) =>
        i % 2 ? Math.log(Math.hypot((factor - 1) * truth[i >> 1], 1e-3)) : 0,
      );
      return stageLoss({ ...target, scaleFree }, exactBars, gradient);
    };
    assert.ok(lossAt(3, true) < 0.05 && lossAt(-2, true) < 0.05 && lossAt(3, false) > 5);
  });
});

describe('the best factor for an object of unknown scale', () => {
  it('is the vertex of a parabola, of either sign, and is never worse than 1', async () => {
    for (const vertex of [1.02, 0.3, -2])
      assertClose([await bestFactor(async (factor) => 4 + (factor - vertex) ** 2)], [vertex], 1e-9);
    const narrowValley = async (factor) => (factor === 1 ? 0 : factor);
    assert.equal(await bestFactor(narrowValley), 1);
  });
});

describe("a stage's steps", () => {
  const [size, nodes] = [32, 32 * 32];
  const truth = createMedium('smooth', { size, seed: 3 });
  const bump = (x0, y0, width) =>
    new Float32Array(nodes).map(
      (_, i) => 0.02 * Math.exp(-(((i % size) - x0) ** 2 + ((i >> 5) - y0) ** 2) / width ** 2),
    );
  const everywhere = bump(0, 0, Infinity);

  async function withPhysics(measurement, like, use) {
    const worker = new LocalWorker();
    const sought = createSought(measurement, like, {});
    const { work, traits } = studyData(await changeOnGrid(measurement, size), size, sought);
    const problem = { work, size, dimness: traits.dimness, strength: 0.2, extent: 'usual' };
    const physics = await AnyRigPhysics.create(problem, [], worker);
    return use(physics, sought.of(like)).finally(() => worker.dispose());
  }

  /** The feedback at the truth plus `error`. */
  const feedbackOn = (error, doubt, measurement, like = truth) =>
    withPhysics(measurement, like, async (physics, x) => {
      const medium = x.map((value, i) => value + error[i % nodes]);
      const { steps, left, misfit } = await physics.feedback(medium, doubt);
      const stepAt = (step) => steps.subarray(step * x.length, (step + 1) * x.length);
      const after = (await physics.fit(combined(medium, -1, stepAt(0)))).misfit;
      const toHalf = await physics.stepTo(misfit / 2, medium, await physics.fit(medium), doubt);
      const half = (await physics.fit(combined(medium, -1, toHalf))).misfit;
      return { stepAt, left, misfit, after, half };
    });

  it('find an error that the rig resolves, and say how much misfit they leave', async () => {
    const error = bump(12, 18, 4);
    const data = await simulate(truth, ringOf(16));
    const { stepAt, left, misfit, after, half } = await feedbackOn(error, everywhere, data);
    assertClose(stepAt(1), error, 0.08);
    assertClose([left[0]], [(after / misfit) ** 2], 0.025);
    assertClose([half], [misfit / 2], 0.03);
  });

  it('find finer detail than the rig resolves, where they are told to look', async () => {
    const error = bump(20, 11, 1.3);
    const data = await simulate(truth, ringOf(8));
    const { stepAt } = await feedbackOn(error, error.map(Math.sqrt), data);
    assert.ok(relativeDistance(stepAt(1), error) > 0.6);
    assertClose(stepAt(3), error, 0.35);
  });

  const line = { kind: 'sinogram', count: 16, pitch: 0.15, distance: 0.3 };
  const scaledBy = (factor) => (one) => ({ ...one, data: one.data.map((value) => factor * value) });
  const others = {
    'TE waves': { rig: { polarization: 'TE' } },
    magnitudes: { conditions: { phaseless: true } },
    'an unknown source': { conditions: { calibrate: 'source' }, record: scaledBy(7) },
    'unknown gains': { conditions: { calibrate: 'antennas' }, record: scaledBy(-0.2) },
    'unknown gains on total fields': { conditions: { calibrate: 'antennas', fromTotal: true } },
    'a sinogram': { rig: { sources: { kind: 'plane', count: 12 }, receivers: line } },
    'a density': { maps: { density: truth.eta.map((value) => 1 + value) } },
  };
  for (const [name, { rig, conditions, record = (one) => one, maps }] of Object.entries(others))
    it(`foretell the misfit that the solver finds after them, with ${name}`, async () => {
      const like = { ...truth, ...maps };
      const data = record({ ...(await simulate(like, ringOf(16, rig))), ...conditions });
      const { misfit, half } = await feedbackOn(bump(12, 18, 4), everywhere, data, like);
      assertClose([half], [misfit / 2], 0.05);
    });

  it('tell that an unknown source leaves the strength of a weak object open', async () => {
    async function loosenessAt(factor) {
      const like = { ...truth, eta: truth.eta.map((value) => factor * value) };
      const data = { ...(await simulate(like, ringOf(12))), calibrate: 'source' };
      return withPhysics(data, like, async (physics, x) => {
        await physics.feedback(x, everywhere);
        return physics.looseness(x);
      });
    }
    // Only the second order of scattering tells it.
    assertClose([await loosenessAt(0.1)], [5 * (await loosenessAt(0.5))], 0.03);
  });
});

describe('what a stage is told of a rig', () => {
  function unseenAtCentre(description) {
    const rig = resolveRig({ ...description, domain: { side: 1 } });
    const data = noise(3 * 2 * 24 * 24);
    const measurement = { rig, frequencies: [1, 2, 3], data };
    const law = { lawAt: () => ({ eta: [[1, 0]] }) };
    return studyData({ measurement, change: data }, 25, law).traits.unseen[12 * 25 + 12];
  }
  const row = (kind, x) => ({ kind, count: 24, from: [x, -0.6], to: [x, 0.6] });

  it('is that a ring sees the whole spectrum, and two boreholes under half of it', () => {
    assert.equal(unseenAtCentre(ringOf(24).rig), 0);
    const boreholes = unseenAtCentre({ sources: row('line', -0.6), receivers: row('point', 0.6) });
    assert.ok(boreholes > 0.6 && boreholes < 0.9, String(boreholes));
  });
});

describe("the bars of another method's large picture", () => {
  it('are put together from windows, each node in its place', async () => {
    const size = 401;
    const medium = { size, eta: noise(size ** 2).map((value) => value / 10) };
    const measurement = await simulate(createMedium('discs', { size: 16 }), ringOf(8));
    const sides = [];
    // Its bar is the exponential of the feature that is η itself.
    async function evaluate(image, side) {
      sides.push(side);
      return new Float32Array(side ** 2 * OUTPUTS).map(
        (_, i) => image[Math.floor(i / OUTPUTS) * FEATURES + 22],
      );
    }
    const network = { features: FEATURES, evaluate };
    const { errorBar } = await barsOfFinished(toProblem(measurement, {}), { medium }, network);
    const scale = 0.06 * typicalMagnitude(medium.eta);
    assertClose(
      errorBar.map((bar) => Math.log(bar / scale)),
      medium.eta,
      0.004,
    );
    assert.ok(sides.length === 9 && Math.max(...sides) <= 192);
  });
});
