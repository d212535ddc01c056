// Delay-and-sum is the adjoint of Born's approximation over the whole band, with travel times in place of waves:
//
//   echo(x) = | Σ_pairs a_sr(τ_s(x) + τ_r(x)) |,   a_sr(t) = Σ_f w_f d_sr(f) exp(−iωt),
//
// where τ is the time from an antenna to the node, and w is the filter of sum.ts.
import { checkInteger } from '../../core/checks.js';
import { warn } from '../../core/task.js';
import type { RigMeasurement } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { OTHER_CONVENTION, otherConvention } from '../../measurement/convention.js';
import { isBareEchoes } from '../../measurement/echoes.js';
import { inConvention } from '../../measurement/statements.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import { wavelengthsAcross } from '../grid.js';
import type { Invert } from '../method.js';
import { sumEchoes } from './sum.js';

/** Of the shortest wavelength. An envelope varies more slowly than its waves. */
const NODES_PER_WAVELENGTH = 6;
const SIZES = { least: 256, usual: 1024, most: 4096 };
/** Echoes that run backwards in time do not focus, so their peak is lower by at least this factor. */
const FOCUS = 1.5;

export const runDelayAndSum: Invert<object> = async ({ recorded, size: given }, task) => {
  const nodes = Math.ceil(NODES_PER_WAVELENGTH * wavelengthsAcross(recorded));
  const size = given ?? Math.min(Math.max(nodes, SIZES.least), SIZES.usual);
  checkInteger('size', size, 2, SIZES.most);
  const { prepared, stated, rig } = recorded;
  const remedy = otherConvention(recorded);
  // Traces settle their convention, and only they have a start that is seldom the pulse's peak.
  const isTimed = stated?.includes('delay') || (prepared?.empty && !isBareEchoes(recorded));
  if (!remedy && !isTimed)
    warn(task, {
      code: 'assumed-delay',
      message: `The pulse's peak is taken to leave the source at each trace's first sample. If it leaves later, the echoes are drawn too far away. Give that time as ${optionName('delay')}.`,
    });

  const envelope = await sumEchoes(recorded, size, task);
  const peak = largestMagnitude(envelope);
  const reversed = remedy && inConvention(recorded, remedy.timeConvention as string);
  const isReversed =
    reversed &&
    largestMagnitude(await sumEchoes(reversed as RigMeasurement, size, { signal: task.signal })) >
      FOCUS * peak;
  return {
    medium: { size, eta: new Float32Array(size ** 2), ...(rig.domain && { domain: rig.domain }) },
    echo: envelope.map((value) => value && value / peak),
    ...(isReversed && {
      doubt: { code: 'conjugated', cause: 'time-convention', message: OTHER_CONVENTION, remedy },
    }),
  };
};
