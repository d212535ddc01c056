// A camera's frames, and what follows from their rig.
import { InputError } from '../../core/errors.js';
import { rigCounts, scatteredData } from '../../core/geometry.js';
import type { Rig, RigMeasurement, SinogramLine } from '../../core/types.js';
import { freeWavenumber, wavenumberOf } from '../../forward/background.js';
import { isScanned, type View, viewsOf } from '../../forward/views.js';
import { bridgeGaps } from '../rytov/lines.js';

/** All that is known of the frames before they are read. */
export interface FrameShape {
  rig: Rig;
  frequencies: number[];
  rowCount: number;
}

export interface Frames extends FrameShape {
  /** For each row: total over incident field, [frequency, source, column, re/im]. */
  rows: Float32Array[];
  /** The sources of which anything was measured. */
  seen: number[];
  /** The rows are to be read as their conjugates. */
  conjugated?: boolean;
}

/** One frame. */
export interface Exposure extends View {
  /** Of its line in each row's data. */
  line: number;
  wavenumber: number;
  /** The largest wavenumber across the camera's axis that the lens passes. */
  pupil: number;
}

/** Waves nearer to grazing than this sine miss any frame. */
const STEEPEST = 0.995;

export const lineOf = ({ receivers }: Rig): SinogramLine => receivers as SinogramLine;

/** A camera's pixels are square unless the rig says otherwise. */
export const rowPitchOf = (rig: Rig): number => rig.slicePitch ?? lineOf(rig).pitch;

export function exposuresOf({ rig, frequencies, seen }: Frames): Exposure[] {
  const views = viewsOf(rig);
  const { aperture = Infinity } = lineOf(rig);
  return frequencies.flatMap((frequency, f) => {
    const [wavenumber] = wavenumberOf(rig, frequency);
    const pupil = Math.min(STEEPEST * wavenumber, aperture * freeWavenumber(rig, frequency));
    return seen.map((source) => {
      const view = views[source];
      if (isScanned(rig) && wavenumber * Math.hypot(view.beam[0], view.beam[1]) >= pupil)
        throw new InputError(
          'bad-option',
          `rig.sources.tilts[${source}] lies outside the aperture, so its frame has no incident wave. The aperture is the medium's index times a sine, and a tilt is a sine.`,
          { option: 'rig' },
        );
      return { ...view, line: f * views.length + source, wavenumber, pupil };
    });
  });
}

/** A row's data, with the pixels that were not measured filled from their neighbours. */
function bridged(row: RigMeasurement): Float32Array {
  const { measured, rig } = row;
  if (!measured) return row.data;
  const { count } = lineOf(rig);
  const data = scatteredData(row);
  for (let at = 0; at < data.length; at += 2 * count) {
    const first = (at / 2) % measured.length;
    bridgeGaps(data.subarray(at, at + 2 * count), measured.subarray(first, first + count));
  }
  for (let at = 0; at < data.length; at += 2) data[at] += 1;
  return data;
}

/** Each measurement is a row of the same frames. */
export function toFrames(rows: RigMeasurement[]): Frames {
  const [{ rig, frequencies }] = rows;
  const { sources, receivers } = rigCounts(rig);
  const seen = [...Array(sources).keys()].filter((source) =>
    rows.some(
      ({ measured }) =>
        !measured || measured.subarray(source * receivers, (source + 1) * receivers).some(Boolean),
    ),
  );
  if (seen.length === 0) throw new InputError('bad-value', 'No pixel of any frame was measured.');
  return { rig, frequencies, rowCount: rows.length, rows: rows.map(bridged), seen };
}
