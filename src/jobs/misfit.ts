// The misfit of waveform inversion, for a method of the user's own.
import pLimit from 'p-limit';
import { checkMeasurement, checkMedium } from '../core/checks.js';
import { badOption, EquiscatterError, InputError } from '../core/errors.js';
import { type Images, MAP_NAMES, splitMaps } from '../core/maps.js';
import { warn } from '../core/task.js';
import type { Measurement, Medium, TaskOptions } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { checkMaterial, chooseMaterial, type MaterialOptions } from '../forward/materials/index.js';
import { chooseSize, coarseSamplingOf } from '../inverse/grid.js';
import { toDataBands } from '../inverse/misfit/bands.js';
import { waveformDesign } from '../inverse/misfit/design.js';
import { assignWork, designWork, sumOf } from '../inverse/misfit/index.js';
import { LocalWorker, type MisfitWorker } from '../inverse/misfit/worker.js';
import { toProblem } from '../inverse/problem.js';
import { premiseWarnings } from '../measurement/series.js';
import { changeOnGrid } from '../measurement/known.js';
import {
  described,
  DESCRIPTION_OPTIONS,
  type DescriptionOptions,
} from '../measurement/description.js';
import { withoutNoisy } from '../measurement/faulty-antennas.js';

export interface MisfitOptions
  extends DescriptionOptions, Pick<MaterialOptions, 'material'>, Omit<TaskOptions, 'onProgress'> {
  /** Nodes a side of the media. By default enough for the highest frequency. */
  size?: number;
}

/** How far the data of a medium are from a measurement. */
export interface Misfit {
  readonly size: number;
  /**
   * The mean over the frequencies of Σ w |simulated − measured|² / Σ w |measured|², which is 1 for an empty medium,
   * and its derivative by each node of the material's maps, [y, x]. The weights w even out what the pairs see of the medium's spectrum.
   */
  evaluate(
    medium: Medium,
  ): Promise<{ value: number; gradient: Images & { etaImag: Float32Array } }>;
  /** Frees the solver's memory. */
  dispose(): void;
}

/** The solves are dealt to `workers`, which `release` frees. */
export async function createMisfitOn(
  workers: MisfitWorker[],
  release: () => unknown,
  given: Measurement,
  options: MisfitOptions = {},
): Promise<Misfit> {
  const { signal } = options;
  try {
    refuseUnknownOptions(options, { ...DESCRIPTION_OPTIONS, size: 1, material: 1 });
    checkMaterial('material', options.material ?? 'contrast');
    checkMeasurement(given);
    const { measurement: calibrated, warnings } = await described(given, options);
    for (const warning of [...warnings, ...premiseWarnings(calibrated)]) warn(options, warning);
    const problem = toProblem(withoutNoisy(calibrated, options), options);
    const size = chooseSize(problem);
    const { measurement, change } = await changeOnGrid(problem.measurement, size, signal);
    const material = chooseMaterial(measurement, { material: options.material, absorbing: true });
    const bands = toDataBands(measurement, size, material, change).filter((band) =>
      band.change.some(Boolean),
    );
    if (bands.length === 0)
      throw new InputError('bad-value', 'The data are all zero, so no misfit is relative to them.');
    const design = waveformDesign(bands, {
      size,
      coarseSampling: coarseSamplingOf(measurement, size),
    });
    const misfits = await assignWork(designWork(bands, design), size, workers);
    const inTurn = pLimit(1);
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
        const foreign = MAP_NAMES.find((name) => medium[name] && !material.names.includes(name));
        const { referenceFrequency = material.referenceFrequency } = medium;
        if (foreign || referenceFrequency !== material.referenceFrequency)
          throw badOption(
            'material',
            foreign
              ? `The medium has ${foreign}, which the misfit's material lacks.`
              : `The medium's referenceFrequency must be the middle of the band, ${material.referenceFrequency}.`,
          );
        const maps = material.toMaps(medium);
        const { value, gradient } = sumOf(await inTurn(() => misfits(maps, { signal })));
        return { value, gradient: splitMaps(gradient, material.names) as Required<Images> };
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
  const worker = new LocalWorker();
  return createMisfitOn([worker], () => worker.dispose(), measurement, options);
}
