// What a misfit says of an answer, and when one answer is better than another.
import { rootMeanSquare } from '../../numerics/vectors.js';

export interface Fit {
  /** At each frequency, ‖simulated − measured‖ over the norm of what was to be explained. */
  misfit: number[];
  /** ‖noise‖ over the same, where the data reveal it. */
  noise?: number[];
  /** The slack on that estimate, if it is known to be surer than usual. */
  margin?: number;
  /** The misfit that a good answer may leave, noise aside. */
  tolerance: number;
}

export const DEFAULT_TOLERANCE = 0.1;
/** The misfit that the solver's own error can leave at the true medium. */
export const SOLVER_ERROR = 0.005;
/** The slack on an estimate of the noise. */
export const NOISE_MARGIN = 1.25;

/** Misfits beyond the noise, in tolerances. */
export const LEVELS = {
  /** Waveform inversion can hide most of a fault in a wrong medium, and leave no more than this. */
  suspect: 0.2,
  /** A longer inversion may well fit far better. */
  loose: 0.5,
  /** More than a laboratory's errors leave. */
  hopeless: 2.5,
};

/** Each frequency's misfit over what the noise and so many tolerances allow. */
export const overruns = (
  { misfit, noise, tolerance, margin = NOISE_MARGIN }: Fit,
  tolerances = 1,
): number[] =>
  misfit.map((value, f) => value / Math.hypot(tolerances * tolerance, margin * (noise?.[f] ?? 0)));

/** Whether any frequency is fitted worse than the tolerance allows. */
export const isPoor = (fit: Fit): boolean => Math.max(...overruns(fit)) > 1;

/** Whether the frequencies together are fitted worse than this. */
export const exceeds = (fit: Fit, level: keyof typeof LEVELS): boolean =>
  rootMeanSquare(overruns(fit, LEVELS[level])) > 1;

/** The misfit that noise does not account for. Fitting the noise earns nothing. */
export function excessOf({ misfit, noise = [0] }: Pick<Fit, 'misfit' | 'noise'>): number {
  const [level, floor] = [misfit, noise].map(rootMeanSquare);
  return Math.sqrt(Math.max(level ** 2 - floor ** 2, (floor / 4) ** 2));
}

/** More work or more freedom fits anything somewhat better, so a later answer must leave under this share of the excess. */
export const CLEAR_WIN = 0.5;

/** The same for an explanation. Noise that is not known stays in both misfits, so less is then asked. */
export const winOver = ({ noise }: Fit): number => (noise ? CLEAR_WIN : Math.sqrt(CLEAR_WIN));

/** A raised tolerance says that the rig has errors of its own, so a misfit within it tells nothing. */
export const isStrict = ({ tolerance }: Fit): boolean => tolerance <= DEFAULT_TOLERANCE;
