// Moves between the transform's [row, re/im, width] layout and the layer's input and output.
import { loadVector, storeVector, VECTOR } from '../linalg/simd';

/** to[s, part, r] = data[part, s, r] · weight[r − s], where `weight` is periodic and stored twice over. */
export function weighData(n: usize, width: usize, data: usize, weight: usize, to: usize): void {
  for (let row: usize = 0; row < 2 * n; row++, to += 4 * width) {
    const source = data + 4 * n * ((row % 2) * n + row / 2),
      shifted = weight + 4 * (n - row / 2);
    for (let c: usize = 0; c < 4 * width; c += VECTOR) {
      storeVector(to + c, f32x4.mul(loadVector(source + c), loadVector(shifted + c)));
    }
  }
}

/** Copies one part of [angle, re/im, width] to one channel of [angle, radii, channels], or back. */
export function exchangeChannel(
  angles: usize,
  radii: usize,
  width: usize,
  channels: usize,
  part: usize,
  channel: usize,
  toChannel: bool,
): void {
  for (; angles > 0; angles--, part += 8 * width) {
    for (let entry = part; entry < part + 4 * radii; entry += 4, channel += 4 * channels) {
      if (toChannel) store<f32>(channel, load<f32>(entry));
      else store<f32>(entry, load<f32>(channel));
    }
  }
}
