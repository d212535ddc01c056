// Every reason to doubt an answer: its test, its words and its remedy.
/* eslint-disable @typescript-eslint/explicit-module-boundary-types -- the table gives its functions their types */
import type { Remedy } from '../../core/errors.js';
import { isRing, sinogramOf } from '../../core/geometry.js';
import type { Measurement, RigMeasurement } from '../../core/types.js';
import { optionName, optionValues, percent } from '../../core/wording.js';
import { ATTENUATION_UNIT, isElectric, isLossy, wavenumberOf } from '../../forward/background.js';
import { canHideCycle } from '../../numerics/delay.js';
import { rigOf, toUnitRigs } from '../../forward/rig.js';
import { amplifying } from '../../forward/survey.js';
import { withRig } from '../../measurement/given-rig.js';
import { areMagnitudes } from '../../measurement/phaseless.js';
import { conjugated } from '../../numerics/complex-vectors.js';
import { DEFAULT_TOLERANCE, isFarAboveNoise } from '../setup.js';
import { rootMeanSquare } from './comparison.js';
import { unseenShare } from './coverage.js';
import type { Cause, Evidence, Finding, Trial, TriedCause } from './evidence.js';
import { asymmetry, hasNetGain, incidentWave, isNearlyLinear } from './signs.js';

/** Factors this close to 1 did not explain the misfit: the trial's other start did. */
const UNIT_FACTOR = 0.12;
/** Nepers across the domain, from a slightly lossy bath to one that barely lets waves through. */
const TRIAL_LOSSES = [0.4, 1.2, 3.5];
/** One plane wave misses about half of an object, and eight round it a few percent. */
const MOST_UNSEEN = 0.2;
/** Enough for a sound measurement to reach its noise. */
const AMPLE_ITERATIONS = 60;

const OTHER_CONVENTION = { timeConvention: 'exp(+iwt)' };
const SKIPPED_CYCLE =
  'The inversion may have skipped a cycle, as it can when the object delays the wave by over half a period. ' +
  `Add a lower frequency, or give a rough answer with ${optionName('initial')}.`;
const SETTLE_SCALE = `Total fields settle it: give ${optionName('empty')} or ${optionName('total')}.`;

const BELOW_VACUUM = { min: -0.99 };

const otherPolarization = (measurement: Measurement): 'TE' | 'TM' =>
  rigOf(measurement).polarization === 'TE' ? 'TM' : 'TE';

const isAcoustic = (measurement: Measurement): boolean =>
  !!rigOf(measurement).domain?.unit && !isElectric(rigOf(measurement));

const advise = (words: string, remedy: Remedy): Finding => ({
  words: `${words} Give ${optionValues(remedy)}.`,
  remedy,
});

/** A sinogram is a ratio, and has no factor to find. */
const unscaled = (measurement: Measurement): Measurement =>
  sinogramOf(measurement)
    ? measurement
    : { ...measurement, calibrate: measurement.calibrate ?? 'source' };

const freeSource: TriedCause['suppose'] = (recorded) =>
  !recorded.calibrate && !sinogramOf(recorded) && [{ measurement: unscaled(recorded) }];

const needsFactor = ({ plainMisfit }: Trial, { noise = [0] }: Evidence): boolean =>
  plainMisfit > UNIT_FACTOR + rootMeanSquare(noise);

/** The factors that are to be found from scattered data alone. */
const looseFactors = ({ calibrate, fromTotal, known }: Measurement): string | false | undefined =>
  !fromTotal && !known && calibrate;

/** The same rig in a bath that takes `nepers` from a wave that crosses the domain at the highest frequency. */
function inLossyBath(measurement: RigMeasurement, nepers: number): RigMeasurement {
  const { rig } = measurement;
  const highest = Math.max(...measurement.frequencies);
  const speed = (2 * Math.PI * highest) / wavenumberOf(rig, highest)[0];
  const attenuation = nepers / (ATTENUATION_UNIT * highest * (rig.domain?.side ?? 1));
  return {
    ...measurement,
    rig: { ...rig, speed, background: { attenuation } },
  };
}

/**
 * Each code warns of its first cause that holds, and the gravest code comes first. The causes that need
 * trials are weighed against each other, at the place of the first.
 */
