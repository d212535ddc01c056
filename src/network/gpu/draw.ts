// Runs our shaders as tfjs custom programs. Extents are uniforms, so one shader serves every size.
import { chunks, elementCount } from '../../core/arrays.js';
import { padToLanes } from '../../wasm/kernel.js';
import type { MathBackendWebGL } from '../generated/tfjs-webgl.js';
import * as tf from '../tf.js';

/** A flat array of vec4 on the GPU. Only our shaders can read it. */
export type Texels = tf.Tensor & { readonly texels: unique symbol };

export interface Shader {
  /** The output's axes and their extents, slowest first. `code` sees each index under its name. */
  over: Record<string, number>;
  /** `name(i)` is texel i, and `scalar(name, i)` is float i. */
  inputs: Record<string, Texels>;
  /** Integers that `code` sees by name. */
  sizes?: Record<string, number | boolean>;
  /** GLSL functions for `code`. */
  functions?: string;
  /** The body of a function that returns one entry of the output. */
  code: string;
}

/** Every WebGL 2 device allows rows of 2^11 texels, and a power of two spares each fetch a division. */
const ROW_BITS = 11;
const ROW = 2 ** ROW_BITS;
/** WebGL 2 promises 16. */
const MOST_TEXTURES = 15;

/** tfjs's packing scheme that lets the caller choose the texture's shape. */
const DENSE = 0;

const COMMON = `
  #define scalar(array, i) array((i) >> 2)[(i) & 3]
  vec2 times(vec2 w, vec2 z) { return w.x * z + w.y * vec2(-z.y, z.x); }
  vec4 times(vec2 w, vec4 z) { return w.x * z + w.y * vec4(-z.y, z.x, -z.w, z.z); }
  vec2 conjugate(vec2 z) { return vec2(z.x, -z.y); }`;

const gpu = (): MathBackendWebGL => tf.backend() as MathBackendWebGL;

/** `source` defines `entry(int)`, and may use `integers` as `P`. */
function run(
  source: string,
  inputs: tf.Tensor[],
  integers: number[],
  { count, packed, packedInputs }: { count: number; packed: boolean; packedInputs: boolean },
): tf.Tensor {
  // Some GPUs misread a texture of a single row.
  const rows = Math.max(2, Math.ceil(count / ROW));
  // A small tensor would otherwise arrive as a uniform.
  if (!packedInputs) for (const { dataId } of inputs) gpu().uploadToGPU(dataId);
  const program = {
    variableNames: inputs.map((_, k) => `T${k}`),
    // tfjs packs a matrix by blocks of 2 × 2, so this is a texture of `rows` by ROW.
    outputShape: packed ? [2 * rows, 2 * ROW] : [count],
    packedInputs,
    packedOutput: packed,
    outPackingScheme: packed ? DENSE : undefined,
    enableShapeUniforms: true,
    customUniforms: [{ name: 'P', type: 'int' as const, arrayIndex: integers.length + 1 }],
    userCode: `${source}
      void main() {
        int i = int(gl_FragCoord.y) * ${packed ? ROW : 'outTexShape[1]'} + int(gl_FragCoord.x);
        setOutput(i < P[${integers.length}] ? entry(i) : ${packed ? 'vec4(0)' : '0.0'});
      }`,
  };
  const uniforms = [[...integers, count]];
  const output = gpu().runWebGLProgram(program, inputs, 'float32', uniforms, true, [rows, ROW]);
  return tf.engine().makeTensorFromTensorInfo(output);
}

function draw({ over, inputs, sizes = {}, functions = '', code }: Shader, packed: boolean) {
  const [axes, extents] = [Object.keys(over), Object.values(over)];
  const defines = Object.keys(sizes).map((name, k) => `#define ${name} P[${axes.length + k}]`);
  const readers = Object.keys(inputs).map(
    (name, k) =>
      `vec4 ${name}(int i) { return texelFetch(T${k}, ivec2(i & ${ROW - 1}, i >> ${ROW_BITS}), 0); }`,
  );
  const indices = axes.map((name, k) => `int ${name} = rest % P[${k}]; rest /= P[${k}];`).reverse();
  const source = [
    COMMON,
    ...defines,
    ...readers,
    functions,
    `${packed ? 'vec4' : 'float'} entry(int rest) {`,
    ...indices,
    code,
    '}',
  ].join('\n');
  const integers = [...extents, ...Object.values(sizes).map(Number)];
  const count = elementCount(extents);
  return run(source, Object.values(inputs), integers, { count, packed, packedInputs: true });
}

/** `code` returns a vec4. */
export const drawTexels = (shader: Shader): Texels => draw(shader, true) as Texels;

/** `code` returns a float. The tensor has the shape of `over`, unless given another. */
export function drawTensor(shader: Shader, shape = Object.values(shader.over)): tf.Tensor {
  const flat = draw(shader, false);
  const tensor = tf.reshape(flat, shape);
  flat.dispose();
  return tensor;
}

/** Where each array starts once they are joined, and then where the last ends. Each starts a texel. */
export function joinedOffsets(lengths: number[]): number[] {
  let end = 0;
  return [0, ...lengths.map((length) => (end += padToLanes(length)))];
}

function joinAs(tensors: tf.Tensor[], packed: boolean): tf.Tensor {
  if (tensors.length > MOST_TEXTURES)
    return tf.tidy(() => joinAs(chunks(tensors, MOST_TEXTURES).map(join), packed));
  const offsets = joinedOffsets(tensors.map(({ size }) => size));
  const branches = tensors.map(
    (_, k) => `if (i >= P[${2 * k}]) {
      i -= P[${2 * k}];
      return i < P[${2 * k + 1}] ? valueOf(T${k}, i + offsetT${k}) : 0.0;
    }`,
  );
  const source = `
    float valueOf(highp sampler2D values, int i) {
      int width = textureSize(values, 0).x;
      return texelFetch(values, ivec2(i % width, i / width), 0).r;
    }
    float joined(int i) { ${branches.reverse().join('\n')} return 0.0; }
    ${
      packed
        ? 'vec4 entry(int i) { return vec4(joined(4 * i), joined(4 * i + 1), joined(4 * i + 2), joined(4 * i + 3)); }'
        : 'float entry(int i) { return joined(i); }'
    }`;
  const integers = tensors.flatMap(({ size }, k) => [offsets[k], size]);
  const count = offsets[tensors.length] / (packed ? 4 : 1);
  return run(source, tensors, integers, { count, packed, packedInputs: false });
}

/** One flat tensor, laid out by `joinedOffsets`. */
export const join = (tensors: tf.Tensor[]): tf.Tensor => joinAs(tensors, false);

/** The same for our shaders to read. */
export const toTexels = (...tensors: tf.Tensor[]): Texels => joinAs(tensors, true) as Texels;

/** A part of a flat tensor. It shares the texture, so it takes no draw. */
export const viewOf = (flat: tf.Tensor, offset: number, shape: number[]): tf.Tensor =>
  tf.reshape(tf.slice(flat, offset, elementCount(shape)), shape);
