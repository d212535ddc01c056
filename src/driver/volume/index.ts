// From frames to a trusted volume, if there is one. No solver reaches a volume, so it is checked by its own model.
import type { Remedy, Warning } from '../../core/errors.js';
import { type Assumption, optionsOf } from '../../core/premises.js';
import type { TaskOptions } from '../../core/types.js';
import { optionName, percent } from '../../core/wording.js';
import { isScanned } from '../../forward/views.js';
import { type Fit, isPoor } from '../../inverse/score/fit.js';
import { type Undecided, undecidedInWords } from '../../inverse/volume/coverage.js';
import { type Frames, lineOf } from '../../inverse/volume/frames.js';
import { invertFrames, type VolumeAnswer } from '../../inverse/volume/index.js';
import { fits, type LayoutOptions } from '../../inverse/volume/layout.js';
import type { VolumeOptions } from '../../inverse/volume/method.js';
import { faultsIn, framesUnder, WIN } from './alignment.js';
import { sortFaults } from './statements.js';

/** The misfit that the approximation itself leaves, for clear objects that lie at several depths. */
const TOLERANCE = 0.15;
/** At this `bending` a bead's error is three times that of a weak one, though its frames are still fitted. */
const MOST_BENDING = 0.3;
/** A few broken frames leave only faint streaks. */
const MOST_BROKEN = 0.1;
/** The half-angles, in degrees, of a cone of unseen directions that is worth a warning, and that leaves no picture. */
const UNSEEN = { notable: 15, hopeless: 80 };

const BELOW_MEDIUM: Assumption = {
  cause: 'below-medium',
  options: { min: -1 },
  message: "Part of the object seems to have a lower index than the medium's.",
};

export interface Settings extends VolumeOptions, LayoutOptions {
  trust?: boolean;
  asGiven?: boolean;
  tolerance?: number;
  /** The options that the caller, the rig or the format gave. */
  stated: string[];
  /** The options that would turn the phase's sign. */
  convention?: Remedy | false;
}

export interface SettledVolume {
  answer: VolumeAnswer;
  assumed: Assumption[];
  trusted: boolean;
  warnings: Warning[];
}

const fitOf = ({ misfit, noise }: VolumeAnswer, tolerance = TOLERANCE): Fit => ({
  misfit: [misfit],
  noise: [noise],
  tolerance,
});

/** The domain that spans the frames, if the rig's does not. */
function widerDomain({ rig, rowCount }: Frames): Assumption | undefined {
  const { count, pitch } = lineOf(rig);
  const pixels = Math.max(count, isScanned(rig) ? rowCount : 0) - 1;
  const { side, radius = Infinity } = rig.domain ?? { side: 1 };
  if (Math.min(side, 2 * radius) > (pixels - 1) * pitch) return undefined;
  const options = { domainSide: Number((pixels * pitch).toPrecision(6)) };
  return {
    cause: 'outside-domain',
    options,
    message: 'The object seems to reach outside the domain.',
  };
}

function failureOfRytov(answer: VolumeAnswer, tolerance?: number): Warning | undefined {
  const { misfit, noise, broken, bending } = answer;
  const cause = 'rytov-approximation';
  if (broken > MOST_BROKEN) {
    const message = `The phase could not be unwrapped in ${percent(broken)} of the frames, so the volume may have streaks and wrong values. The object bends the wave too much for the Rytov approximation, or the pixels are too coarse or too noisy, or the frames are not divided by their own backgrounds.`;
    return { code: 'phase-jumps', cause, message };
  }
  if (!isPoor(fitOf(answer, tolerance))) {
    const message =
      'The object is too thick and too strong for the Rytov approximation, so its size and its edges are wrong. A medium whose index is nearer to its own would mend that.';
    return bending > MOST_BENDING ? { code: 'strong-object', cause, message } : undefined;
  }
  const message =
    `The volume does not explain its frames: the misfit is ${percent(misfit)}, where noise accounts for about ${percent(noise)}. ` +
    'The Rytov approximation misses objects that bend the wave much, and this method takes the object to be clear. ' +
    `If it is weak and clear, check the wavelength, the directions of the views, ${optionName('axes')}, and that the frames are divided by the background, as ${optionName('empty')} does.`;
  return { code: 'poor-fit', cause, message };
}

function limitOfView(undecided: Undecided): Warning | undefined {
  if (undecided.degrees < UNSEEN.notable || undecided.detail === 'fine') return undefined;
  const isHopeless = undecided.degrees > UNSEEN.hopeless;
  const effect = isHopeless
    ? 'Very different volumes fit them equally well.'
    : 'The penalty and the bound fill them in, so the object may come out longer that way, and weaker.';
  return {
    code: 'too-few-data',
    cause: isHopeless ? 'few-directions' : 'limited-view',
    message: `The views leave ${undecidedInWords(undecided)} undecided. ${effect}`,
  };
}

export async function settleVolume(
  given: Frames,
  settings: Settings,
  task: TaskOptions,
): Promise<SettledVolume> {
  const { trust = true, asGiven, stated, tolerance, convention } = settings;
  const faults = trust ? await faultsIn(given, convention, task) : [];
  const frames = framesUnder(given, optionsOf(sortFaults(faults, stated, asGiven).assumed));
  const options = { ...settings, keepsBound: asGiven || settings.min !== undefined };
  let answer = await invertFrames(frames, options, task);

  const wider = trust && isPoor(fitOf(answer, tolerance)) && widerDomain(frames);
  const widened = wider && framesUnder(frames, wider.options);
  if (widened && fits(widened, options)) {
    const other = await invertFrames(widened, options, task);
    if (other.misfit < WIN * answer.misfit) {
      faults.push(wider);
      if (!asGiven) answer = other;
    }
  }
  if (answer.refutesBound) faults.push(BELOW_MEDIUM);

  const { assumed, doubts } = sortFaults(faults, stated, asGiven);
  // A named fault accounts for a poor fit.
  const failure = doubts.length === 0 && failureOfRytov(answer, tolerance);
  const warnings = [...doubts, failure, limitOfView(answer.undecided)].filter((one) => !!one);
  const trusted = warnings.every(({ cause }) => cause === 'limited-view');
  return { answer, assumed, trusted, warnings: trust ? warnings : [] };
}
