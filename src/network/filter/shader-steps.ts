// The shaders of a filter's steps. An image is [batch, y, x, quad], where a quad is a texel of four channels.
import { drawTensor, drawTexels, type Texels } from '../gpu/draw.js';
import type { Tensor } from '../tf.js';
import type { ImageSpec } from './plan.js';

export const quadsOf = (channels: number): number => Math.ceil(channels / 4);

export interface Image extends ImageSpec {
  batch: number;
  texels: Texels;
}

/**
 * A convolution, or with a reach of 0 a mix. Its weights start at texel `start`, and are
 * [output quad, tap · input channel and then the bias]. Padding has zero weights.
 */
export interface Product {
  reach: number;
  inputs: number;
  outputs: number;
  /** The channel of the target image at which the outputs begin. */
  firstOutput: number;
  rectifyFrom: number;
  start: number;
}

type Extents = Record<'taps' | 'inputQuads' | 'firstQuad' | 'outputQuads' | 'rowLength', number>;

export function extentsOf({ reach, inputs, outputs, firstOutput }: Product): Extents {
  const [inputQuads, firstQuad, taps] = [quadsOf(inputs), firstOutput >> 2, (2 * reach + 1) ** 2];
  const outputQuads = quadsOf(firstOutput + outputs) - firstQuad;
  return { taps, inputQuads, firstQuad, outputQuads, rowLength: 4 * taps * inputQuads + 1 };
}

/** A weight's gradient is summed by bands of about this many pixels, so that many threads share the sum. */
const BAND_PIXELS = 320;

const axesOf = ({ batch, size, channels }: Omit<Image, 'texels'>) => ({
  b: batch,
  y: size,
  x: size,
  quad: quadsOf(channels),
});

const sizesOf = (product: Product, from: ImageSpec, to: ImageSpec) => ({
  ...product,
  ...extentsOf(product),
  size: from.size,
  fromQuads: quadsOf(from.channels),
  toQuads: quadsOf(to.channels),
});

const PRODUCT_FUNCTIONS = `
  int pixelAt(int b, int y, int x) { return (b * size + y) * size + x; }
  bool outside(int y, int x) { return min(y, x) < 0 || max(y, x) >= size; }
  vec4 passes(vec4 values, int quad) {
    return max(vec4(greaterThan(values, vec4(0))), vec4(lessThan(4 * quad + ivec4(0, 1, 2, 3), ivec4(rectifyFrom))));
  }
  mat4 blockAt(int i) { return mat4(weights(i), weights(i + 1), weights(i + 2), weights(i + 3)); }`;

/** `base` plus the product of `from`, shaped like `to`. */
export function multiply(
  product: Product,
  weights: Texels,
  from: Image,
  to: ImageSpec,
  base?: Texels,
): Texels {
  return drawTexels({
    over: axesOf({ ...from, ...to }),
    inputs: { weights, image: from.texels, base: base ?? weights },
    sizes: { ...sizesOf(product, from, to), hasBase: !!base },
    functions: PRODUCT_FUNCTIONS,
    code: `
      vec4 sum = hasBase == 1 ? base(pixelAt(b, y, x) * toQuads + quad) : vec4(0);
      if (quad < firstQuad || quad >= firstQuad + outputQuads) return sum;
      int at = start + (quad - firstQuad) * rowLength;
      for (int dy = -reach; dy <= reach; dy++) {
        for (int dx = -reach; dx <= reach; dx++, at += 4 * inputQuads) {
          if (outside(y + dy, x + dx)) continue;
          int pixel = pixelAt(b, y + dy, x + dx) * fromQuads;
          for (int q = 0; q < inputQuads; q++) {
            vec4 values = image(pixel + q);
            sum += blockAt(at + 4 * q) * (values * passes(values, q));
          }
        }
      }
      return sum + weights(at);`,
  });
}

/** `base` plus the gradient by `from`. `to` holds the gradient by the product. */
export function imageGradient(
  product: Product,
  weights: Texels,
  from: Image,
  to: Image,
  base?: Texels,
): Texels {
  return drawTexels({
    over: axesOf(from),
    inputs: { weights, image: from.texels, gradient: to.texels, base: base ?? weights },
    sizes: { ...sizesOf(product, from, to), hasBase: !!base },
    functions: PRODUCT_FUNCTIONS,
    code: `
      int here = pixelAt(b, y, x) * fromQuads + quad;
      vec4 before = hasBase == 1 ? base(here) : vec4(0);
      if (quad >= inputQuads) return before;
      vec4 sum = vec4(0);
      int at = start + 4 * quad;
      for (int dy = -reach; dy <= reach; dy++) {
        for (int dx = -reach; dx <= reach; dx++, at += 4 * inputQuads) {
          if (outside(y - dy, x - dx)) continue;
          int pixel = pixelAt(b, y - dy, x - dx) * toQuads + firstQuad;
          for (int q = 0; q < outputQuads; q++) sum += gradient(pixel + q) * blockAt(at + q * rowLength);
        }
      }
      return before + sum * passes(image(here), quad);`,
  });
}

