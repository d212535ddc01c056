// The learning curves of the paper's four networks, as an SVG picture.
import { presetModel } from './models.js';
import * as paper from './paper.js';

const [WIDTH, HEIGHT] = [720, 400];
const PLOT = { left: 64, right: 560, top: 24, bottom: 348 };
const PERCENTS = [3, 4, 6, 8, 10, 15, 20, 30];
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#aa4499'];

const label = (x, y, words, anchor = 'middle', fill = '#222') =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}" fill="${fill}">${words}</text>`;

function polyline(points, style) {
  const path = points.map((point) => point.map((value) => value.toFixed(1))).join(' ');
  return `<polyline points="${path}" fill="none" ${style}/>`;
}

export function learningCurves(lab, budget) {
  const [family] = Object.keys(budget.presets);
  const runs = Object.keys(budget.presets[family]).flatMap((name) => {
    const summary = presetModel(lab, budget, family, name).summary();
    return summary ? [{ name, ...summary }] : [];
  });
  const epochStep = 10 * Math.ceil(Math.max(...runs.map(({ epochs }) => epochs)) / 100);
  const ticks = Math.ceil(Math.max(...runs.map(({ epochs }) => epochs)) / epochStep);
  const x = (epoch) => PLOT.left + ((PLOT.right - PLOT.left) * epoch) / (ticks * epochStep);
  const [low, high] = [PERCENTS[0], PERCENTS.at(-1)].map(Math.log);
  const y = (percent) =>
    PLOT.bottom - ((PLOT.bottom - PLOT.top) * (Math.log(percent) - low)) / (high - low);
  const across = (height, style) =>
    polyline(
      [PLOT.left, PLOT.right].map((edge) => [edge, height]),
      style,
    );

  const axes = [
    ...PERCENTS.flatMap((percent) => [
      across(y(percent), 'stroke="#e4e4e4"'),
      label(PLOT.left - 8, y(percent) + 4, `${percent}%`, 'end'),
    ]),
    ...Array.from({ length: ticks + 1 }, (_, i) =>
      label(x(i * epochStep), PLOT.bottom + 18, i * epochStep),
    ),
    label((PLOT.left + PLOT.right) / 2, HEIGHT - 10, 'epochs'),
    label(PLOT.left, 14, `validation error on ${family}`, 'start'),
    label(PLOT.right + 16, PLOT.top + 24 * (runs.length + 1), "dashed: the paper's", 'start'),
  ];
  const curves = runs.flatMap(({ name, curve, steps, epochs }, i) => [
    across(y(paper.MODELS[name][family]), `stroke="${COLOURS[i]}" stroke-dasharray="4 4"`),
    polyline(
      curve.map(([step, error]) => [x((step * epochs) / steps), y(100 * error)]),
      `stroke="${COLOURS[i]}" stroke-width="2.5"`,
    ),
    label(PLOT.right + 16, PLOT.top + 24 * (i + 1), name, 'start', COLOURS[i]),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...axes,
    ...curves,
    '</svg>\n',
  ].join('\n');
}
