// The baseline's fields, through which a change of its maps, [map, y, x], changes the data.
import { regionOf } from '../../core/geometry.js';
import { splitMaps, withImages } from '../../core/maps.js';
import type { Medium, RigMeasurement } from '../../core/types.js';
import { Jacobian } from '../../forward/linearized/jacobian.js';
import { type Material, materialOf } from '../../forward/materials/index.js';
import { dataOf } from '../../measurement/known.js';
import { bandLimited } from '../../media/off-grid.js';
import type { Bounds } from '../../numerics/lbfgs.js';
import { resample } from '../../numerics/resample.js';
import { combined } from '../../numerics/vectors.js';
import { wavelengthsAcross } from '../grid.js';
import { LEAST_ETA } from '../waveform/unknowns.js';

/** Of the shortest wavelength inside the object. A grid's error is a share of the change, not of the object, so few will do. */
const NODES_PER_WAVELENGTH = 8;
const LEAST_SIZE = 32;

/** Its maker releases its `jacobian`. */
export class BaselineFields {
  readonly bounds: Bounds;

  private constructor(
    private readonly baseline: Medium,
    private readonly before: RigMeasurement,
    private readonly material: Material,
    readonly size: number,
    private readonly maps: Float64Array,
    private readonly data: Float32Array,
    readonly jacobian: Jacobian,
  ) {
    const region = regionOf(size, before.rig.domain);
    const nameAt = (i: number): string => material.names[Math.floor(i / size ** 2)];
    // A dielectric's further maps only shape its dispersion, which a small change leaves as it is.
    const isFree = (i: number): boolean =>
      region?.[i % size ** 2] !== 0 && !['displaced', 'relaxation'].includes(nameAt(i));
    const least = (i: number): number =>
      nameAt(i) === 'etaImag' ? -Infinity : Math.min(0, LEAST_ETA - maps[i]);
    this.bounds = {
      lower: maps.map((_, i) => (isFree(i) ? least(i) : 0)),
      upper: maps.map((_, i) => (isFree(i) ? Infinity : 0)),
    };
  }

  static async create(
    baseline: Medium,
    before: RigMeasurement,
    signal?: AbortSignal,
  ): Promise<BaselineFields> {
    const { frequencies, rig, measured } = before;
    const material = materialOf(baseline, before);
    const index = Math.sqrt(1 + baseline.eta.reduce((a, b) => Math.max(a, b), 0));
    const enough = Math.max(
      LEAST_SIZE,
      Math.ceil(NODES_PER_WAVELENGTH * index * wavelengthsAcross(before)),
    );
    // The jumps of a density cannot be moved to a coarser grid.
    const isKept = enough >= baseline.size || material.lawAt(frequencies[0]).density;
    const medium = isKept ? baseline : { ...baseline, ...bandLimited(baseline, enough) };
    const maps = material.toMaps(medium);
    const data = await dataOf(medium, before, signal);
    const jacobian = await Jacobian.create(
      { frequencies, rig, measured },
      medium.size,
      material,
      maps,
    );
    return new BaselineFields(baseline, before, material, medium.size, maps, data, jacobian);
  }

  /** Nodes across half of the shortest wavelength. */
  get cell(): number {
    return (this.size - 1) / (2 * wavelengthsAcross(this.before));
  }

  /** What the change adds to the data, by a simulation. */
  async simulate(change: Float64Array, signal?: AbortSignal): Promise<Float32Array> {
    const medium = this.material.toMedium(
      combined(this.maps, 1, change),
      this.size,
      this.baseline.domain,
    );
    return combined(await dataOf(medium, this.before, signal), -1, this.data);
  }

  /** The baseline with the change, on its own grid. */
  changed(change: Float64Array): Medium {
    const { baseline, material } = this;
    const images = splitMaps(change, material.names);
    const region = regionOf(baseline.size, this.before.rig.domain);
    const whole = material.toMedium(material.toMaps(baseline), baseline.size, baseline.domain);
    return withImages(whole, (image, name) => {
      const rise = resample(images[name]!, baseline.size);
      return image.map((value, node) => (region?.[node] === 0 ? value : value + rise[node]));
    });
  }
}