/** The gradient by the kernel, [tap, input, output], and then by the bias, as one flat tensor. */
export function weightGradient(product: Product, from: Image, to: Image): Tensor {
  const sizes = sizesOf(product, from, to);
  const bandRows = Math.ceil(BAND_PIXELS / from.size);
  const bands = Math.ceil(from.size / bandRows);
  const partial = drawTexels({
    over: { b: from.batch, band: bands, quad: sizes.outputQuads, row: sizes.rowLength },
    inputs: { image: from.texels, gradient: to.texels },
    sizes: { ...sizes, bandRows },
    code: `
      bool isBias = row == rowLength - 1;
      int tap = row / (4 * inputQuads), channel = row % (4 * inputQuads), side = 2 * reach + 1;
      int dy = isBias ? 0 : tap / side - reach, dx = isBias ? 0 : tap % side - reach;
      vec4 sum = vec4(0);
      for (int y = max(band * bandRows, -dy); y < min(min((band + 1) * bandRows, size), size - dy); y++) {
        for (int x = max(0, -dx); x < min(size, size - dx); x++) {
          int pixel = (b * size + y) * size + x;
          float value = isBias ? 1.0 : scalar(image, 4 * (pixel + dy * size + dx) * fromQuads + channel);
          if (channel >= rectifyFrom) value = max(value, 0.0);
          sum += value * gradient(pixel * toQuads + firstQuad + quad);
        }
      }
      return sum;`,
  });
  const rows = sizes.taps * product.inputs + 1;
  const gradient = drawTensor(
    {
      over: { row: rows, column: product.outputs },
      inputs: { partial },
      sizes: { ...sizes, parts: from.batch * bands },
      code: `
        int channel = (firstOutput & 3) + column;
        int at = (channel >> 2) * rowLength + row / inputs * 4 * inputQuads + row % inputs;
        vec4 sum = vec4(0);
        for (int part = 0; part < parts; part++) sum += partial(part * outputQuads * rowLength + at);
        return sum[channel & 3];`,
    },
    [rows * product.outputs],
  );
  partial.dispose();
  return gradient;
}

/** `base` plus `from` folded or unfolded to the shape of `to`. Each is the other's gradient. */
export function refold(from: Image, to: ImageSpec, base?: Texels): Texels {
  return drawTexels({
    over: axesOf({ ...from, ...to }),
    inputs: { image: from.texels, base: base ?? from.texels },
    sizes: {
      fromSize: from.size,
      fromChannels: from.channels,
      toSize: to.size,
      toChannels: to.channels,
      hasBase: !!base,
    },
    functions: `
      float valueAt(int b, int y, int x, int channel) {
        if (channel >= toChannels) return 0.0;
        if (toChannels > fromChannels) {
          int corner = channel / fromChannels;
          y = 2 * y + (corner >> 1), x = 2 * x + (corner & 1), channel %= fromChannels;
          if (max(y, x) >= fromSize) return 0.0;
        } else {
          channel += (2 * (y & 1) + (x & 1)) * toChannels, y >>= 1, x >>= 1;
        }
        return scalar(image, ((b * fromSize + y) * fromSize + x) * ((fromChannels + 3) & ~3) + channel);
      }`,
    code: `
      vec4 sum = hasBase == 1 ? base(((b * toSize + y) * toSize + x) * ((toChannels + 3) >> 2) + quad) : vec4(0);
      for (int lane = 0; lane < 4; lane++) sum[lane] += valueAt(b, y, x, 4 * quad + lane);
      return sum;`,
  });
}

/** From [batch, y, x, `given` channels] without padding. */
export function toImage(plain: Texels, given: number, shape: Omit<Image, 'texels'>): Texels {
  return drawTexels({
    over: { pixel: shape.batch * shape.size ** 2, quad: quadsOf(shape.channels) },
    inputs: { plain },
    sizes: { given },
    code: `
      vec4 values = vec4(0);
      for (int lane = 0; lane < min(4, given - 4 * quad); lane++)
        values[lane] = scalar(plain, pixel * given + 4 * quad + lane);
      return values;`,
  });
}

/** Its first `wanted` channels, as a tensor. */
export const fromImage = ({ batch, size, channels, texels }: Image, wanted: number): Tensor =>
  drawTensor({
    over: { b: batch, y: size, x: size, channel: wanted },
    inputs: { image: texels },
    sizes: { size, pitch: 4 * quadsOf(channels) },
    code: 'return scalar(image, ((b * size + y) * size + x) * pitch + channel);',
  });
