// A measurement's rig and data, so that a wrong geometry can be seen.
import { bandOf, measuredPairs, pairCounts } from '../core/geometry.js';
import type { Shots } from '../core/shots.js';
import type { Measurement, Point, Rig, Wall } from '../core/types.js';
import { frequencyLabel } from '../core/wording.js';
import { rigOf } from '../forward/rig.js';
import { pixelPosition } from '../forward/sinogram.js';
import { antennaPositions } from '../forward/wall/description.js';
import { polar } from '../numerics/complex.js';
import {
  colourBarWidth,
  drawAxes,
  drawCells,
  drawColourBar,
  lengthUnit,
  PANEL_HEIGHT,
  PANEL_WIDTH,
  SIDE,
} from './panel.js';
import { type Colour, type Polygon, Raster } from './raster.js';
import { colourScaleFor, phaseScale, type Range } from './scales.js';
import { drawText } from './text.js';
import { drawTraces } from './traces.js';

const COLOURS: Record<string, Colour> = {
  source: [213, 94, 0],
  receiver: [0, 114, 178],
  domain: [226, 232, 240],
  wall: [71, 85, 105],
  stated: [160, 170, 185],
};
/** Directions are drawn this many sides from the domain's centre. */
const FAR = 1;
const MARGIN = 1.3;
/** A wall needs no room for numbers, and takes this much less. */
const WALL_MARGIN = 1.1;

function disc([x, y]: Point, radius: number, turn = 1): Polygon {
  const corners = Math.max(16, Math.ceil(radius / 2));
  return Array.from({ length: corners }, (_, i) => {
    const [across, up] = polar(radius, (2 * turn * Math.PI * i) / corners);
    return [x + across, y + up];
  }).flat();
}

/** The hole runs the other way round. */
const ring = (centre: Point, inner: number, width: number): Polygon[] => [
  disc(centre, inner + width),
  disc(centre, inner, -1),
];

const thicknessOf = ({ layers = [] }: Wall): number =>
  layers.reduce((sum, { thickness }) => sum + thickness, 0);

/** A plane wave stands where it comes from, and a sinogram's line where it is for a wave towards `travel`. */
function placesOf(
  elements: Rig['sources' | 'receivers'],
  [cx, cy]: Point,
  distance: number,
  travel: number,
): Point[] {
  if (elements.kind === 'sinogram') {
    const [cos, sin] = [Math.cos(travel), Math.sin(travel)];
    const alongs = Array.from({ length: elements.count }, (_, pixel) =>
      pixelPosition(elements, pixel),
    );
    return alongs.map((t) => [
      elements.distance * cos + t * sin,
      elements.distance * sin - t * cos,
    ]);
  }
  if ('positions' in elements) return elements.positions;
  const reach = elements.kind === 'plane' ? -distance : distance;
  return elements.angles.map((angle) => [
    cx + reach * Math.cos(angle),
    cy + reach * Math.sin(angle),
  ]);
}

