// A disc that may hold a smaller one, in a round vessel, from Bessel series and Graf's addition theorem.
// It shares no function of complex argument, and no rule for point antennas, with the solver.
import { isElectric, wavenumberOf } from '../../src/forward/background.js';
import {
  minus,
  over,
  plus,
  polar,
  scaled,
  squareRoot,
  times,
  wave,
} from '../../src/numerics/complex.js';
import { solveDense } from './linear-systems.js';

const ONE = [1, 0];
const ZERO = [0, 0];

/** J₀ … J_top by Miller's recurrence, scaled so that exp(−iz) = J₀ + 2 Σ (−i)ⁿ Jₙ. */
function bessels(top, z) {
  if (Math.hypot(...z) < 1e-9) return Array.from({ length: top + 1 }, (_, n) => (n ? ZERO : ONE));
  const start = Math.ceil(Math.max(top, 1.3 * Math.hypot(...z))) + 25;
  let values = Array(start + 2)
    .fill(ZERO)
    .with(start, [1e-100, 0]);
  for (let n = start; n > 0; n--) {
    values[n - 1] = minus(over(scaled(values[n], 2 * n), z), values[n + 1]);
    if (Math.hypot(...values[n - 1]) > 1e20) values = values.map((value) => scaled(value, 1e-40));
  }
  const sum = plus(...values.map((value, n) => times(value, polar(n ? 2 : 1, (-n * Math.PI) / 2))));
  const factor = over(wave(scaled(z, -1)), sum);
  return values.slice(0, top + 1).map((value) => times(value, factor));
}

/** H₀ … H_top, from Hankel's integral ∫ exp(−t²) t^2ν (1 + it²/2z)^(ν − ½) dt by the midpoint rule. */
function hankels(top, z) {
  const step = Math.min(0.4, 0.3 * Math.sqrt(Math.hypot(...z)));
  const slope = over([0, 1 / 2], z);
  let sums = [ZERO, ZERO];
  for (let t = step / 2; t < 5; t += step) {
    const root = squareRoot(plus(ONE, scaled(slope, t * t)));
    const weight = (2 * step * Math.exp(-t * t)) / Math.sqrt(Math.PI);
    sums = [
      plus(sums[0], over([weight, 0], root)),
      plus(sums[1], scaled(root, 2 * t * t * weight)),
    ];
  }
  const front = times(squareRoot(over([2 / Math.PI, 0], z)), wave(minus(z, [Math.PI / 4, 0])));
  const values = [times(front, sums[0]), times(front, times([0, -1], sums[1]))];
  for (let n = 1; n < top; n++)
    values.push(minus(over(scaled(values[n], 2 * n), z), values[n - 1]));
  return values;
}

const signed = (values, n) => (n < 0 && n % 2 ? scaled(values[-n], -1) : values[Math.abs(n)]);
const ordersTo = (top) => Array.from({ length: 2 * top + 1 }, (_, i) => i - top);
const between = ([x, y], [u, v]) => [u - x, v - y];

function dotted(a, b) {
  let [re, im] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    re += a[i][0] * b[i][0] - a[i][1] * b[i][1];
    im += a[i][0] * b[i][1] + a[i][1] * b[i][0];
  }
  return [re, im];
}
const flipped = (matrix) => matrix[0].map((_, j) => matrix.map((row) => row[j]));
/** a bᵀ */
const paired = (a, b) => a.map((row) => b.map((other) => dotted(row, other)));
const weighted = (matrix, weightOf) =>
  matrix.map((row) => row.map((value, i) => times(value, weightOf(i))));
const summed = (a, b) => a.map((row, i) => row.map((value, j) => plus(value, b[i][j])));
const diagonal = (values) =>
  values.map((value, i) => values.map((_, j) => (i === j ? value : ZERO)));
/** The solution for each of `sides`. */
const solved = (matrix, sides) =>
  solveDense(
    ...[matrix, sides].map((rows) => rows.map((row) => Float64Array.from(row.flat()))),
  ).map((x) => matrix.map((_, i) => [x[2 * i], x[2 * i + 1]]));

