// The directions along which the views cannot tell how the object varies.
import { dot3, inObject, type Vector3 } from '../../forward/views.js';
import { exposuresOf, type Frames } from './frames.js';

const DIRECTIONS = 4000;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
/** A view sees detail with a period of two wavelengths at this angle to the plane across its beam. */
const FINE_DETAIL = Math.asin(1 / 4);

/** The widest cone of such directions. The penalty and the bound, and not the data, decide the answer there. */
export interface Undecided {
  /** The cone's axis: a unit vector, [x, y, z]. */
  direction: Vector3;
  /** Its half-angle. */
  degrees: number;
  /** Whether the object's outline is undecided, or only detail of two wavelengths and less. */
  detail: 'coarse' | 'fine';
}

/** Half a sphere of them, or half a circle for a single row. The z axis comes first, so that it wins a tie. */
function directionsFor({ rowCount }: Frames): Vector3[] {
  return Array.from({ length: DIRECTIONS }, (_, i): Vector3 => {
    const [z, angle] =
      rowCount > 1 ? [1 - i / DIRECTIONS, i * GOLDEN_ANGLE] : [0, (Math.PI * i) / DIRECTIONS];
    const across = Math.sqrt(1 - z * z);
    return [across * Math.cos(angle), across * Math.sin(angle), z];
  });
}

export function undecidedIn(frames: Frames): Undecided {
  const beams = exposuresOf({ ...frames, frequencies: [frames.frequencies[0]] }).map((view) =>
    inObject(view, view.beam),
  );
  const directions = directionsFor(frames);
  function widest(detail: Undecided['detail'], seenAt: number): Undecided {
    const seen = Math.sin(seenAt);
    const gaps = directions.map((direction) => {
      let nearest = Infinity;
      for (const beam of beams) {
        const sine = Math.abs(dot3(beam, direction));
        if (Math.abs(sine - seen) < Math.abs(nearest - seen)) nearest = sine;
      }
      return Math.round((Math.abs(Math.asin(Math.min(nearest, 1)) - seenAt) * 180) / Math.PI);
    });
    const degrees = Math.max(...gaps);
    const direction = directions[gaps.indexOf(degrees)].map((part) => Number(part.toFixed(2)) + 0);
    return { direction: direction as Vector3, degrees, detail };
  }
  const [coarse, fine] = [widest('coarse', 0), widest('fine', FINE_DETAIL)];
  return coarse.degrees >= fine.degrees ? coarse : fine;
}

export function undecidedInWords({ direction, degrees, detail }: Undecided): string {
  const axis = direction.findIndex((part) => Math.abs(part) > 0.99);
  const name = axis < 0 ? `the direction (${direction.join(', ')})` : `the ${'xyz'[axis]} axis`;
  return `${detail === 'fine' ? 'fine detail' : 'changes'} within ${degrees}° of ${name}`;
}
