// Decides the shapes of tfjs's textures, and which of the free ones are kept for reuse.
import { elementCount } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import type { MathBackendWebGL } from '../generated/tfjs-webgl.js';
import * as tf from '../tf.js';

/** Beyond this, textures that earlier work left are deleted. A training step is split to stay below it. */
const MOST_BYTES = 480e6;

/** tfjs's usage of a texture that values arrive in, four to a texel. */
const UPLOAD = 1;

type Manager = ReturnType<MathBackendWebGL['getTextureManager']>;
type Texture = ReturnType<Manager['acquireTexture']>;
type Kind = Parameters<Manager['acquireTexture']>;

/** The textures that the present work has used. */
let used = new Map<Texture, { bytes: number; texels: number }>();

const longestSide = (): number => tf.env().getNumber('WEBGL_MAX_TEXTURE_SIZE');

/** From here on, the textures that are free now may be deleted to make room. */
export function beginWork(): void {
  used = new Map();
}

/** Runs `trial`, and tells how many times its size would fit the pool and the largest texture. */
export function timesThatFit(trial: () => void): number {
  beginWork();
  trial();
  let [total, largest] = [0, 0];
  for (const { bytes, texels } of used.values())
    [total, largest] = [total + bytes, Math.max(largest, texels)];
  beginWork();
  return Math.max(1, Math.floor(Math.min(MOST_BYTES / total, longestSide() ** 2 / largest)));
}

/** In tfjs's units, in which a packed texel holds 2 × 2 values. */
function squareShape(shape: number[], packed: boolean): [number, number] {
  const side = packed ? 2 : 1;
  const texels = elementCount(
    shape.map((extent, axis) => (axis < shape.length - 2 ? extent : Math.ceil(extent / side))),
  );
  const width = Math.max(2, Math.ceil(Math.sqrt(texels)));
  return [side * Math.max(2, Math.ceil(texels / width)), side * width];
}

/**
 * tfjs's shaders find their place from an interpolated coordinate, which Mali GPUs get wrong along a long, narrow
 * texture (https://github.com/tensorflow/tfjs/issues/6775). tfjs's own flag for this leaves uploads narrow.
 */
export function keepTexturesSquare(backend: MathBackendWebGL): void {
  // With it, tfjs lets one stock shader serve tensors that lie differently in their textures, and gradients go wrong.
  tf.env().set('WEBGL_USE_SHAPES_UNIFORMS', false);
  const upload = backend.uploadToGPU.bind(backend);
  backend.uploadToGPU = (dataId) => {
    const data = backend.texData.get(dataId);
    if (elementCount(data.shape) > 1) data.texShape ??= squareShape(data.shape, !!data.isPacked);
    upload(dataId);
  };
}

function checkSize(width: number, height: number): void {
  const limit = longestSide();
  if (Math.max(width, height) <= limit) return;
  throw new InputError(
    'too-large',
    `The network needs a texture of ${width} × ${height}, and this GPU's limit is ${limit} × ${limit}. Use the backend wasm.`,
    { width, height, limit },
  );
}

/** Once tfjs's own pool is full, it keeps the stale textures and deletes each that the work is about to need again. */
export function poolTextures(backend: MathBackendWebGL): void {
  tf.env().set('WEBGL_DELETE_TEXTURE_THRESHOLD', 0);
  const manager = backend.getTextureManager();
  const create = manager.acquireTexture.bind(manager);
  const destroy = manager.releaseTexture.bind(manager);
  const kinds = new WeakMap<Texture, { kind: Kind; key: string; bytes: number }>();
  /** Oldest first. */
  const free: Texture[] = [];
  let held = 0;

  function makeRoom(): void {
    while (held > MOST_BYTES && free.length > 0 && !used.has(free[0])) {
      const texture = free.shift()!;
      const { kind, bytes } = kinds.get(texture)!;
      destroy(texture, ...kind);
      held -= bytes;
    }
  }

  function reuse(key: string): Texture | undefined {
    for (let i = free.length - 1; i >= 0; i--)
      if (kinds.get(free[i])!.key === key) return free.splice(i, 1)[0];
  }

  manager.acquireTexture = (...kind) => {
    const [shape, usage, packed] = kind;
    const side = packed || usage === UPLOAD ? 2 : 1;
    const [height, width] = shape.map((extent) => Math.ceil(extent / side));
    const bytes = 4 * side ** 2 * width * height;
    const key = `${shape} ${usage ?? 0} ${!!packed}`;
    let texture = reuse(key);
    if (!texture) {
      checkSize(width, height);
      texture = create(...kind);
      kinds.set(texture, { kind, key, bytes });
      held += bytes;
      makeRoom();
    }
    used.set(texture, { bytes, texels: width * height });
    return texture;
  };
  manager.releaseTexture = (texture) => void free.push(texture);
}