/** Z_n(k|p|) exp(i · sign · nφ) for n from −top to top. */
function modesAt(kind, top, k, [x, y], sign) {
  const values = kind(top, scaled(k, Math.hypot(x, y)));
  return ordersTo(top).map((n) => times(signed(values, n), polar(1, sign * n * Math.atan2(y, x))));
}

/** [m, n]: the share of the mode m about a point that is `shift` further on, in the mode n. */
function translation(k, shift, newTop, oldTop) {
  const modes = modesAt(bessels, newTop + oldTop, k, shift, 1);
  return ordersTo(newTop).map((m) => ordersTo(oldTop).map((n) => modes[n - m + newTop + oldTop]));
}

/** For J and for H, each order's value and its flux r Z′ / ρ. */
function atSurface({ k, density }, radius, top) {
  const z = scaled(k, radius);
  const [j, h] = [bessels, hankels].map((kind) => {
    const values = kind(top + 1, z);
    return (n) => [
      signed(values, n),
      over(times(scaled(z, 1 / 2), minus(signed(values, n - 1), signed(values, n + 1))), density),
    ];
  });
  return { j, h };
}
const cross = ([u, flux], [v, other]) => minus(times(u, other), times(flux, v));
/** The amounts of J and of H that have this value and flux. */
const split = (state, { j, h }, n) =>
  [cross(state, h(n)), cross(j(n), state)].map((part) => over(part, cross(j(n), h(n))));

function wallReflection({ radius, layers, outside }, bath, top) {
  let r = layers.reduce((sum, { thickness }) => sum + thickness, radius);
  const beyond = outside.k ? atSurface(outside, r, top).h : () => outside;
  let states = ordersTo(top).map(beyond);
  for (const layer of layers.toReversed()) {
    const [outer, inner] = [r, (r -= layer.thickness)].map((at) => atSurface(layer, at, top));
    states = ordersTo(top).map((n, i) => {
      const amounts = split(states[i], outer, n);
      return [0, 1].map((part) => dotted(amounts, [inner.j(n)[part], inner.h(n)[part]]));
    });
  }
  const inside = atSurface(bath, radius, top);
  return ordersTo(top).map((n, i) => {
    const state = states[i].map((part) => scaled(part, 1 / Math.hypot(...states[i].flat())));
    return over(...split(state, inside, n));
  });
}

/** [incoming, outgoing], about the host's centre. */
function scattering(host, inclusion, bath, top) {
  const orders = ordersTo(top);
  let inner = diagonal(orders.map(() => ZERO));
  if (inclusion) {
    const own = Math.ceil(Math.hypot(...host.k) * inclusion.radius) + 6;
    const shift = between(host.centre, inclusion.centre);
    const alone = scattering(inclusion, undefined, host, own);
    inner = paired(
      weighted(flipped(translation(host.k, shift, own, top)), (i) => alone[i][i]),
      translation(host.k, between(inclusion.centre, host.centre), top, own),
    );
  }
  const [within, without] = [host, bath].map((fluid) => atSurface(fluid, host.radius, top));
  const [ofJ, ofH] = [within.j, within.h].map((kind) =>
    orders.map((n) => split(kind(n), without, n)),
  );
  // For each regular mode inside the host, what comes in from the bath and what goes out.
  const [incoming, outgoing] = [0, 1].map((part) =>
    summed(
      diagonal(ofJ.map((amounts) => amounts[part])),
      weighted(inner, (i) => ofH[i][part]),
    ),
  );
  return flipped(solved(incoming, flipped(outgoing)));
}

/** The wall's echo and the object's scattering, for the wave H₀, both [source][receiver]. */
function inPlane({ sources, receivers }, { bath, wall, host, inclusion, top, wallTop }) {
  const { k } = bath;
  const about = (centre, kind, most) =>
    [sources, receivers].map(({ positions }, end) =>
      positions.map((point) => modesAt(kind, most, k, between(centre, point), end ? 1 : -1)),
    );
  let [arriving, leaving] = about(host.centre, hankels, top);
  let echo = arriving.map(() => leaving.map(() => ZERO));
  let object = scattering(host, inclusion, bath, top);
  if (wall) {
    const reflection = wallReflection(wall, bath, wallTop);
    const reflected = (rows) => weighted(rows, (i) => reflection[i]);
    const [sent, heard] = about(ZERO, bessels, wallTop);
    const toHost = translation(k, host.centre, top, wallTop);
    const fromHost = reflected(flipped(translation(k, between(host.centre, ZERO), wallTop, top)));
    echo = paired(reflected(sent), heard);
    arriving = summed(arriving, paired(reflected(sent), toHost));
    leaving = summed(leaving, paired(heard, fromHost));
    const loop = paired(object, paired(toHost, fromHost));
    const system = summed(
      diagonal(loop.map(() => ONE)),
      weighted(loop, () => [-1, 0]),
    );
    object = flipped(solved(system, flipped(object)));
  }
  return { echo, scattered: paired(paired(arriving, flipped(object)), leaving) };
}

