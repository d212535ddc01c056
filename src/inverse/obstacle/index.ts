// An impenetrable object as a picture.
import { nodeCoordinates } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import { chooseSize } from '../grid.js';
import type { Invert } from '../method.js';
import { fitObstacle } from './fit.js';
import { dataOfObstacle, radiusAt } from './scattering.js';

export { dataOfObstacle, fitObstacle };

/** Both parts of η within the outline, which are only there to draw it. */
const OPAQUE = 10;

export const runObstacle: Invert<object> = async (problem, task) => {
  const { recorded } = problem;
  const [size, { domain }] = [chooseSize(problem), recorded.rig];
  const obstacle = await fitObstacle(recorded, task.signal);
  const { x, y } = nodeCoordinates(size, domain);
  const eta = new Float32Array(size ** 2).map((_, node) => {
    const [u, v] = [
      x[node % size] - obstacle.shape[0],
      y[Math.floor(node / size)] - obstacle.shape[1],
    ];
    const depth = radiusAt(obstacle.shape, Math.atan2(v, u)) - Math.hypot(u, v);
    return OPAQUE * Math.min(Math.max(0.5 + depth / (x[1] - x[0]), 0), 1);
  });
  warn(task, {
    code: 'outline-only',
    cause: 'metal',
    message:
      'No wave enters a metal, so the picture shows its outline, and the values within mean nothing.',
  });
  const medium = { size, eta, etaImag: eta.slice(), ...(domain && { domain }) };
  return { medium, predicted: dataOfObstacle(obstacle, recorded) };
};
