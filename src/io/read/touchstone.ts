// A network analyser's S-parameters as a measurement.
import { checkArray } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { measuredPairs, rigCounts } from '../../core/geometry.js';
import { rigAdvice } from '../../core/wording.js';
import { withoutPairs } from '../../forward/rig-description.js';
import { givenRig } from '../../measurement/given-rig.js';
import { withoutEchoes } from '../../measurement/incident.js';
import { conjugateInPlace } from '../../numerics/complex-vectors.js';
import type { Sweep } from '../formats/touchstone.js';
import { withoutBlankPairs } from './blanks.js';
import type { Part } from './measurements.js';
import { badReadOption, isConjugated, refuseOptions, type Reading } from './options.js';
import { checkAllPositive } from './values.js';

/** Every port is an antenna that sends and receives, or else the sources come first and then the receivers. */
export function touchstonePart(
  name: string,
  { ports, frequencies, values }: Sweep,
  options: Reading,
): Part {
  refuseOptions(
    options,
    ['variable', 'axes', 'frequencies', 'radius', 'sampleRate', 'gate'],
    `${name} is a Touchstone file`,
  );
  checkAllPositive(`${name}: each frequency`, frequencies.length ? frequencies : [0]);
  if (!options.rig?.sources) {
    const message = `${name} has ${ports} ports, and does not say where their antennas are. ${rigAdvice(ports, ports)}`;
    throw new InputError('ambiguous-file', message, { file: name, option: 'rig' });
  }
  const rig = givenRig(options.rig)!;
  const { sources, receivers } = rigCounts(rig);
  if (!(sources === ports && receivers === ports) && sources + receivers !== ports)
    throw badReadOption(
      'rig',
      `${name} has ${ports} ports, and the rig ${sources} sources and ${receivers} receivers`,
    );
  const data = new Float32Array(2 * frequencies.length * sources * receivers);
  for (let row = 0; row < frequencies.length * sources; row++) {
    const end = 2 * ports * (Math.floor(row / sources) * ports + (row % sources) + 1);
    data.set(values.subarray(end - 2 * receivers, end), 2 * row * receivers);
  }
  if (isConjugated({ timeConvention: options.timeConvention ?? 'exp(+iwt)' }))
    conjugateInPlace(data);
  // What a port reflects is mostly the antenna's own mismatch.
  const usable = withoutPairs(rig, options.rig.missing, withoutEchoes(rig, measuredPairs({ rig })));
  const measured = withoutBlankPairs(name, data, sources * receivers, usable, options)!;
  data.forEach((_, i) => measured[(i >> 1) % measured.length] || (data[i] = 0));
  checkArray(`${name}: the data`, data, [frequencies.length, sources, receivers, 2]);
  const acquisition = { frequencies, rig, measured };
  const read = () => ({ measurement: structuredClone({ ...acquisition, data }) });
  return { name, count: 1, acquisition, recorded: 'S-parameters', read };
}
