// Draws the three planes through one node of a volume.
import type { Volume } from '../core/types.js';
import { checkRange, encodePicture, type PlotOptions, type PlotPanel } from './index.js';
import {
  colourBarWidth,
  drawAxes,
  drawCells,
  drawColourBar,
  lengthUnit,
  PANEL_HEIGHT,
  PANEL_WIDTH,
} from './panel.js';
import type { Surface } from './surface.js';
import { colourScaleFor, type Range } from './scales.js';

/** The axis across each panel, the one up it, and the one that it cuts. */
const PLANES = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 2, 0],
];

interface Style extends Pick<PlotOptions, 'format'>, Pick<PlotPanel, 'range'> {
  label: string;
  inDoubt: boolean;
  /** From η to what is drawn. */
  converted(eta: Float32Array): Float32Array;
}

/** `places` are the nodes' coordinates, and `node` the indices of one, both along x, y and z. */
export function plotSections(
  { size, slices, slicePitch, eta, domain }: Volume,
  places: ArrayLike<number>[],
  node: number[],
  { label, inDoubt, converted, range, format }: Style,
): Uint8Array<ArrayBuffer> {
  const [factor, unit] = lengthUnit(domain);
  const pitch = domain.side / (size - 1);
  const [counts, steps, strides] = [
    [size, size, slices],
    [pitch, pitch, slicePitch],
    [1, size, size ** 2],
  ];
  const images = PLANES.map(([across, up, cut]) =>
    converted(
      new Float32Array(size * counts[up]).map(
        (_, i) =>
          eta[
            node[cut] * strides[cut] +
              Math.floor(i / size) * strides[up] +
              (i % size) * strides[across]
          ],
      ),
    ),
  );
  if (range) checkRange(range);
  const scale = colourScaleFor(images, { range });
  function drawSection(surface: Surface, panel: number): void {
    const [across, up, cut] = PLANES[panel];
    // Blank cells on both sides make the panel square, so that a sphere looks round.
    const side = Math.max(...[across, up].map((axis) => counts[axis] * steps[axis]));
    const [left, below] = [across, up].map((axis) =>
      Math.round((side / steps[axis] - counts[axis]) / 2),
    );
    const columns = size + 2 * left;
    const cells = new Float32Array(columns * (counts[up] + 2 * below)).fill(NaN);
    for (let row = 0; row < counts[up]; row++)
      cells.set(
        images[panel].subarray(row * size, (row + 1) * size),
        (row + below) * columns + left,
      );
    const axisOf = (axis: number, blank: number) => ({
      label: 'xyz'[axis] + unit,
      range: [-blank - 0.5, counts[axis] + blank - 0.5].map(
        (cell) => factor * (places[axis][0] + cell * steps[axis]),
      ) as Range,
    });
    const place = Number((factor * places[cut][node[cut]]).toPrecision(3));
    const title = `${'xyz'[cut]} = ${place}${unit.replace(/[()]/g, '')}`;
    const axes = { title, inDoubt, x: axisOf(across, left), y: axisOf(up, below) };
    drawCells(surface, drawAxes(surface, panel * PANEL_WIDTH, 0, axes), cells, columns, scale);
  }
  const right = PLANES.length * PANEL_WIDTH;
  return encodePicture(right + colourBarWidth(scale), PANEL_HEIGHT, { format }, (surface) => {
    for (const panel of PLANES.keys()) drawSection(surface, panel);
    drawColourBar(surface, right, 0, label, scale);
  });
}
