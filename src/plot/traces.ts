// Time traces in decibels, where a weak echo shows beside the direct pulse, so that a gate can be chosen.
import type { Shots } from '../core/shots.js';
import { largestMagnitude, median } from '../numerics/vectors.js';
import {
  colourBarWidth,
  drawAxes,
  drawCells,
  drawColourBar,
  PANEL_HEIGHT,
  PANEL_WIDTH,
  SIDE,
} from './panel.js';
import { type Colour, Raster } from './raster.js';
import { colourScaleFor, type Range, shareOf } from './scales.js';
import { drawText } from './text.js';

const DECIBELS: Range = [-60, 0];
const COLOURS: Record<string, Colour> = {
  kept: [0, 114, 178],
  cut: [190, 196, 204],
  gate: [213, 94, 0],
};
const TIME_UNITS = ['s', 'ms', 'µs', 'ns', 'ps'];

/** The largest distance from the trace's median within each of `columns` equal spans. */
function peaksOf(trace: Float32Array, columns: number): Float32Array {
  const offset = median(trace);
  const peaks = new Float32Array(columns);
  trace.forEach((value, t) => {
    const column = Math.floor((t * columns) / trace.length);
    peaks[column] = Math.max(peaks[column], Math.abs(value - offset) || 0);
  });
  return peaks;
}

/** The traces of one source, and the strongest of all at each time. */
export function drawTraces(raster: Raster, top: number, { sampleRate, gate, shots }: Shots): void {
  const [receivers, times] = [shots[0].traces.length, shots[0].traces[0].length];
  const columns = Math.min(times, SIDE);
  const images = shots.map(({ source, traces }) => {
    const values = Float32Array.from(traces.flatMap((trace) => [...peaksOf(trace, columns)]));
    return { source, values, peak: largestMagnitude(values) };
  });
  // The first source may be a dead one.
  const typical = images.find(({ peak }) => peak === median(images.map((one) => one.peak)))!;
  const strongest = new Float32Array(columns);
  for (const { values } of images)
    values.forEach(
      (value, i) => (strongest[i % columns] = Math.max(strongest[i % columns], value)),
    );
  const peak = largestMagnitude(strongest) || 1;
  const level = (value: number): number => Math.max(DECIBELS[0], 20 * Math.log10(value / peak));

  const thousands = Math.ceil(-Math.log10(times / sampleRate) / 3);
  const power = Math.max(0, Math.min(TIME_UNITS.length - 1, thousands));
  const range = [-0.5, times - 0.5].map((t) => (1000 ** power * t) / sampleRate) as Range;
  const x = { label: `time (${TIME_UNITS[power]})`, range };

  const scale = { ...colourScaleFor([Float32Array.of(0, 1)]), range: DECIBELS };
  const corner = drawAxes(raster, 0, top, {
    title: `Traces of source ${typical.source}`,
    x,
    y: { label: 'receiver', range: [-0.5, receivers - 0.5] },
  });
  drawCells(raster, corner, typical.values.map(level), columns, scale);
  drawColourBar(raster, PANEL_WIDTH, top, 'level (dB)', scale);

  const [left, inner] = drawAxes(raster, PANEL_WIDTH + colourBarWidth(scale), top, {
    title: `Strongest trace of ${shots.length} ${shots.length > 1 ? 'sources' : 'source'}`,
    x,
    y: { label: 'level (dB)', range: DECIBELS },
  });
  const weightAt = (pixel: number): number => gate?.[Math.floor((pixel * times) / SIDE)] ?? 1;
  for (let pixel = 0; pixel < SIDE; pixel++) {
    const value = strongest[Math.floor((pixel * columns) / SIDE)];
    for (const [shown, colour] of [
      [value, COLOURS.cut],
      [value * weightAt(pixel), COLOURS.kept],
    ] as const) {
      const height = Math.round(SIDE * shareOf(level(shown), DECIBELS));
      if (height > 0) raster.fillRectangle(left + pixel, inner + SIDE - height, 1, height, colour);
    }
    if (pixel === 0 || weightAt(pixel) > 0 === weightAt(pixel - 1) > 0) continue;
    for (const edge of [corner[0], left])
      raster.fillRectangle(edge + pixel - 1, inner, 2, SIDE, COLOURS.gate);
  }
  if (gate)
    drawText(raster, 'grey: cut by the gate', left + SIDE - 10, inner + 16, {
      size: 17,
      anchor: 1,
    });
}

/** A PNG of the traces alone. */
export function plotTraces(shots: Shots): Uint8Array {
  const raster = new Raster(tracesWidth(), PANEL_HEIGHT);
  drawTraces(raster, 0, shots);
  return raster.toPng();
}

function tracesWidth(): number {
  return 2 * PANEL_WIDTH + colourBarWidth({ range: DECIBELS, colours: [] });
}
