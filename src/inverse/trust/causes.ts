// Every reason to doubt an answer: its test, its words and its remedy.
/* eslint-disable @typescript-eslint/explicit-module-boundary-types -- the table gives its functions their types */
import type { Remedy } from '../../core/errors.js';
import { isRing, sinogramOf } from '../../core/geometry.js';
import type { Measurement, RigMeasurement } from '../../core/types.js';
import { frequencyLabel, optionName, optionValues, percent } from '../../core/wording.js';
import { isElectric, isLossy } from '../../forward/background.js';
import { canHideCycle } from '../../numerics/delay.js';
import { rigOf, toUnitRigs } from '../../forward/rig.js';
import { otherConvention } from '../../measurement/convention.js';
import { withRig } from '../../measurement/given-rig.js';
import { MAX_PLAUSIBLE_NOISE } from '../../measurement/noise-level.js';
import { areMagnitudes } from '../../measurement/phaseless.js';
import { conjugated } from '../../numerics/complex-vectors.js';
import { DEFAULT_TOLERANCE, isFarAboveNoise } from '../setup.js';
import { rootMeanSquare } from './comparison.js';
import { unseenShare } from './coverage.js';
import type { Cause, Evidence, Finding, Trial, TriedCause } from './evidence.js';
import {
  asymmetry,
  hasNetGain,
  incidentWave,
  isNearlyLinear,
  looseFactors,
  reachesEdge,
  showsSkippedCycle,
} from './signs.js';
import { inLossyBath, otherPolarization, unscaled, widened } from './variants.js';

/** Factors this close to 1 did not explain the misfit: the trial's other start did. */
const UNIT_FACTOR = 0.12;
/** Nepers across the domain, from a slightly lossy bath to one that barely lets waves through. */
const TRIAL_LOSSES = [0.4, 1.2, 3.5];
/** One plane wave misses about half of an object, and eight round it a few percent. */
const MOST_UNSEEN = 0.2;
/** Enough for a sound measurement to reach its noise. */
const AMPLE_ITERATIONS = 60;

const SKIPPED_CYCLE =
  'The inversion may have skipped a cycle, as it can when the object delays the wave by over half a period. ' +
  `Add a lower frequency, or give a rough answer with ${optionName('initial')}.`;

const BELOW_VACUUM = { min: -0.99 };

/** No medium explains much of data that miss by this. */
const HOPELESS_MISFIT = 0.7;
const STANDS_OUT = 2.5;

/** The way that an empty measurement offers, unless it has been taken. */
const byEmptyOr = ({ prepared }: Measurement): string =>
  prepared?.empty ? '' : `${optionName('empty')}, or else `;

const isAcoustic = (measurement: Measurement): boolean =>
  !!rigOf(measurement).domain?.unit && !isElectric(rigOf(measurement));

const advise = (words: string, remedy: Remedy): Finding => ({
  words: `${words} Give ${optionValues(remedy)}.`,
  remedy,
});

/** The position of the one value that is over `least` and far above all others, or −1. */
const standingOut = (values: number[], least: number): number =>
  values.length < 2
    ? -1
    : values.findIndex(
        (value, i) =>
          value > least && values.every((other, j) => j === i || STANDS_OUT * other < value),
      );

function leaveOut({ frequencies }: Measurement, bad: number, words: string): Finding {
  const remedy = { select: frequencies.filter((_, f) => f !== bad) };
  return { words: `${words} Leave it out with ${optionValues(remedy)}.`, remedy };
}

const freeSource: TriedCause['suppose'] = (recorded) =>
  !recorded.calibrate && !sinogramOf(recorded) && [{ measurement: unscaled(recorded) }];

const needsFactor = ({ plainMisfit }: Trial, { noise = [0] }: Evidence): boolean =>
  plainMisfit > UNIT_FACTOR + rootMeanSquare(noise);

/** Whether FWI should have been able to fit the data. */
const isFittable = (evidence: Evidence): boolean =>
  evidence.method === 'fwi' && !asymmetry(evidence);

/** With an empty measurement, the factors were asked for on top of its calibration. */
const settleScale = ({ prepared }: Measurement): string =>
  prepared?.empty
    ? `The empty measurement settles it, so leave out ${optionName('calibrate')}.`
    : `Total fields settle it: give ${optionName('empty')} or ${optionName('total')}.`;

/**
 * Each code warns of its first cause that holds, and the gravest code comes first. The causes that need
 * trials are weighed against each other, at the place of the first.
 */
