// Turns pointer and keyboard input on a canvas into brush strokes.
import type { Medium, Point } from 'equiscatter';
import { byId, pointerPosition, slider } from './dom.js';
import { SIZE } from './scene.js';

/** The networks are trained on objects inside this circle. */
const SUPPORT_RADIUS = 0.48;
const KEY_STEP = 2 / SIZE;
const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export const brushContrast = slider('contrast', (value) => value.toFixed(2).replace('-', '−'));
const brushSize = slider('brush', (value) => `${value} px`);
const byTouch = byId<HTMLInputElement>('touch');

/** The medium with a soft-edged line between two points, given from 0 to 1 on each axis. Undefined if that changes nothing. */
function withLine(medium: Medium, from: Point, to: Point): Medium | undefined {
  const { size } = medium;
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const [contrast, radius] = [brushContrast.valueAsNumber, brushSize.valueAsNumber / 2];
  const eta = medium.eta.map((value, node) => {
    const [x, y] = [((node % size) + 0.5) / size, (Math.floor(node / size) + 0.5) / size];
    const along = ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy || 1);
    const t = Math.max(0, Math.min(1, along));
    const depth = radius - size * Math.hypot(x - from[0] - t * dx, y - from[1] - t * dy);
    // The eraser takes all of a stroke's soft edge, and reaches outside the circle.
    if (contrast === 0) return depth > -1 ? 0 : value;
    const margin = size * (SUPPORT_RADIUS - 1 / size - Math.hypot(x - 0.5, y - 0.5));
    const share = Math.min(1, Math.min(depth, margin) + 0.5);
    return share > 0 ? value + share * (contrast - value) : value;
  });
  return eta.some((value, node) => value !== medium.eta[node]) ? { ...medium, eta } : undefined;
}

export interface Drawing {
  /** The medium to paint on. */
  begin(): Medium;
  changed(medium: Medium): void;
  /** Ends a stroke that changed something. */
  finished(): void;
}

export function attachBrush(canvas: HTMLCanvasElement, drawing: Drawing): void {
  let position: Point = [0.5, 0.5];
  let target: Medium | undefined;
  let painted = false;

  function moveTo(next: Point): void {
    const changed = target && withLine(target, position, next);
    if (changed) drawing.changed((target = changed));
    painted ||= !!changed;
    position = next;
    Object.assign(byId('brush-cursor').style, {
      left: `${100 * next[0]}%`,
      top: `${100 * (1 - next[1])}%`,
      width: `${(100 * brushSize.valueAsNumber) / SIZE}%`,
    });
  }

  function lift(): void {
    if (painted) drawing.finished();
    [target, painted] = [undefined, false];
  }

  canvas.addEventListener('pointerdown', (event) => {
    // A finger scrolls the page, unless the user has asked to draw with it.
    if (event.button !== 0 || (event.pointerType === 'touch' && !byTouch.checked)) return;
    canvas.setPointerCapture(event.pointerId);
    position = pointerPosition(event, canvas);
    target = drawing.begin();
    moveTo(position);
  });
  canvas.addEventListener('pointermove', (event) => moveTo(pointerPosition(event, canvas)));
  canvas.addEventListener('focus', () => moveTo(position));
  canvas.addEventListener('keydown', (event) => {
    const stamps = event.key === ' ' || event.key === 'Enter';
    const step = stamps ? [0, 0] : ARROWS[event.key];
    if (!step) return;
    event.preventDefault();
    if (stamps || event.shiftKey) target ??= drawing.begin();
    const [x, y] = position.map((value, axis) =>
      Math.max(0, Math.min(1, value + KEY_STEP * step[axis])),
    );
    moveTo([x, y]);
  });
  // A stroke by keyboard lasts for as long as Shift is held.
  canvas.addEventListener('keyup', ({ shiftKey }) => shiftKey || lift());
  for (const type of ['lostpointercapture', 'blur']) canvas.addEventListener(type, lift);
}
