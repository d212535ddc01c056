// A cascade's answer after each stage, above its error bar.
import type { Medium } from 'equiscatter';
import { byId, create, percent, shortNumber } from './dom.js';
import { MAGNITUDE, paint, paintMedium, peakOf, showLegend } from './heatmap.js';
import type { Outcome } from './outcome.js';

function picture(label: string, draw: (canvas: HTMLCanvasElement) => void): HTMLElement {
  const [frame, canvas] = [
    create('div', { className: 'stage' }),
    create('canvas', { role: 'img', ariaLabel: label }),
  ];
  draw(canvas);
  frame.append(canvas);
  return frame;
}

export function clearStages(): void {
  byId('stages').replaceChildren();
  byId('cascade').hidden = true;
}

/** The share of the object's nodes at which the truth lies within the bar. */
function coverageOf({ eta }: Medium, errorBar: Float32Array, truth: Medium): number {
  const nodes = [...truth.eta.keys()].filter((i) => truth.eta[i] !== 0);
  return nodes.filter((i) => Math.abs(eta[i] - truth.eta[i]) <= errorBar[i]).length / nodes.length;
}

/** Each error bar has its own colour scale, since they shrink many times over. */
export function showStage(
  stage: number,
  { medium, errorBar, error, problem }: Outcome,
  peak: number,
  trusted: boolean,
): void {
  const name = stage === 0 ? 'First network' : `Stage ${stage}`;
  const figure = create('figure');
  figure.append(
    create('figcaption', {
      textContent: error === undefined ? name : `${name}: ${percent(error)}`,
    }),
    picture(`${name}: the answer`, (canvas) => paintMedium(canvas, medium, peak)),
  );
  if (errorBar) {
    const [size, widest] = [medium.size, peakOf(errorBar)];
    const heatmap = {
      width: size,
      height: size,
      palette: MAGNITUDE,
      valueAt: (i: number) => errorBar[i] / widest,
    };
    const key = create('div', { className: 'legend' });
    showLegend(key, MAGNITUDE, 0, ['0', `± ${shortNumber(widest)}`]);
    figure.append(
      picture(`${name}: the error bar`, (canvas) => paint(canvas, heatmap)),
      key,
    );
    if (error !== undefined) {
      const share = percent(coverageOf(medium, errorBar, problem.medium!));
      figure.append(create('small', { textContent: `holds at ${share} of the object` }));
    }
  }
  byId('cascade-doubt').hidden = trusted;
  byId('stages').append(figure);
  byId('cascade').hidden = false;
}
