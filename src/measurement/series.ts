// A file has one acquisition, and calibration may give each sample of a series its own.
import { isRing, measuredPairs } from '../core/geometry.js';
import { breathe, warn } from '../core/task.js';
import type { Dataset, TaskOptions } from '../core/types.js';
import { masked } from './calibrate.js';

/** The samples on the first one's rig, with only the pairs that work in all of them. It reads each once more. */
export async function onCommonPairs(
  dataset: Dataset,
  task: Omit<TaskOptions, 'onProgress'>,
): Promise<Dataset> {
  const { measurement: first } = dataset.read(0);
  if (isRing(first)) return dataset;
  const measured = measuredPairs(first);
  let differ = false as boolean;
  for (let index = 1; index < dataset.count; index++) {
    await breathe(task.signal);
    measuredPairs(dataset.read(index).measurement).forEach((present, pair) => {
      differ ||= present !== measured[pair];
      measured[pair] &= present;
    });
  }
  const message =
    'A file has one list of missing pairs, so an antenna that is left out of one sample is left out of all.';
  if (differ) warn(task, { code: 'faulty-antennas', message });
  const shared = {
    rig: first.rig,
    ...(differ && { measured }),
    ...(first.incident && { incident: masked(first.incident, measured) }),
  };
  return {
    ...dataset,
    read(index) {
      const sample = dataset.read(index);
      return {
        ...sample,
        measurement: {
          ...sample.measurement,
          ...shared,
          data: masked(sample.measurement.data, measured),
        },
      };
    },
  };
}
