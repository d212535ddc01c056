// The misfit of waveform inversion, for a method of the user's own.
import { checkMeasurement, checkMedium } from '../core/checks.js';
import { EquiscatterError, InputError } from '../core/errors.js';
import { createTurns } from '../core/task.js';
import type { Measurement, Medium, TaskOptions } from '../core/types.js';
import { warnOfUnknown } from '../core/unknown-options.js';
import { chooseMaterial } from '../forward/materials/index.js';
import { toDataBands } from '../inverse/misfit/bands.js';
import { waveformDesign } from '../inverse/misfit/design.js';
import { assignWork, designWork, sumOf } from '../inverse/misfit/index.js';
import { LocalShare, type MisfitShare } from '../inverse/misfit/share.js';
import { chooseSize, coarseSamplingOf, prepareMeasurement } from '../inverse/setup.js';
import { changeOnGrid } from '../measurement/known.js';
import {
  describedMeasurement,
  DESCRIPTION_OPTIONS,
  type DescriptionOptions,
} from './description.js';

export interface MisfitOptions extends DescriptionOptions, Omit<TaskOptions, 'onProgress'> {
  /** Nodes a side of the media. By default enough for the highest frequency. */
  size?: number;
}

/** How far the data of a medium are from a measurement. */
export interface Misfit {
  readonly size: number;
  /**
   * The mean over the frequencies of Σ w |simulated − measured|² / Σ w |measured|², which is 1 for an empty medium,
   * and its derivative by each node, [y, x]. The weights w even out what the pairs see of the medium's spectrum.
   */
  evaluate(
    medium: Medium,
  ): Promise<{ value: number; gradient: { eta: Float32Array; etaImag: Float32Array } }>;
  /** Frees the solver's memory. */
  dispose(): void;
}

/** The solves are dealt to `shares`, which `release` frees. */
export async function createMisfitOn(
  shares: MisfitShare[],
  release: () => unknown,
  given: Measurement,
  options: MisfitOptions = {},
): Promise<Misfit> {
  const { signal } = options;
  try {
    warnOfUnknown(options, { ...DESCRIPTION_OPTIONS, size: 1 });
    checkMeasurement(given);
    const prepared = prepareMeasurement(await describedMeasurement(given, options));
    const size = chooseSize(prepared, options.size);
    const { measurement, change } = await changeOnGrid(prepared, size, signal);
    const material = chooseMaterial(measurement, { absorbing: true });
    const bands = toDataBands(measurement, size, material, change).filter((band) =>
      band.change.some(Boolean),
    );
    if (bands.length === 0)
      throw new InputError('bad-value', 'The data are all zero, so no misfit is relative to them.');
    const design = waveformDesign(bands, {
      size,
      coarseSampling: coarseSamplingOf(measurement, size),
    });
    const misfits = await assignWork(designWork(bands, design), size, shares);
    const inTurn = createTurns();
    let disposed = false;
    return {
      size,
      async evaluate(medium) {
        if (disposed) throw new EquiscatterError('disposed', 'This misfit has been disposed.');
        checkMedium(medium);
        if (medium.size !== size)
          throw new InputError(
            'bad-shape',
            `The medium has size ${medium.size}, but the misfit was made for size ${size}.`,
          );
        const maps = material.toMaps(medium);
        const { value, gradient } = sumOf(await inTurn(() => misfits(maps, { signal })));
        const { eta, etaImag } = material.toMedium(gradient, size);
        return { value, gradient: { eta, etaImag: etaImag! } };
      },
      dispose() {
        if (!disposed) void inTurn(release);
        disposed = true;
      },
    };
  } catch (error) {
    await release();
    throw error;
  }
}

/** The misfit of media to `measurement`, with its gradient at the cost of one iteration of waveform inversion. */
export function createMisfit(measurement: Measurement, options?: MisfitOptions): Promise<Misfit> {
  const share = new LocalShare();
  return createMisfitOn([share], () => share.dispose(), measurement, options);
}
