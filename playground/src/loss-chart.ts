// The training loss, and the error on held-out samples, on a logarithmic axis.
import { ticks } from 'd3-array';

export type CurvePoint = [step: number, value: number];

export interface Curves {
  training: CurvePoint[];
  validation: CurvePoint[];
}

const MARGIN = { left: 48, right: 14, top: 28, bottom: 40 };
const COLOURS = { training: '#2456c9', validation: '#c2540a', grid: '#e3e7ee', text: '#566175' };
const LABELS = { training: 'recent loss', validation: 'error on unseen objects' };

/** The values 1, 2 and 5 times a power of ten that just enclose `values`. */
function gridLevels(values: number[]): number[] {
  const low = values.reduce((least, value) => Math.min(least, value), values[0] ?? 0.1);
  const high = values.reduce((most, value) => Math.max(most, value), values[0] ?? 1);
  const levels = [];
  for (let power = -12; power <= 12; power++)
    levels.push(...[1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
  const first = Math.max(
    0,
    levels.findLastIndex((level) => level <= low),
  );
  return levels.slice(
    first,
    Math.max(
      first + 1,
      levels.findIndex((level) => level >= high),
    ) + 1,
  );
}

export function drawLossChart(canvas: HTMLCanvasElement, curves: Curves): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const context = canvas.getContext('2d')!;
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, {
    font: `12px ${getComputedStyle(canvas).fontFamily}`,
    textBaseline: 'middle',
    lineJoin: 'round',
  });

  const levels = gridLevels([...curves.training, ...curves.validation].map(([, value]) => value));
  const lastStep = Math.max(10, curves.training.at(-1)?.[0] ?? 0);
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const xOf = (step: number): number => MARGIN.left + ((right - MARGIN.left) * step) / lastStep;
  const yOf = (value: number): number =>
    bottom -
    ((bottom - MARGIN.top) * Math.log(value / levels[0])) / Math.log(levels.at(-1)! / levels[0]);

  function write(
    text: string,
    x: number,
    y: number,
    textAlign: CanvasTextAlign,
    fillStyle = COLOURS.text,
  ): void {
    Object.assign(context, { textAlign, fillStyle }).fillText(text, x, y);
  }

  function trace(points: CurvePoint[], strokeStyle: string, lineWidth: number): void {
    Object.assign(context, { strokeStyle, lineWidth }).beginPath();
    for (const [step, value] of points) context.lineTo(xOf(step), yOf(value));
    context.stroke();
  }

  for (const level of levels) {
    trace(
      [
        [0, level],
        [lastStep, level],
      ],
      COLOURS.grid,
      1,
    );
    write(String(level), MARGIN.left - 8, yOf(level), 'right');
  }
  for (const step of ticks(0, lastStep, width / 120))
    write(String(step), xOf(step), bottom + 12, 'center');
  write('step', xOf(lastStep / 2), bottom + 30, 'center');
  (['training', 'validation'] as const).forEach((name, i) => {
    trace(curves[name], COLOURS[name], 1.5 + i);
    write(`━ ${LABELS[name]}`, MARGIN.left + 90 * i, 10, 'left', COLOURS[name]);
  });
  for (const [step, value] of curves.validation)
    context.fillRect(xOf(step) - 3, yOf(value) - 3, 6, 6);
}
