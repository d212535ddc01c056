// A two-dimensional butterfly from the data to an image, with free real weights.
//
// The state at level l is [4^l patches of the data · 4^(L − l) patches of the image, batch, channels].
// Each step merges four patches of the data and splits one of the image. No weights are shared
// between positions, so the switch's permutation is only a change of names.
import { switchLevel } from '../../butterfly/tree.js';
import type { Forward, Parameter } from '../architecture.js';
import { uniform, zeros } from '../initializers.js';
import { createMatMul } from '../ops/matrix-product.js';
import * as tf from '../tf.js';
import type { Problem } from '../types.js';
import { fromPatches, swapInner, toPatches } from './quadtree.js';

export interface WideBandSettings {
  levels: number;
  /** Each frequency adds this many complex channels. */
  rank: number;
  resnetDepth: number;
}

type Config = Problem & { preset?: 'paper'; settings: WideBandSettings };

/** Each octave below the highest frequency is smooth over patches twice as wide, so joins a level later. */
export function entryLevels(frequencies: number[], levels: number): number[] {
  const highest = Math.max(...frequencies);
  return frequencies.map((frequency) =>
    Math.max(switchLevel(levels), levels - Math.round(Math.log2(highest / frequency))),
  );
}

/** The levels from the leaves to the root, and what happens on reaching each. */
function describeLevels({ frequencies, settings: { levels, rank, resnetDepth } }: Config) {
  const entries = entryLevels(frequencies, levels);
  const middle = switchLevel(levels);
  return Array.from({ length: levels + 1 }, (_, i) => {
    const level = levels - i;
    return {
      level,
      joining: entries.flatMap((entry, f) => (entry === level ? [f] : [])),
      channels: 2 * rank * entries.filter((entry) => entry >= level).length,
      residuals: Array.from(
        { length: level === middle ? resnetDepth : 0 },
        (_, depth) => `resnet${depth}`,
      ),
      /** The factor that leads on to the next level, or to the image. */
      factor: level === 0 ? 'U' : `${level > middle ? 'H' : 'G'}${level}`,
    };
  });
}

/** Adam moves every weight equally far, so a block with more inputs than this gets a lower rate. */
const FULL_RATE_INPUTS = 16;

export function wideBandParameters(config: Config): Parameter[] {
  const { levels, rank } = config.settings;
  const positions = 4 ** levels;
  function blocks(
    name: string,
    count: number,
    inputs: number,
    outputs: number,
    gain = 1,
  ): Parameter {
    const shape = [count, inputs, outputs];
    if (config.preset === 'paper') return uniform(name, shape, 2 / (inputs + outputs));
    return {
      ...uniform(name, shape, gain / inputs),
      rate: Math.min(1, Math.sqrt(FULL_RATE_INPUTS / inputs)),
    };
  }
  return describeLevels(config).flatMap(({ level, joining, channels, residuals, factor }) => [
    ...joining.map((f) =>
      blocks(`V/${f}`, 4 ** level, 2 * (config.angles / 2 ** level) ** 2, 2 * rank),
    ),
    ...residuals.flatMap((name) => [
      blocks(`${name}/inner`, positions, channels, channels),
      zeros(`${name}/bias`, [positions, 1, channels]),
      blocks(`${name}/outer`, positions, channels, channels, 0.01),
    ]),
    level > 0
      ? blocks(factor, positions / 4, 4 * channels, 4 * channels)
      : blocks(factor, positions, channels, config.size ** 2 / positions),
  ]);
}

/** Scaled data → an image [batch, y, x, 1]. */
export async function createWideBandButterfly(config: Config): Promise<Forward> {
  const { size, angles, frequencies } = config;
  const { levels } = config.settings;
  const positions = 4 ** levels;
  const matMul = await createMatMul();

  /** One frequency's V layer. All patches of the image get the same summary of a patch of data. */
  function summarise(planes: tf.Tensor, weights: tf.Tensor, level: number): tf.Tensor {
    const [batch, count] = [planes.shape[0], 4 ** level];
    const patches = swapInner(toPatches(tf.reshape(planes, [-1, angles, angles]), level), [
      1,
      2 * batch,
      count,
      -1,
    ]);
    const summary = matMul(tf.reshape(patches, [count, batch, -1]), weights);
    const copies = tf.add(tf.reshape(summary, [count, 1, -1]), tf.zeros([positions / count, 1]));
    return tf.reshape(copies, [positions, batch, -1]);
  }

  function mergeAndSplit(x: tf.Tensor, weights: tf.Tensor, level: number): tf.Tensor {
    const [, batch, channels] = x.shape;
    const merged = swapInner(x, [4 ** (level - 1), 4, -1, channels]);
    const product = matMul(tf.reshape(merged, [positions / 4, batch, -1]), weights);
    return tf.reshape(swapInner(product, [-1, batch, 4, channels]), x.shape);
  }

  const described = describeLevels(config);
  return (data, weights) => {
    const [batch] = data.shape;
    const planes = tf.split(data, frequencies.length, 1);
    let state: tf.Tensor[] = [];
    for (const { level, joining, residuals, factor } of described) {
      const parts = [
        ...state,
        ...joining.map((f) => summarise(planes[f], weights[`V/${f}`], level)),
      ];
      let x = parts.length > 1 ? tf.concat(parts, 2) : parts[0];
      for (const name of residuals) {
        const hidden = tf.relu(
          tf.add(matMul(x, weights[`${name}/inner`]), weights[`${name}/bias`]),
        );
        x = tf.add(x, matMul(hidden, weights[`${name}/outer`]));
      }
      state = [level > 0 ? mergeAndSplit(x, weights[factor], level) : matMul(x, weights[factor])];
    }
    const leaf = size / 2 ** levels;
    const leaves = tf.reshape(tf.transpose(state[0], [1, 0, 2]), [-1, leaf, leaf]);
    return tf.reshape(fromPatches(leaves, levels), [batch, size, size, 1]);
  };
}