/**
 * The `empty` field and the `scattered` one, both [source, receiver, re/im]. An antenna's own direct wave is left out.
 * A disc has a `centre`, a `radius`, `eta`, and perhaps `etaImag` and a `density` that is a number.
 */
export function vesselSeries(rig, frequency, [host, inclusion]) {
  const k = wavenumberOf(rig, frequency);
  const transverse = rig.polarization === 'TE';
  const { radius, layers = [], outside = 'air' } = rig.wall ?? {};
  const [soft, hard] = [
    [ZERO, ONE],
    [ONE, ZERO],
  ];

  function tiltedBy(axial) {
    const fluid = (own, density = 1) => ({
      k: squareRoot(minus(times(own, own), times(axial, axial))),
      density: transverse ? times(over(own, k), over(own, k)) : [density, 0],
    });
    const ofWall = ({ speed, density, thickness, ...background }) => ({
      thickness,
      ...fluid(wavenumberOf({ speed, background }, frequency), density),
    });
    const ofDisc = (disc) => ({
      ...disc,
      ...fluid(times(k, squareRoot([1 + disc.eta, disc.etaImag ?? 0])), disc.density),
    });
    const air = isElectric(rig) ? ofWall({ permittivity: 1 }) : soft;
    const named = { metal: transverse ? hard : soft, rigid: hard, air };
    return inPlane(rig, {
      bath: fluid(k),
      wall: rig.wall && {
        radius,
        layers: layers.map(ofWall),
        outside: named[outside] ?? ofWall(outside),
      },
      host: ofDisc(host),
      inclusion: inclusion && ofDisc(inclusion),
      top: Math.ceil(k[0] * host.radius * Math.sqrt(Math.max(1, 1 + host.eta))) + 7,
      wallTop: Math.ceil(k[0] * radius) + 30,
    });
  }

  // For points, (1/π) ∫ dκ along a ray below the real axis, in steps that grow with κ.
  const spherical = rig.spreading === 'spherical';
  const width = 2 * Math.hypot(...rig.sources.positions[0]);
  const [unit, step] = [Math.sqrt(k[0] / width) / 6, 0.25];
  const nodes = spherical
    ? Array.from({ length: Math.asinh((k[0] + 50 / width) / unit) / step }, (_, i) => [
        polar(unit * Math.sinh((i + 1 / 2) * step), -Math.PI / 4),
        polar((unit * Math.cosh((i + 1 / 2) * step) * step) / Math.PI, -Math.PI / 4),
      ])
    : [[ZERO, ONE]];
  const terms = nodes.map(([axial]) => tiltedBy(axial));
  const weights = nodes.map(([, weight]) => times(weight, [0, 1 / 4]));
  const direct = (distance) =>
    spherical
      ? scaled(wave(scaled(k, distance)), 1 / (4 * Math.PI * distance))
      : times([0, 1 / 4], hankels(1, scaled(k, distance))[0]);
  const [empty, scattered] = [[], []];
  rig.sources.positions.forEach((source, s) =>
    rig.receivers.positions.forEach((receiver, r) => {
      const sum = (part) =>
        dotted(
          weights,
          terms.map((term) => term[part][s][r]),
        );
      const distance = Math.hypot(...between(source, receiver));
      empty.push(...plus(sum('echo'), distance ? direct(distance) : ZERO));
      scattered.push(...sum('scattered'));
    }),
  );
  return { empty: Float32Array.from(empty), scattered: Float32Array.from(scattered) };
}
