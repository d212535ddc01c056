// Faults in how frames were described, which a few of them show: the axis of turning, the focus and the phase's sign.
// Each is assumed only if a rough volume then fits clearly better.
import type { Remedy } from '../../core/errors.js';
import { type Assumption, optionsOf } from '../../core/premises.js';
import type { TaskOptions } from '../../core/types.js';
import { wavenumberOf } from '../../forward/background.js';
import { isScanned, type Vector3 } from '../../forward/views.js';
import { Camera } from '../../inverse/volume/camera.js';
import { type Frames, lineOf } from '../../inverse/volume/frames.js';
import { invertFrames } from '../../inverse/volume/index.js';
import { layoutOf } from '../../inverse/volume/layout.js';
import { withEngine } from '../../inverse/volume/records.js';
import { Survey } from '../../inverse/volume/survey.js';
import { OTHER_CONVENTION } from '../../measurement/convention.js';
import { withRigStatements } from '../../measurement/statements.js';

/** Nodes a side of a rough volume, and of a rough slice. */
const TRIAL = { volume: 64, row: 256, iterations: 15 };
/** Each assumption must leave under this share of the misfit. The noise stays in it, since a blur would pass for more of that. */
export const WIN = 0.8;
/** Less than these, in pixels and in wavelengths, is within the estimates' own error. */
const LEAST = { offset: 0.3, focus: 1 };

/** The frames as the options describe them. */
export function framesUnder(frames: Frames, options: Remedy): Frames {
  const { rig, frequencies, conjugated } = frames;
  return {
    ...frames,
    rig: withRigStatements({ rig, frequencies }, options).rig,
    conjugated: options.timeConvention ? !conjugated : conjugated,
  };
}

const rounded = (value: number, digits = 3): number => Number(value.toPrecision(digits));

/** What the probes suggest, and the mean phase behind the object. */
function suspicionsOf(frames: Frames, size: number): Promise<[Assumption[], number]> {
  const { rig, frequencies } = frames;
  const { pitch, distance, axisOffset = 0 } = lineOf(rig);
  const wavelength = (2 * Math.PI) / wavenumberOf(rig, Math.max(...frequencies))[0];
  return withEngine(async (engine) => {
    const survey = new Survey(new Camera(engine, frames, layoutOf(frames, { size })));
    const start: Vector3 = [...(rig.domain?.centre ?? [0, 0]), 0];
    const near = survey.roughFocus(start);
    const rough = survey.shadow(start, near, true);
    // Under a fixed camera a wrong focus only moves the object along z, which matters once it leaves the domain.
    const isFixed = isScanned(rig);
    // A thick object is a lens, which is sharpest past its middle by about twice the path that it adds.
    const lens = (rough.delay * wavelength) / Math.PI;
    const past = isFixed ? rough.centre[2] : (survey.focus(rough.centre, near) ?? lens) - lens;
    const isBlurred =
      Math.abs(past) > (isFixed ? (rig.domain?.side ?? 1) / 8 : LEAST.focus * wavelength);
    const { offset, scatter, delay } = survey.shadow(
      rough.centre,
      isBlurred && !isFixed ? past : 0,
      true,
    );
    const isAside = rough.width > 0 && Math.abs(offset) > Math.max(LEAST.offset * pitch, scatter);
    const found = [
      isAside && {
        cause: 'axis-offset',
        options: { axisOffset: rounded(axisOffset + offset) },
        message: `The axis of turning seems to cross the rows ${rounded((axisOffset + offset) / pitch, 2)} pixels from their middle.`,
      },
      isBlurred && {
        cause: 'focus',
        options: { focusDistance: rounded(distance - past, 4) },
        message: `The focus seems to be off by ${rounded(Math.abs(past) / wavelength, 2)} wavelengths.`,
      },
    ];
    return [found.filter((one) => !!one), delay];
  });
}

interface Aligned {
  assumed: Assumption[];
  delay: number;
  /** The misfit, with its complexity penalty. */
  cost(): Promise<number>;
}

async function aligned(frames: Frames, { signal }: TaskOptions): Promise<Aligned> {
  const size = Math.min(layoutOf(frames).size, frames.rowCount > 1 ? TRIAL.volume : TRIAL.row);
  const [suspicions, delay] = await suspicionsOf(frames, size);
  function under(assumed: Assumption[]): Aligned {
    const trial = async (): Promise<number> => {
      const options = { size, min: -1, iterations: TRIAL.iterations };
      const { misfit } = await invertFrames(framesUnder(frames, optionsOf(assumed)), options, {
        signal,
      });
      return misfit / WIN ** assumed.length;
    };
    let cost: Promise<number> | undefined;
    return { assumed, delay, cost: () => (cost ??= trial()) };
  }
  let best = under([]);
  const isWithin = ({ options: { axisOffset = 0 } }: Assumption): boolean =>
    Math.abs(axisOffset as number) < (lineOf(frames.rig).count * lineOf(frames.rig).pitch) / 2;
  const each = suspicions.filter(isWithin);
  for (const assumed of [...each.map((one) => [one]), ...(each.length > 1 ? [each] : [])]) {
    const other = under(assumed);
    if ((await other.cost()) < (await best.cost())) best = other;
  }
  return best;
}

/** `convention` holds the options that would turn the phase's sign, if it can be turned. */
export async function faultsIn(
  frames: Frames,
  convention: Remedy | false | undefined,
  task: TaskOptions,
): Promise<Assumption[]> {
  const own = await aligned(frames, task);
  // Few objects are faster than their medium.
  if (own.delay >= 0 || !convention) return own.assumed;
  const other = await aligned(framesUnder(frames, convention), task);
  if ((await other.cost()) >= WIN * (await own.cost())) return own.assumed;
  const turned = { cause: 'time-convention', options: convention, message: OTHER_CONVENTION };
  return [turned, ...other.assumed];
}
