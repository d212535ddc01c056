import { checkInteger, checkMedium, checkPositive } from '../core/checks.js';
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

export interface PlotPanel {
  title: string;
  medium: Medium;
  /** Overrides the picture's label. Panels with the same label share a colour scale. */
  label?: string;
  /** Its title says so, in red. */
  inDoubt?: boolean;
}

export interface PlotOptions {
  /** The quantity, written beside the colour bar; η by default. */
  label?: string;
  /** Panels in a row; by default at most four. */
  columns?: number;
}

const MAX_PANELS = 64;

/** The real parts in order, then the imaginary part of each medium that absorbs. */
function imagesOf(panels: readonly PlotPanel[], defaultLabel: string): Image[] {
  const [real, imaginary]: Image[][] = [[], []];
  for (const { title = '', medium, label = defaultLabel, inDoubt } of panels) {
    checkMedium(medium);
    const { size, eta, etaImag, domain } = medium;
    if (domain) checkPositive("The domain's side", domain.side);
    real.push({ title, inDoubt, label, size, domain, values: eta });
    if (!etaImag?.some((value) => value !== 0)) continue;
    imaginary.push({
      title,
      inDoubt,
      label: `${label}, imaginary part`,
      size,
      domain,
      values: etaImag,
    });
  }
  return [...real, ...imaginary];
}

function scalesByLabel(images: Image[]): Map<string, ColourScale> {
  const scales = new Map<string, ColourScale>();
  for (const label of new Set(images.map((image) => image.label))) {
    const alike = images.filter((image) => image.label === label);
    scales.set(label, colourScaleFor(alike.map((image) => image.values)));
  }
  return scales;
}

/** A PNG of media side by side, y upwards, with axes in metres, millimetres or micrometres where the domain is physical. */
export function plotMedia(
  panels: readonly PlotPanel[],
  options: PlotOptions = {},
): Uint8Array<ArrayBuffer> {
  refuseUnknownOptions(options, { label: 1, columns: 1 });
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
  const raster = new Raster(width, Math.ceil(images.length / columns) * PANEL_HEIGHT);
  for (const { image, scale, hasBar, left, top } of cells) {
    drawPanel(raster, left, top, image, scale);
    if (hasBar) drawColourBar(raster, left + PANEL_WIDTH, top, image.label, scale);
  }
  return raster.toPng();
}
