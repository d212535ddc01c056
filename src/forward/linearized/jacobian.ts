// The derivative of all of an acquisition's data by a material's maps, [map, y, x]. Data are laid out like a
// measurement's. Pairs that were not measured give zero, and count for nothing.
import { bandOf } from '../../core/geometry.js';
import { breathe } from '../../core/task.js';
import type { Ring } from '../../core/types.js';
import { multiplyInPlace } from '../../numerics/complex-vectors.js';
import type { LinearLink } from '../../numerics/links.js';
import { addScaled } from '../../numerics/vectors.js';
import { MatrixProducts } from '../../wasm/matrix-products.js';
import { type Band, gather, scatter, toBands } from '../bands.js';
import { Chain } from '../chain/index.js';
import type { Material } from '../materials/index.js';
import type { HelmholtzGrid } from '../multifrontal/grid.js';
import { createGrid } from '../operator.js';
import type { Setup } from '../setup.js';
import { powerOf } from '../wave-power.js';
import { ringAdjoint, ringKernel } from './ring-born.js';

/** The squared Born response of a band's pairs to η = 1 at one node, averaged over the nodes. */
function bornGain(band: Band, size: number): number {
  const { sources, receivers, detector, pairs, scale } = band;
  const from = powerOf(sources, band, size).byWave;
  let to = receivers === sources ? from : powerOf(receivers, band, size).byWave;
  // The power that a point sends forwards spreads over the line.
  if (detector) {
    const { wavenumber, count, pitch } = detector;
    to = new Float64Array(count).fill((to[0] * wavenumber ** 3) / (8 * count * pitch));
  }
  const power = (pair: number): number => from[Math.floor(pair / to.length)] * to[pair % to.length];
  return (
    pairs.reduce((sum, position, pair) => (position < 0 ? sum : sum + power(pair)), 0) / scale ** 2
  );
}

export class Jacobian {
  private readonly parts: { band: Band; link: LinearLink<Float64Array, Float32Array> }[] = [];
  /** Set for a far-field ring at the empty medium, whose adjoint needs no fields. */
  private readonly bornRing?: Ring;

  private constructor(
    private readonly grid: HelmholtzGrid,
    readonly products: MatrixProducts,
    private readonly setup: Setup,
    private readonly material: Material,
    private readonly maps: Float64Array,
  ) {
    if (
      'radius' in setup &&
      setup.radius === Infinity &&
      !material.names.includes('density') &&
      !maps.some(Boolean)
    )
      this.bornRing = setup;
  }

  /** At `maps`, or without them at the empty medium. The caller releases it. */
  static async create(
    setup: Setup,
    size: number,
    material: Material,
    maps: Float64Array = new Float64Array(material.maps.length * size ** 2),
  ): Promise<Jacobian> {
    const products = await MatrixProducts.create();
    return new Jacobian(await createGrid(size), products, setup, material, maps);
  }

  /** The fields are computed on first use, and kept. */
  private async solved(signal?: AbortSignal): Promise<Jacobian['parts']> {
    const { parts, setup, grid, material } = this;
    const bands = parts.length < setup.frequencies.length ? toBands(setup, grid.size) : [];
    while (parts.length < bands.length) {
      const band = bands[parts.length];
      const solution = new Chain(grid, band).at(
        material.lawAt(setup.frequencies[band.index]),
        this.maps,
      );
      parts.push({ band, link: solution.derivative() });
      await breathe(signal);
    }
    return parts;
  }

  async jvp(change: Float64Array, signal?: AbortSignal): Promise<Float32Array> {
    const parts = await this.solved(signal);
    const data = new Float32Array(2 * parts.length * parts[0].band.pairCount);
    for (const { band, link } of parts) scatter(band, link.apply(change), 1 / band.scale, data);
    return data;
  }

  async vjp(data: Float32Array, signal?: AbortSignal): Promise<Float32Array> {
    const { bornRing: ring, grid, material } = this;
    const sum = new Float32Array(this.maps.length);
    if (!ring) {
      for (const { band, link } of await this.solved(signal))
        addScaled(sum, 1, link.adjoint(gather(band, data, 1 / band.scale)));
      return sum;
    }
    material.maps.forEach((_, map) => {
      const turned = { ...ring, data: data.slice() };
      ring.frequencies.forEach((frequency, f) => {
        const [re, im] = material.lawAt(frequency).eta[map];
        multiplyInPlace(bandOf(turned, f), [re, -im]);
      });
      sum.set(ringAdjoint(this.products, turned, grid.size), map * grid.size ** 2);
    });
    return sum;
  }

  /** For each frequency, the mean squared norm of the Born operator's columns. */
  gains(): number[] {
    const { bornRing: ring, setup } = this;
    const { size } = this.grid;
    if (ring) return ring.frequencies.map(() => ring.angles ** 2 / (size - 1) ** 4);
    return toBands(setup, size).map((band) => bornGain(band, size));
  }

  /** Σ J*J / gain over the frequencies as a kernel [|Δy|, |Δx|], if it is a convolution. */
  normalKernel(): Float32Array | undefined {
    return this.bornRing && ringKernel(this.products, this.bornRing, this.grid.size);
  }

  release(): void {
    this.products.release();
    this.grid.arena.release();
  }
}
