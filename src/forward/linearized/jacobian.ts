// The derivative of all of an acquisition's data by the medium. Media are [channel, y, x], and data
// are laid out like a measurement's. Pairs that were not measured give zero, and count for nothing.
import { breathe } from '../../core/task.js';
import type { Ring } from '../../core/types.js';
import { largestMagnitude, type Vector } from '../../numerics/vectors.js';
import type { Setup } from '../setup.js';
import { BandMap, Workspace } from './band-map.js';
import { gather, scatter, toBands } from './bands.js';
import type { FieldProducts } from './field-products.js';
import { ringAdjoint, ringKernel } from './ring-born.js';

export class Jacobian {
  private readonly maps: BandMap[] = [];
  /** Set for a far-field ring at the empty medium, whose adjoint needs no fields. */
  private readonly bornRing?: Ring;

  private constructor(
    private readonly space: Workspace,
    private readonly setup: Setup,
    private readonly medium?: Vector,
  ) {
    if (!medium && 'radius' in setup && setup.radius === Infinity) this.bornRing = setup;
  }

  /** At `medium`, or without one at the empty medium. The caller releases it. */
  static async create(setup: Setup, size: number, medium?: Vector): Promise<Jacobian> {
    const at = medium && largestMagnitude(medium) > 0 ? medium : undefined;
    return new Jacobian(await Workspace.create(size), setup, at);
  }

  get products(): FieldProducts {
    return this.space.products;
  }

  private get size(): number {
    return this.space.grid.size;
  }

  /** The fields are computed on first use, and kept. */
  private async bandMaps(signal?: AbortSignal): Promise<BandMap[]> {
    const { maps, setup, space, medium } = this;
    const bands = maps.length < setup.frequencies.length ? toBands(setup, this.size) : [];
    while (maps.length < bands.length) {
      const map = new BandMap(space, bands[maps.length]);
      if (medium) map.settle(medium);
      maps.push(map);
      await breathe(signal);
    }
    return maps;
  }

  async jvp(change: Vector, signal?: AbortSignal): Promise<Float32Array> {
    const maps = await this.bandMaps(signal);
    const data = new Float32Array(2 * maps.length * maps[0].band.pairCount);
    for (const map of maps) scatter(map.band, map.jvp(change), 1 / map.band.scale, data);
    return data;
  }

  async vjp(data: Float32Array, channels: number, signal?: AbortSignal): Promise<Float32Array> {
    const nodes = this.size ** 2;
    const sum = new Float32Array(channels * nodes);
    if (!this.bornRing) {
      for (const map of await this.bandMaps(signal))
        map.addVjp(gather(map.band, data, 1 / map.band.scale), sum);
      return sum;
    }
    sum.set(ringAdjoint(this.products, { ...this.bornRing, data }, this.size));
    if (channels === 2) {
      const timesMinusI = data.map((_, i) => (i % 2 ? -data[i - 1] : data[i + 1]));
      sum.set(
        ringAdjoint(this.products, { ...this.bornRing, data: timesMinusI }, this.size),
        nodes,
      );
    }
    return sum;
  }

  /** For each frequency, the mean squared norm of the Born operator's columns. */
  async gains(signal?: AbortSignal): Promise<number[]> {
    const { bornRing: ring, size } = this;
    if (ring) return ring.frequencies.map(() => ring.angles ** 2 / (size - 1) ** 4);
    return (await this.bandMaps(signal)).map(({ band: { pairs, scale }, response }) =>
      response.reduce((sum, value, pair) => (pairs[pair] < 0 ? sum : sum + value / scale ** 2), 0),
    );
  }

  /** Σ J*J / gain over the frequencies as a kernel [|Δy|, |Δx|], if it is a convolution. */
  normalKernel(): Float32Array | undefined {
    return this.bornRing && ringKernel(this.products, this.bornRing, this.size);
  }

  release(): void {
    this.space.release();
  }
}
