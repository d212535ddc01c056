import assert from 'node:assert/strict';
import { relativeDistance } from '../../src/core/metrics.js';
import { Batches } from '../../src/forward/engines/batched/index.js';
import { toUnitRigs } from '../../src/forward/rig.js';
import { addScatteredFields } from '../../src/forward/multifrontal/fields.js';
import { estimateError } from '../../src/forward/multifrontal/probe.js';
import { createGrid, MAX_SIZE, Operator } from '../../src/forward/operator.js';
import { createStencil, fitScheme, PML_LAYERS } from '../../src/forward/stencil.js';
import { simdBuild } from '../../src/wasm/load.js';
import { solveDense } from '../support/linear-systems.js';
import { assertClose, randomArray } from '../support/numerics.js';

const stencil = createStencil(fitScheme([0.7, 0]));
const INNER = 18 * ((PML_LAYERS + 1) * (2 * PML_LAYERS + 3) + PML_LAYERS + 1);
const [CENTRE, NEIGHBOUR] = [stencil[INNER + 8], stencil[INNER + 10]];

/** (A₀ + V) u = −V u_in by dense elimination with pivoting, on the nodes inside the layers. */
function eliminate(size, potential, incident) {
  const side = size + 2 * PML_LAYERS;
  const classes = 2 * PML_LAYERS + 3;
  const classOf = (i) => Math.max(Math.min(i, PML_LAYERS + 1), i - side + classes);
  const rows = Array.from({ length: side ** 2 }, (_, node) => {
    const [x, y] = [node % side, Math.floor(node / side)];
    const row = new Float64Array(2 * side ** 2);
    for (let n = 0; n < 9; n++) {
      const [toX, toY] = [x + (n % 3) - 1, y + Math.floor(n / 3) - 1];
      if (Math.min(toX, toY) < 0 || Math.max(toX, toY) >= side) continue;
      const at = 18 * (classOf(y) * classes + classOf(x)) + 2 * n;
      row.set(stencil.subarray(at, at + 2), 2 * (toY * side + toX));
    }
    return row;
  });
  const padded = (i) => (Math.floor(i / size) + PML_LAYERS) * side + (i % size) + PML_LAYERS;
  const right = new Float64Array(2 * side ** 2);
  for (let i = 0; i < size ** 2; i++) {
    const [node, re, im] = [padded(i), potential[2 * i], potential[2 * i + 1]];
    rows[node][2 * node] += re;
    rows[node][2 * node + 1] += im;
    right[2 * node] = im * incident[2 * i + 1] - re * incident[2 * i];
    right[2 * node + 1] = -re * incident[2 * i + 1] - im * incident[2 * i];
  }
  const [solution] = solveDense(rows, [right]);
  return incident.map((_, i) => solution[2 * padded(i >> 1) + (i % 2)]);
}

/** Both builds share each solution. */
const solutions = new Map();
function solveDensely(...problem) {
  const key = String(problem);
  if (!solutions.has(key)) solutions.set(key, eliminate(...problem));
  return solutions.get(key);
}

function scatter(factorization, incident) {
  const out = new Float32Array(incident.length);
  addScatteredFields(factorization, incident, out);
  return out;
}

function randomPotential(size, absorbing) {
  return Float64Array.from(randomArray(2 * size ** 2, size), (value, i) =>
    i % 2 ? absorbing * Math.abs(value) : 0.2 * value,
  );
}

/** Gives the first nodes of a box these diagonal entries. Their pivots may be bad, but the whole system is benign. */
function withDiagonal(grid, entries) {
  const potential = randomPotential(grid.size, 0);
  const first = ((grid.side >> 1) + 1 - PML_LAYERS) * (grid.size + 1);
  entries.forEach((entry, i) => (potential[2 * (first + i)] = entry - CENTRE));
  return potential;
}

