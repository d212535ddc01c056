import { checkChoice, checkInteger, checkMedium, checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Medium } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import {
  colourBarWidth,
  drawColourBar,
  drawPanel,
  PANEL_HEIGHT,
  PANEL_WIDTH,
  type Image,
} from './panel.js';
import { Raster } from './raster.js';
import { colourScaleFor, type ColourScale } from './scales.js';
import type { Surface } from './surface.js';
import { Svg } from './svg.js';

export interface PlotPanel {
  title: string;
  medium: Medium;
  /** Overrides the picture's label. Panels with the same label share a colour scale. */
  label?: string;
  /** Its title says so, in red. */
  inDoubt?: boolean;
  /** The ends of its colour scale; by default those of its label's values. */
  range?: [low: number, high: number];
  /** Its colour scale is centred on zero, as suits a change. */
  centred?: boolean;
}

export interface PlotOptions {
  /** The quantity, written beside the colour bar; η by default. */
  label?: string;
  /** Panels in a row; by default at most four. */
  columns?: number;
  /** "png" by default. */
  format?: 'png' | 'svg';
}

const MAX_PANELS = 64;

type Scaled = Image & Pick<PlotPanel, 'range' | 'centred'>;

export function checkRange(range: readonly number[]): void {
  if (range.length === 2 && range.every(Number.isFinite) && range[0] < range[1]) return;
  throw badOption('range', `range must be a low value and a higher one, not ${range}.`);
}

/** The real parts in order, then the imaginary part of each medium that absorbs. */
function imagesOf(panels: readonly PlotPanel[], defaultLabel: string): Scaled[] {
  const [real, imaginary]: Scaled[][] = [[], []];
  for (const { title = '', medium, label = defaultLabel, inDoubt, range, centred } of panels) {
    if (range) checkRange(range);
    checkMedium(medium);
    const { size, eta, etaImag, domain } = medium;
    if (domain) checkPositive("The domain's side", domain.side);
    real.push({ title, inDoubt, label, size, domain, values: eta, range, centred });
    if (!etaImag?.some((value) => value !== 0)) continue;
    imaginary.push({
      title,
      inDoubt,
      label: `${label}, imaginary part`,
      size,
      domain,
      values: etaImag,
      centred,
    });
  }
  return [...real, ...imaginary];
}

function scalesByLabel(images: Scaled[]): Map<string, ColourScale> {
  const scales = new Map<string, ColourScale>();
  for (const label of new Set(images.map((image) => image.label))) {
    const alike = images.filter((image) => image.label === label);
    scales.set(
      label,
      colourScaleFor(
        alike.map((image) => image.values),
        alike[0],
      ),
    );
  }
  return scales;
}

export function encodePicture(
  width: number,
  height: number,
  { format = 'png' }: Pick<PlotOptions, 'format'>,
  draw: (surface: Surface) => void,
): Uint8Array<ArrayBuffer> {
  checkChoice('format', format, ['png', 'svg']);
  const surface = new (format === 'svg' ? Svg : Raster)(width, height);
  draw(surface);
  return surface instanceof Svg ? surface.toBytes() : surface.toPng();
}

/** A picture of media side by side, y upwards, with axes in metres, millimetres or micrometres where the domain is physical. */
export function plotMedia(
  panels: readonly PlotPanel[],
  options: PlotOptions = {},
): Uint8Array<ArrayBuffer> {
  refuseUnknownOptions(options, { label: 1, columns: 1, format: 1 });
  checkInteger('The number of panels', panels?.length, 1, MAX_PANELS);
  const images = imagesOf(panels, options.label ?? 'η');
  const { columns = Math.ceil(images.length / Math.ceil(images.length / 4)) } = options;
  checkInteger('columns', columns, 1);
  const scales = scalesByLabel(images);

  let right = 0;
  const cells = images.map((image, i) => {
    const scale = scales.get(image.label)!;
    const left = i % columns === 0 ? 0 : right;
    const hasBar = (i + 1) % columns === 0 || images[i + 1]?.label !== image.label;
    right = left + PANEL_WIDTH + (hasBar ? colourBarWidth(scale) : 0);
    return { image, scale, hasBar, left, right, top: Math.floor(i / columns) * PANEL_HEIGHT };
  });

  const width = Math.max(...cells.map((cell) => cell.right));
  const height = Math.ceil(images.length / columns) * PANEL_HEIGHT;
  return encodePicture(width, height, options, (surface) => {
    for (const { image, scale, hasBar, left, top } of cells) {
      drawPanel(surface, left, top, image, scale);
      if (hasBar) drawColourBar(surface, left + PANEL_WIDTH, top, image.label, scale);
    }
  });
}
