// A cascade's answer after each stage, above its error bar.
import { type Medium, type Reconstruction, relativeError } from 'equiscatter';
import { byId, create, percent, shortNumber } from './dom.js';
import { MAGNITUDE, paint, paintMedium, peakOf } from './heatmap.js';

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

/** Each error bar has its own colour scale, since they shrink many times over. */
export function showStage(
  stage: number,
  { medium, errorBar }: Reconstruction,
  peak: number,
  truth?: Medium,
): void {
  const name = stage === 0 ? 'First network' : `Stage ${stage}`;
  const figure = create('figure');
  figure.append(
    create('figcaption', {
      textContent: truth ? `${name}: ${percent(relativeError(medium, truth))}` : name,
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
    figure.append(
      picture(`${name}: the error bar`, (canvas) => paint(canvas, heatmap)),
      create('small', { textContent: `up to ± ${shortNumber(widest)}` }),
    );
  }
  byId('stages').append(figure);
  byId('cascade').hidden = false;
}