for (const build of new Set(['plain', simdBuild()])) {
  describe(`the multifrontal factorization, ${build} build`, () => {
    for (const [size, absorbing] of [
      [4, 0],
      [7, 0.1],
      [10, 0],
    ]) {
      it(`agrees with dense elimination at size ${size}, in both precisions`, async () => {
        const grid = await createGrid(size, build);
        const potential = randomPotential(size, absorbing);
        const incident = randomArray(2 * size ** 2, 'incident');
        const expected = solveDensely(size, potential, incident);
        for (const [precision, tolerance, estimate] of [
          ['float32', 1e-4, 1e-3],
          ['float64', 2e-7, 1e-11],
        ]) {
          const factorization = grid.factor(stencil, potential, precision);
          assert.equal(factorization.precision, precision);
          assert.ok(estimateError(factorization) < estimate);
          assertClose(scatter(factorization, incident), expected, tolerance, precision);
        }
      });
    }

    it('stays accurate in float32 past a pivot that all but vanishes', async () => {
      const grid = await createGrid(12, build);
      const potential = withDiagonal(grid, [1e-8]);
      const incident = randomArray(2 * 12 ** 2, 'incident');
      const factorization = grid.factor(stencil, potential, 'float32');
      assert.equal(factorization.precision, 'float32');
      assertClose(scatter(factorization, incident), solveDensely(12, potential, incident), 4e-4);
    });

    it('notices a pivot that rounds to zero, and recovers in float64', async () => {
      const grid = await createGrid(12, build);
      // Eliminating the first node leaves 1e-9 of the second's entry.
      const potential = withDiagonal(grid, [NEIGHBOUR, NEIGHBOUR + 1e-9]);
      const incident = randomArray(2 * 12 ** 2, 'incident');
      const expected = solveDensely(12, potential, incident);
      const unchecked = scatter(grid.factorUnchecked(stencil, potential, 'float32'), incident);
      assert.throws(() => assertClose(unchecked, expected, 0.01));
      const factorization = grid.factor(stencil, potential, 'float32');
      assert.equal(factorization.precision, 'float64');
      assertClose(scatter(factorization, incident), expected, 2e-7);
    });

    it('measures the error of factors that are off, to within a factor of three', async () => {
      const grid = await createGrid(12, build);
      const potential = randomPotential(12, 0);
      const incident = randomArray(2 * 12 ** 2, 'incident');
      const factorization = grid.factorUnchecked(stencil, potential, 'float32');
      const factored = scatter(factorization, incident);
      const padded = grid.arena.f64(grid.potential, 2 * grid.side ** 2);
      padded.set(padded.map((value) => 1.05 * value));
      const meant = solveDensely(
        12,
        potential.map((value) => 1.05 * value),
        incident,
      );
      const error = relativeDistance(
        factored.map((value) => 1.05 * value),
        meant,
      );
      const ratio = estimateError(factorization) / error;
      assert.ok(error > 0.005 && ratio > 1 / 3 && ratio < 3, `${error}, ${ratio}`);
    });

    it('recovers in float64 from what float32 cannot hold', async () => {
      const grid = await createGrid(12, build);
      const potential = randomPotential(12, 0).with(100, 1e39);
      const incident = randomArray(2 * 12 ** 2, 'incident');
      const factorization = grid.factor(stencil, potential, 'float32');
      assert.equal(factorization.precision, 'float64');
      assertClose(scatter(factorization, incident), solveDensely(12, potential, incident), 1e-7);
    });

    it('reports what float64 cannot solve either, and works afterwards', async () => {
      const grid = await createGrid(8, build);
      const potential = randomPotential(8, 0);
      const incident = randomArray(128, 'incident');
      const before = scatter(grid.factor(stencil, potential, 'float32'), incident);
      assert.throws(() => grid.factor(stencil, potential.with(60, Infinity), 'float32'), {
        code: 'solver-failed',
      });
      assert.deepEqual(scatter(grid.factor(stencil, potential, 'float32'), incident), before);
    });
  });
}

describe('the largest grid', () => {
  it("reserves its worst case within half of WebAssembly's memory", async () => {
    const { arena } = await createGrid(MAX_SIZE);
    assert.ok(arena.allocate(0) < 2 ** 31);
  });
});

describe('a large grid whose first cuts meet a vanishing pivot', () => {
  it('stays in float32 on other cuts, and has the data and the gradient of float64', async () => {
    const size = 160;
    const grid = await createGrid(size);
    const [rig] = toUnitRigs({ angles: 8, radius: 2, frequencies: [12] }, size);
    const operator = new Operator(grid, rig);
    const potential = randomArray(2 * size ** 2, 'weak').map((value, i) =>
      i % 2 ? 0 : 0.01 * value,
    );
    // The first node of a leaf in the middle.
    let [front, x, y] = [grid.treeAt(0).root, -grid.layers, -grid.layers];
    for (let depth = 0; front.children.length > 0; depth++) {
      const child = front.children[depth < 2 ? 1 : 0];
      [front, x, y] = [child.front, x + child.x, y + child.y];
    }
    const centre = operator.stencil[operator.stencil.length / 2 - 1];
    const withPivot = (pivot) =>
      Float64Array.from(potential).with(2 * (y * size + x), pivot - centre);

    const batches = new Batches(operator, rig);
    const gradientOf = (factors) => batches.gradient(factors, [0, 8], (data) => data);
    const exact = gradientOf(grid.factor(operator.stencil, withPivot(1e-7), 'float64'));
    const factorization = grid.factor(operator.stencil, withPivot(0), 'float32');
    assert.equal(factorization.precision, 'float32');
    assert.ok(factorization.tree !== grid.treeAt(0));
    assertClose(gradientOf(factorization), exact, 1e-3);
  });
});