export const CAUSES: Cause[] = [
  {
    id: 'bad-frequency',
    check: ({ measurement: { frequencies }, excess }) => {
      const select = frequencies.filter((_, f) => excess[f] <= 1);
      const bad = frequencies.filter((frequency) => !select.includes(frequency));
      // A wrong medium shows most at the highest.
      if (bad.length !== 1 || !select.some((frequency) => frequency > bad[0])) return undefined;
      return {
        words: `All other frequencies fit, higher ones too, so suspect the data at this one. Leave it out with ${optionValues({ select })}.`,
        remedy: { select },
      };
    },
  },
  {
    id: 'no-phase',
    check: ({ measurement }) =>
      !measurement.phaseless &&
      areMagnitudes(measurement.data) &&
      advise('The data look like magnitudes, without a phase.', { phaseless: true }),
  },
  {
    id: 'total-fields',
    check: ({ measurement }) => {
      const wave = incidentWave(measurement);
      if (!wave) return undefined;
      const calibration = { total: true, ...(wave.gains && { calibrate: 'antennas' }) };
      const convention = wave.flipped ? ` Change ${optionName('timeConvention')} too.` : '';
      return {
        words: `The data look like total fields, with the incident wave still in them. Give ${optionName('empty')}, or else ${optionValues(calibration)}.${convention}`,
        remedy: { ...calibration, ...(wave.flipped && OTHER_CONVENTION) },
      };
    },
  },
  {
    id: 'unknown-source',
    suppose: freeSource,
    handicap: 1,
    hides: true,
    explain: (trial, evidence) =>
      needsFactor(trial, evidence) &&
      advise(
        `The source's strength or phase seems to be unknown: the data are ${Number(trial.scale.toPrecision(2))} times as large as they should be.`,
        { calibrate: 'source' },
      ),
  },
  {
    id: 'skipped-cycle',
    suppose: freeSource,
    handicap: 1,
    hides: true,
    blameless: true,
    explain: (trial, evidence) => !needsFactor(trial, evidence) && { words: SKIPPED_CYCLE },
  },
  {
    id: 'antenna-gains',
    suppose: (recorded, { measurement: { fromTotal, calibrate } }) =>
      fromTotal &&
      calibrate === 'source' && [{ measurement: { ...recorded, calibrate: 'antennas' } }],
    handicap: 1.2,
    explain: () =>
      advise('The antennas seem to have gains of their own.', { calibrate: 'antennas' }),
  },
  {
    id: 'time-convention',
    suppose: (recorded) => [
      { measurement: { ...unscaled(recorded), data: conjugated(recorded.data) } },
    ],
    handicap: 1.1,
    hides: true,
    explain: (trial, evidence) => {
      const { measurement } = evidence;
      const factor = !measurement.calibrate &&
        !sinogramOf(measurement) &&
        needsFactor(trial, evidence) && { calibrate: 'source' };
      return {
        words: `The data seem to use the other time convention. Change ${optionName('timeConvention')}${factor ? `, and give ${optionValues(factor)}` : ''}.`,
        remedy: { ...OTHER_CONVENTION, ...factor },
      };
    },
  },
  {
    id: 'absorbing-object',
    suppose: (measurement, { medium }) =>
      !medium.etaImag && [{ measurement, options: { absorbing: true } }],
    handicap: 1.5,
    explain: () => advise('The object seems to absorb.', { absorbing: true }),
  },
  {
    id: 'lossy-bath',
    suppose: (recorded) =>
      'rig' in recorded &&
      !isLossy(recorded.rig) &&
      TRIAL_LOSSES.map((nepers) => ({ measurement: unscaled(inLossyBath(recorded, nepers)) })),
    handicap: 1.1,
    // The trials tell the loss only within a factor of three, which is too rough for a remedy.
    explain: () => ({
      words: `The bath seems to be lossy. Give its conductivity or attenuation as "background" in ${optionName('rig')}.`,
    }),
  },
  {
    id: 'polarization',
    suppose: (recorded) =>
      'rig' in recorded &&
      !isAcoustic(recorded) && [
        { measurement: withRig('', recorded, { polarization: otherPolarization(recorded) }) },
      ],
    handicap: 1,
    hides: true,
    explain: (_, { measurement }) => {
      const polarization = otherPolarization(measurement);
      return {
        words: `The data seem to be of the other polarization. Give "polarization": "${polarization}" in ${optionName('rig')}.`,
        remedy: { rig: { ...rigOf(measurement), polarization } },
      };
    },
  },
  {
    id: 'dispersion',
    suppose: (measurement, { medium }) =>
      !medium.referenceFrequency &&
      measurement.frequencies.length > 1 &&
      isElectric(rigOf(measurement)) && [
        { measurement, options: { material: 'dielectric', absorbing: true } },
      ],
    handicap: 1.6,
    hides: true,
    explain: () =>
      advise(
        "The object's contrast seems to vary with frequency, as that of tissue or a conductor does.",
        { material: 'dielectric' },
      ),
  },
  {
    id: 'density',
    suppose: (measurement, { medium }) =>
      !medium.density &&
      isAcoustic(measurement) && [{ measurement, options: { material: 'acoustic' } }],
    handicap: 1.5,
    hides: true,
    explain: () =>
      advise("The object's density seems to vary, which draws false rims.", {
        material: 'acoustic',
      }),
  },
  {
    id: 'below-vacuum',
    suppose: (measurement) =>
      isElectric(rigOf(measurement)) && [{ measurement, options: BELOW_VACUUM }],
    handicap: 1.5,
    explain: () =>
      advise(
        "The object seems to have a permittivity below 1, or the background's is higher than the rig says.",
        BELOW_VACUUM,
      ),
  },
  {
    id: 'few-iterations',
    check: ({ cutShort }) =>
      cutShort && {
        words: `The inversion had few iterations. Raise ${optionName('iterations')}.`,
        remedy: { iterations: AMPLE_ITERATIONS },
      },
  },
  {
    id: 'unexplained',
    check: ({ method }) =>
      method === 'fwi' && {
        words: `${SKIPPED_CYCLE} Otherwise check the rig (the command info draws it, given ${optionName('plot')}), the bounds, and that the object lies within the domain. If the rig's own errors are this large, raise ${optionName('tolerance')}.`,
      },
  },
  {
    id: 'rytov-approximation',
    check: ({ method }) =>
      method === 'rytov' && {
        words: `The Rytov approximation misses objects that bend the wave much; refinement (${optionValues({ refine: true })}) can do better. Otherwise check the wavelength, the distance and the direction of turning.`,
        remedy: { refine: true },
      },
  },
  {
    id: 'born-approximation',
    check: ({ method, measurement }) =>
      method === 'fbp' &&
      !!sinogramOf(measurement) &&
      advise('Back-projection misses objects that delay the wave by a radian or more.', {
        method: 'rytov',
      }),
  },
  {
    id: 'approximate-method',
    check: ({ method, measurement }) => {
      const weakness =
        method === 'network'
          ? 'A network misses objects unlike its training set'
          : isRing(measurement) && method !== 'fbp'
            ? 'A network misses objects unlike its training set, and back-projection strong ones'
            : 'Back-projection misses strong objects';
      const [refine, fwi] = [{ refine: true }, { method: 'fwi' }];
      return {
        words: `${weakness}; refinement (${optionValues(refine)}) or full-waveform inversion (${optionValues(fwi)}) can do better, and will look for other causes.`,
        // A method cannot stand beside a model.
        remedy: method === 'network' ? refine : fwi,
      };
    },
  },
  {
    id: 'antenna-gains',
    code: 'not-reciprocal',
    check: (evidence) => {
      const { level = 0, gains } = asymmetry(evidence) ?? {};
      const remedy = { calibrate: 'antennas' };
      return (
        gains && {
          words: `Swapping source and receiver changes the data by ${percent(level)}. The antennas seem to have gains of their own. Give ${optionName('empty')}, or else ${optionValues(remedy)}, with ${optionName('total')} for total fields.`,
          remedy,
        }
      );
    },
  },
  {
    id: 'antenna-order',
    code: 'not-reciprocal',
    check: (evidence) => {
      const found = asymmetry(evidence);
      return (
        found && {
          words: `Swapping source and receiver changes the data by ${percent(found.level)}. Unless they are that noisy, check the order and the direction of the antennas in the rig.`,
        }
      );
    },
  },
  {
    id: 'skipped-cycle',
    code: 'thick-object',
    check: ({ medium, measurement, misfit, noise, method, poor, tolerance }) => {
      const omegas = toUnitRigs(measurement, 2).map(({ omega }) => omega);
      const [level, floor] = [misfit, noise ?? [0]].map(rootMeanSquare);
      // A raised tolerance says that the rig has errors of its own.
      if (method !== 'fwi' || poor || tolerance > DEFAULT_TOLERANCE || measurement.known)
        return undefined;
      return (
        isFarAboveNoise(Math.sqrt(level ** 2 - floor ** 2), noise && floor) &&
        canHideCycle(medium.eta, medium.size, omegas) && {
          words: `The misfit of ${percent(level, 1)} is far above the noise of ${percent(floor, 1)}, and the object is thick, so a wrong answer could fit as well. ${SKIPPED_CYCLE}`,
        }
      );
    },
  },
  {
    id: 'few-directions',
    code: 'too-few-data',
    check: ({ measurement }) => {
      const unseen = unseenShare(measurement);
      if (unseen <= MOST_UNSEEN) return undefined;
      return {
        words:
          `The data are too few to decide the medium: these sources and receivers miss ${percent(unseen)} of a typical object, ` +
          'so very different pictures fit them equally well. Add sources from other directions, or shrink the domain round the object.',
      };
    },
  },
  {
    id: 'time-convention',
    code: 'amplifying',
    check: (evidence) =>
      hasNetGain(evidence) && { words: amplifying('The answer').message, remedy: OTHER_CONVENTION },
  },
  {
    id: 'uncertain-place',
    code: 'undecided-scale',
    check: ({ measurement }) =>
      looseFactors(measurement) === 'antennas' && {
        words: `Moving the object changes scattered fields much as the antennas' factors do, so its place and strength are uncertain. ${SETTLE_SCALE}`,
      },
  },
  {
    id: 'weak-object',
    code: 'undecided-scale',
    check: async (evidence) =>
      looseFactors(evidence.measurement) === 'source' &&
      (await isNearlyLinear(evidence)) && {
        words: `The object scatters too weakly for its strength to be told from the source's: half of it fits almost as well. Its shape holds, but not its values. ${SETTLE_SCALE}`,
      },
  },
];
