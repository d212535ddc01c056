// The arrays that an answer's file holds beside its medium.
import { sliceOf } from '../core/geometry.js';
import type { Measurement } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { rigOf } from '../forward/rig.js';
import { lossQuantity, type Quantity, toQuantity } from '../inverse/quantity.js';
import type { StoredAnswer } from '../io/read/answers.js';
import type { Extra } from '../io/write/answers.js';
import { encodeAnswers, type EncodeOptions } from '../io/write/index.js';
import { combined } from '../numerics/vectors.js';
import { surroundingsUnder } from './quantities.js';
import type { Reconstruction } from './reconstruct.js';
import { bathConstants } from './stored-bath.js';
import type { VolumeReconstruction } from './volume.js';

/** Stands for an infinite misfit in a file, whose values must be finite. */
const LARGEST_FLOAT32 = 3.4e38;

function changeArrays({ medium, baseline, changed, changes = {} }: Reconstruction): Extra {
  if (!baseline) return {};
  const { etaImag, density } = medium;
  return {
    changed: [Number(changed)],
    ...Object.fromEntries(Object.entries(changes).map(([name, map]) => [`${name}_change`, map])),
    eta_imag_change: etaImag && combined(etaImag, -1, baseline.etaImag ?? etaImag.map(() => 0)),
    density_change: density && combined(density, -1, baseline.density!),
  };
}

/** The arrays to store beside the medium's own. */
export function extraArrays(
  answer: Reconstruction,
  measurement: Measurement,
  { quantity = 'eta', speed, number }: { quantity?: Quantity; speed?: number; number?: number },
): Extra {
  const { medium } = answer;
  const surroundings = surroundingsUnder(answer, measurement, speed);
  const loss = lossQuantity(medium, quantity, surroundings);
  return {
    misfit: answer.misfit?.map((value) => Math.min(value, LARGEST_FLOAT32)),
    trusted: answer.trusted === undefined ? undefined : [Number(answer.trusted)],
    error_bar: answer.errorBar,
    echo: answer.echo,
    sample_number: number === undefined ? undefined : [number],
    ...answer.quantities,
    ...changeArrays(answer),
    ...(quantity !== 'eta' && {
      [quantity]: answer.values,
      [`${quantity}_imag`]: answer.valuesImag,
      [`${quantity}_error_bar`]: answer.valuesErrorBar,
      ...(loss && { [loss]: toQuantity(medium, loss, surroundings).eta }),
    }),
    // A dielectric stores its own.
    reference_frequency: medium.referenceFrequency ? undefined : surroundings.frequency,
    ...bathConstants({
      ...surroundings,
      frequency: medium.referenceFrequency ?? surroundings.frequency,
    }),
    slice_pitch: rigOf(measurement).slicePitch,
  };
}

export function storedSlice(
  answer: VolumeReconstruction,
  index: number,
  quantity: Quantity = 'eta',
): StoredAnswer {
  const { volume, z, misfit, trusted, frequencies, surroundings } = answer;
  const medium = sliceOf(volume, index);
  const extra = {
    ...(misfit !== undefined && {
      misfit: Float32Array.from(frequencies, () => misfit),
      trusted: Float32Array.of(Number(trusted)),
    }),
    ...(quantity !== 'eta' && {
      [quantity.replace('-', '_')]: toQuantity(medium, quantity, surroundings).eta,
    }),
  };
  const settings = {
    ...bathConstants(surroundings),
    reference_frequency: surroundings.frequency,
    slice_pitch: volume.slicePitch,
  };
  const constants = Object.fromEntries(Object.entries(settings).filter(([, value]) => value));
  return { medium, extra, constants: constants as StoredAnswer['constants'], z };
}

/** The file that the command writes of an answer to `measurement`. For a volume, that is any of its rows. */
export async function encodeAnswer(
  answer: Reconstruction | VolumeReconstruction,
  measurement: Measurement,
  { speed, ...options }: EncodeOptions & { speed?: number } = {},
): Promise<Uint8Array<ArrayBuffer>> {
  refuseUnknownOptions(options, { format: 1, provenance: 1 });
  const { quantity } = answer;
  if (!('volume' in answer)) {
    const extra = extraArrays(answer, measurement, { quantity, speed });
    return encodeAnswers(1, () => ({ medium: answer.medium, extra }), options);
  }
  return encodeAnswers(
    answer.volume.slices,
    (index) => {
      const { medium, extra, constants, z } = storedSlice(answer, index, quantity);
      return { medium, extra: { ...extra, ...constants }, z };
    },
    options,
  );
}