/** A `stated` rig is drawn in grey, under the one that was fitted. */
function drawRig(raster: Raster, rig: Rig, stated?: Rig): void {
  const { wall } = rig;
  const { side = 1, centre = [0, 0] as Point } = rig.domain ?? {};
  const [sources, receivers] = [rig.sources, rig.receivers].map((elements) =>
    placesOf(elements, centre, FAR * side, 'angles' in rig.sources ? rig.sources.angles[0] : 0),
  );
  const reach =
    MARGIN *
    [...sources, ...receivers].reduce(
      (most, [x, y]) => Math.max(most, Math.abs(x - centre[0]), Math.abs(y - centre[1])),
      Math.max(
        side / 2,
        wall ? (wall.radius + thicknessOf(wall) + Math.hypot(...centre)) / WALL_MARGIN : 0,
      ),
    );
  const [factor, unit] = lengthUnit(rig.domain);
  const [x, y] = centre.map((middle, axis) => ({
    label: 'xy'[axis] + unit,
    range: [factor * (middle - reach), factor * (middle + reach)] as Range,
  }));
  const [left, top] = drawAxes(raster, 0, 0, {
    title: stated ? 'Rig as fitted' : 'Rig and domain',
    x,
    y,
  });
  const pixels = SIDE / (2 * reach);
  const toPixel = ([px, py]: Point): Point => [
    left + SIDE / 2 + pixels * (px - centre[0]),
    top + SIDE / 2 - pixels * (py - centre[1]),
  ];
  const width = Math.max(2, Math.round(side * pixels));
  const corner = Math.round((SIDE - width) / 2);
  if (rig.domain?.radius && rig.domain.radius <= side / 2)
    raster.fillPolygons([disc(toPixel(centre), rig.domain.radius * pixels)], COLOURS.domain);
  else raster.fillRectangle(left + corner, top + corner, width, width, COLOURS.domain);
  if (wall)
    raster.fillPolygons(
      ring(toPixel([0, 0]), wall.radius * pixels, Math.max(3, thicknessOf(wall) * pixels)),
      COLOURS.wall,
    );
  if (stated) {
    if (stated.wall)
      raster.fillPolygons(
        ring(toPixel([0, 0]), stated.wall.radius * pixels - 1, 2),
        COLOURS.stated,
      );
    for (const place of antennaPositions(stated)?.flat() ?? [])
      raster.fillPolygons(ring(toPixel(place), 9, 2), COLOURS.stated);
    drawText(raster, 'as stated', left + 10, top + SIDE - 16, {
      size: 17,
      anchor: 0,
      colour: COLOURS.stated,
    });
  }
  const roles = [
    {
      name: rig.sources.kind === 'plane' ? 'plane waves from' : 'sources',
      places: sources,
      radius: 8,
      colour: COLOURS.source,
      outwards: 1.12,
    },
    {
      name: { far: 'far receivers', point: 'receivers', sinogram: 'pixels of wave 0' }[
        rig.receivers.kind
      ],
      places: receivers,
      radius: 4,
      colour: COLOURS.receiver,
      outwards: 0.88,
    },
  ];
  roles.forEach(({ name, places, radius, colour, outwards }, role) => {
    for (const place of places) raster.fillPolygons([disc(toPixel(place), radius)], colour);
    // Three numbers show where the count starts, and which way it runs.
    for (const index of new Set(
      [0, 1, 2].map((third) => Math.floor((third * places.length) / 4)),
    )) {
      const [px, py] = places[index].map(
        (value, axis) => centre[axis] + outwards * (value - centre[axis]),
      );
      drawText(raster, String(index), ...toPixel([px, py]), { size: 17, colour });
    }
    drawText(raster, name, left + 10 + role * (SIDE - 20), top + 16, {
      size: 17,
      anchor: role,
      colour,
    });
  });
}

/** A PNG of the rig, and of the magnitude and phase of the data at the lowest frequency, where the pattern is plainest. Any `shots` go below. */
export function plotMeasurement(measurement: Measurement, shots?: Shots, stated?: Rig): Uint8Array {
  const { frequencies } = measurement;
  const f = frequencies.indexOf(Math.min(...frequencies));
  const data = bandOf(measurement, f);
  const { sources, receivers } = pairCounts(measurement);
  const byPair = (value: (re: number, im: number) => number): Float32Array =>
    Float32Array.from(measuredPairs(measurement), (present, pair) =>
      present ? value(data[2 * pair], data[2 * pair + 1]) : NaN,
    );
  const magnitude = byPair(Math.hypot);
  const panels = [
    {
      label: 'magnitude',
      values: magnitude,
      scale: colourScaleFor([magnitude.map((value) => value || 0)]),
    },
    {
      label: 'phase (°)',
      values: byPair((re, im) => (180 * Math.atan2(im, re)) / Math.PI),
      scale: phaseScale(),
    },
  ];
  const raster = new Raster(
    3 * PANEL_WIDTH + colourBarWidth(panels[0].scale) + colourBarWidth(panels[1].scale),
    (shots ? 2 : 1) * PANEL_HEIGHT,
  );
  if (shots) drawTraces(raster, PANEL_HEIGHT, shots);
  const isFitted = measurement.assumed?.some(({ options }) => options.rig);
  drawRig(raster, rigOf(measurement), isFitted ? stated : undefined);
  const counting = (label: string, count: number) => ({
    label,
    range: [-0.5, count - 0.5] as Range,
  });
  const axes = {
    title: `Data at ${frequencyLabel(measurement, f)}`,
    x: counting('receiver', receivers),
    y: counting('source', sources),
  };
  let left = PANEL_WIDTH;
  for (const { label, values, scale } of panels) {
    drawCells(raster, drawAxes(raster, left, 0, axes), values, receivers, scale);
    drawColourBar(raster, left + PANEL_WIDTH, 0, label, scale);
    left += PANEL_WIDTH + colourBarWidth(scale);
  }
  return raster.toPng();
}
