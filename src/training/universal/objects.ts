// The objects from which the cascade for every rig learns. They have no particular strength, and do not follow a grid.
import { logUniform, type Random } from '../../core/random.js';
import { randomTexture } from '../../media/breast.js';
import {
  type Family,
  gaussianBlur,
  nodePosition,
  pointInDisc,
  smoothStep,
} from '../../media/grid.js';
import { drawMedium, type MediaFamily } from '../../media/index.js';
import { drawObjects, paintObject } from '../../media/mixed.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import { chance, choose } from './chance.js';

const fromFamily =
  (...families: MediaFamily[]): Family =>
  (size, random) => {
    const family = families[random.integer(0, families.length - 1)];
    const { eta } = drawMedium(family, size, { seed: random.integer(1e6, 1e9), offGrid: true });
    // Some families stand upright, or fill the domain.
    const [turn, zoom] = [
      random.uniform(0, 2 * Math.PI),
      chance(0.5, random) ? 1 : random.uniform(1, 1.6),
    ];
    const [cos, sin, middle] = [zoom * Math.cos(turn), zoom * Math.sin(turn), (size - 1) / 2];
    return eta.map((_, node) => {
      const [x, y] = [(node % size) - middle, Math.floor(node / size) - middle];
      const [column, row] = [
        Math.round(middle + cos * x + sin * y),
        Math.round(middle + cos * y - sin * x),
      ];
      return Math.min(column, row) >= 0 && Math.max(column, row) < size
        ? eta[row * size + column]
        : 0;
    });
  };

/** Rods, pipes and layered cylinders, apart or one within another. Some reach into the domain's corners. */
const drawCylinders: Family = (size, random) => {
  const image = new Float32Array(size * size);
  const count = choose(random, [3, 1], [3, 2], [2, 3], [1, 5], [0.5, 12]);
  const radii = Array.from({ length: count }, () => logUniform(0.03, 0.42 / count ** 0.3, random));
  const mixedSigns = chance(0.2, random);
  for (const radius of radii.sort((a, b) => b - a)) {
    const reach = 0.47 - radius;
    const [cx, cy] = chance(0.8, random)
      ? pointInDisc(reach, random)
      : [0, 1].map(() => random.uniform(-reach, reach));
    const value =
      (mixedSigns && chance(0.5, random) ? -1 : 1) *
      random.uniform(0.2, 1) *
      Math.min(1, 0.15 / radius);
    const bore = chance(0.25, random) ? radius * random.uniform(0.3, 0.85) : 0;
    const core = chance(0.5, random) ? 0 : value * random.uniform(0, 2);
    image.forEach((_, node) => {
      const distance = Math.sqrt(
        (nodePosition(node % size, size) - cx) ** 2 +
          (nodePosition(Math.floor(node / size), size) - cy) ** 2,
      );
      if (distance > radius + 1 / size) return;
      const within = (edge: number): number => smoothStep(0.5 + ((edge - distance) * size) / 1.5);
      image[node] +=
        within(radius) * (value + (bore && within(bore)) * (core - value) - image[node]);
    });
  }
  return image;
};

/** A large body with small inclusions, and often a texture or a gradient within. */
const drawHost: Family = (size, random) => {
  const edge = 1.5 / size;
  const body = new Float32Array(size * size);
  for (let part = random.integer(1, 3); part > 0; part--)
    paintObject(body, size, random.uniform(0.28, 0.45), { value: 1, edge, covers: true }, random);
  const texture = randomTexture(random);
  const [zoom, depth] = [
    logUniform(0.1, 1, random),
    chance(0.6, random) ? random.uniform(0.1, 0.6) : 0,
  ];
  const patchy = chance(0.4, random);
  const image = body.map((share, node) => {
    if (!share || !depth) return share;
    const value = texture(
      zoom * nodePosition(node % size, size),
      zoom * nodePosition(Math.floor(node / size), size),
    );
    return share * (1 + depth * (patchy ? Math.tanh(20 * value) : value));
  });
  for (let count = random.integer(0, 4); count > 0; count--)
    paintObject(
      image,
      size,
      logUniform(0.025, 0.12, random),
      { value: random.uniform(-1.5, 3.5), edge, covers: true },
      random,
    );
  return image;
};

const drawSoft: Family = (size, random) =>
  gaussianBlur(drawObjects(size, random), size, size * logUniform(0.008, 0.04, random));

/** Its peak is 1. An `organic` one is as ultrasound meets them. */
export function drawObject(size: number, random: Random, organic: boolean): Float32Array {
  const draw = choose<Family>(
    random,
    [organic ? 1.5 : 3, drawCylinders],
    [organic ? 1 : 2.5, drawObjects],
    [organic ? 2 : 1.2, drawHost],
    [organic ? 3 : 0.15, fromFamily('breast')],
    [1, fromFamily('shepp-logan', 'shepp-logan', 'triangles', 'squares')],
    [0.3, fromFamily('smooth')],
    [0.4, drawSoft],
  );
  const image = draw(size, random);
  const peak = largestMagnitude(image);
  return image.map((value) => value && value / peak);
}

/** An absorption, from 0 to about 1, that changes where `image` does. */
export function drawLoss(image: Float32Array, random: Random): Float32Array {
  const [rate, phase, depth] = [
    random.uniform(1, 7),
    random.uniform(0, 2 * Math.PI),
    random.uniform(),
  ];
  const power = random.uniform(0.3, 1);
  return image.map(
    (value) =>
      value &&
      (Math.abs(value) ** power * (1 + depth * Math.sin(rate * value + phase))) / (1 + depth),
  );
}