export const CAUSES: Cause[] = [
  {
    id: 'bad-frequency',
    code: 'not-reciprocal',
    check: ({ measurement, noise = [] }) => {
      const bad = standingOut(noise, MAX_PLAUSIBLE_NOISE);
      return (
        bad >= 0 &&
        leaveOut(
          measurement,
          bad,
          `The data at ${frequencyLabel(measurement, bad)} are mostly noise, unlike the others.`,
        )
      );
    },
  },
  {
    id: 'bad-frequency',
    check: ({ measurement, misfit, excess, noise = [] }) => {
      const { frequencies } = measurement;
      const unfit = [...excess.keys()].filter((f) => excess[f] > 1);
      // Data that are far off spoil the fit of the others too.
      const [bad] = unfit.length === 1 ? unfit : [standingOut(misfit, HOPELESS_MISFIT)];
      const noisiest = standingOut(noise, MAX_PLAUSIBLE_NOISE);
      if (noisiest >= 0)
        return leaveOut(measurement, noisiest, 'One frequency of noise spoils the others.');
      // A wrong medium shows most at the highest.
      return (
        frequencies.some((frequency) => frequency > frequencies[bad]) &&
        leaveOut(
          measurement,
          bad,
          `The other frequencies fit far better, higher ones too, so suspect the data at ${frequencyLabel(measurement, bad)}.`,
        )
      );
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
      if (measurement.prepared?.empty)
        return {
          words:
            'The incident wave is still in the data, so the empty measurement does not match them. Take both scans with the same settings, one soon after the other.',
        };
      const calibration = { total: true, ...(wave.gains && { calibrate: 'antennas' }) };
      const convention = wave.flipped && otherConvention(measurement);
      const also = convention ? ` Change ${optionName('timeConvention')} too.` : '';
      return {
        words: `The data look like total fields, with the incident wave still in them. Give ${byEmptyOr(measurement)}${optionValues(calibration)}.${also}`,
        remedy: { ...calibration, ...convention },
      };
    },
  },
  {
    id: 'uncertain-place',
    code: 'undecided-scale',
    check: ({ measurement }) =>
      looseFactors(measurement) === 'antennas' && {
        words: `Moving the object changes scattered fields much as the antennas' factors do, so its place and strength are uncertain. ${settleScale(measurement)}`,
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
    explain: (trial, evidence) =>
      !needsFactor(trial, evidence) && trial.isThick && { words: SKIPPED_CYCLE },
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
    suppose: (recorded) =>
      otherConvention(recorded) && [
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
        remedy: { ...otherConvention(measurement), ...factor },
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
    id: 'below-vacuum',
    suppose: (measurement, { min }) =>
      min === undefined &&
      isElectric(rigOf(measurement)) && [{ measurement, options: BELOW_VACUUM }],
    handicap: 1.5,
    explain: () =>
      advise(
        "The object seems to have a permittivity below 1, or the background's is higher than the rig says.",
        BELOW_VACUUM,
      ),
  },
  {
    id: 'outside-domain',
    suppose: (recorded, { poor, medium }) => {
      const rig = 'rig' in recorded && (poor || reachesEdge(medium)) && widened(recorded);
      return rig && [{ measurement: { ...recorded, rig } }];
    },
    handicap: 1.5,
    hides: true,
    explain: (_, { measurement }) => {
      const rig = widened(measurement as RigMeasurement)!;
      return {
        words: `The object seems to reach outside the domain. Widen "domain" in ${optionName('rig')}, to about ${rig.domain!.side}${rig.domain!.unit ? ' m' : ''} across.`,
        remedy: { rig },
      };
    },
  },
  {
    id: 'few-iterations',
    check: ({ cutShortAt }) =>
      cutShortAt !== undefined && {
        words: `The inversion ran out of iterations while its fit was still improving. Raise ${optionName('iterations')}.`,
        remedy: { iterations: Math.max(AMPLE_ITERATIONS, 3 * cutShortAt) },
      },
  },
  {
    id: 'skipped-cycle',
    check: (evidence) =>
      isFittable(evidence) && showsSkippedCycle(evidence) && { words: SKIPPED_CYCLE },
  },
  {
    id: 'unexplained',
    check: (evidence) =>
      isFittable(evidence) && {
        words:
          'The inversion can fit no better, and the cause is not known. ' +
          `Check the rig (the command info draws it, given ${optionName('plot')}), its wave speed, any bounds, and that the object lies within the domain.` +
          (evidence.tolerance > DEFAULT_TOLERANCE
            ? ''
            : ` If the rig's own errors are this large, raise ${optionName('tolerance')}.`),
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
      const { calibrate, fromTotal, prepared } = evidence.measurement;
      const forTotal =
        fromTotal || prepared?.empty ? '' : `, with ${optionName('total')} for total fields`;
      return (
        gains &&
        calibrate !== 'antennas' && {
          words: `Swapping source and receiver changes the data by ${percent(level)}. The antennas seem to have gains of their own. Give ${byEmptyOr(evidence.measurement)}${optionValues(remedy)}${forTotal}.`,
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
    id: 'not-reciprocal',
    check: (evidence) =>
      asymmetry(evidence) && { words: 'No object gives data that are not reciprocal.' },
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
    check: (evidence) => {
      if (!hasNetGain(evidence)) return undefined;
      const remedy = otherConvention(evidence.measurement);
      const words = 'The answer amplifies the wave: its imaginary part has the sign of gain.';
      if (!remedy) return { words: `${words} Check the background's loss in the rig.` };
      return advise(
        `${words} That is usually a file in the other time convention, where loss is negative.`,
        remedy,
      );
    },
  },
  {
    id: 'weak-object',
    code: 'undecided-scale',
    check: async (evidence) =>
      looseFactors(evidence.measurement) === 'source' &&
      (await isNearlyLinear(evidence)) && {
        words: `The object scatters too weakly for its strength to be told from the source's: half of it fits almost as well. Its shape holds, but not its values. ${settleScale(evidence.measurement)}`,
      },
  },
];
