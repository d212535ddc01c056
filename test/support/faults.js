// Drawn measurements that are sound, or have faults. Their data come from the series, and a sinogram's from a grid over twice as fine as the answer's.
import { encodeDataset, readDataset, reconstruct, simulate } from 'equiscatter';
import { rigCounts } from '../../src/core/geometry.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { polar } from '../../src/numerics/complex.js';
import { conjugated, products } from '../../src/numerics/complex-vectors.js';
import { discMedium } from './disc-series.js';
import {
  drawGains,
  drawScene,
  incidentData,
  noisy,
  scatteredData,
  shareFound,
  sumOf,
} from './laboratory.js';

const FINE = 110;
const LIGHT = 299792458;

const measure = (scene, disc = scene.disc) => noisy(scene, scatteredData(scene, disc), scene.noise);

async function onFineGrid(scene, maps = {}, rig = scene.rig) {
  const medium = { ...discMedium(scene.disc, FINE, scene.rig.domain), ...maps };
  const { data } = await simulate(medium, { rig, frequencies: scene.frequencies, onWarning() {} });
  return noisy(scene, data, scene.noise);
}

/** The same scene for other waves, with as many of them across the domain. */
function atSpeed(scene, speed) {
  const frequencies = scene.frequencies.map((frequency) => (frequency * speed) / scene.rig.speed);
  const disc = { ...scene.disc, eta: Math.abs(scene.disc.eta) };
  return Object.assign(scene, { frequencies, disc, rig: { ...scene.rig, speed } });
}

const withAntennas = (scene, changes) =>
  Object.assign(scene, { rig: resolveRig({ ...scene.description, ...changes }) });

/** `change(value, frequency's position, source, receiver)` on each number of the data. */
function changed({ rig }, data, change) {
  const { sources, receivers } = rigCounts(rig);
  return data.map((value, i) => {
    const row = Math.floor((i >> 1) / receivers);
    return change(value, Math.floor(row / sources), row % sources, (i >> 1) % receivers);
  });
}

/** Two scans through the same gains. */
function scans(scene, spoil = (data) => data) {
  const [record, direct] = [drawGains(scene, 'antennas'), incidentData(scene)];
  return { data: record(spoil(sumOf(measure(scene), direct))), empty: record(direct) };
}

const sizeOf = (data) => Math.sqrt(data.reduce((sum, value) => sum + value ** 2, 0) / data.length);

async function sinogram(scene, delay, method) {
  const [waves, radius] = [scene.random.uniform(3, 4), scene.random.uniform(0.25, 0.33)];
  const disc = {
    centre: [0.05, -0.03],
    radius,
    eta: (1 + delay / (4 * Math.PI * waves * radius)) ** 2 - 1,
  };
  const receivers = { kind: 'sinogram', count: 64, pitch: 0.04, distance: 0.6 };
  const rig = resolveRig({
    sources: { kind: 'plane', count: 30 },
    receivers,
    speed: 1,
    domain: { side: 1 },
  });
  const data = await onFineGrid(
    Object.assign(scene, { rig, disc, frequencies: [waves], noise: 0 }),
  );
  return { data, options: { method } };
}

/** The scene's disc at each frequency, as the series takes it. */
function discAt({ disc, frequencies, transverse, conductor }, frequency) {
  const etaImag = conductor ? (conductor * frequencies.at(-1)) / frequency : disc.etaImag;
  return { ...disc, etaImag, ...(transverse && { density: [1 + disc.eta, etaImag ?? 0] }) };
}

const ELECTRIC = ['polarization', 'dispersion', 'below-vacuum'];
const FACTORS = ['total-fields', 'unknown-source', 'antenna-gains', 'no-phase'];

/**
 * The faults that have a remedy, by their cause, in the order in which they arise. Each may change the `scene`, and then
 * the `record` that the user has. `flags` are the options that state it. It cannot go with those that it `excludes`.
 */
export const REMEDIABLE = {
  'lossy-bath': {
    scene: (scene) => Object.assign(scene, drawScene(scene.seed, { lossy: true })),
    record: (_, { rig }) => ({ rig: { ...rig, background: undefined } }),
    flags: ({ rig }) => ({ bathAttenuation: rig.background.attenuation }),
    // The lossy series has one frequency and a real contrast.
    excludes: [...ELECTRIC, 'absorbing-object', 'density', 'bad-frequency'],
  },
  polarization: {
    scene: (scene) => (atSpeed(scene, LIGHT).transverse = true),
    flags: () => ({ polarization: 'TE' }),
    excludes: ['density'],
  },
  dispersion: {
    scene: (scene) => (atSpeed(scene, LIGHT).conductor = scene.random.uniform(0.2, 0.5)),
    flags: () => ({ material: 'conductor' }),
    excludes: ['absorbing-object', 'below-vacuum', 'density'],
  },
  'below-vacuum': {
    scene: (scene) => (atSpeed(scene, LIGHT).disc.eta *= -0.8),
    flags: () => ({ min: -0.99 }),
    excludes: ['density'],
  },
  density: {
    scene: (scene) => (atSpeed(scene, 1500).disc.density = [scene.random.uniform(1.15, 1.4), 0]),
    flags: () => ({ material: 'acoustic' }),
  },
  'absorbing-object': {
    scene: (scene) => (scene.disc.etaImag = scene.random.uniform(0.15, 0.4)),
    flags: () => ({ absorbing: true }),
  },
  'outside-domain': {
    scene: ({ disc, rig, random }) =>
      (disc.centre = polar(
        rig.domain.side * random.uniform(0.15, 0.2),
        random.integer(0, 3) * (Math.PI / 2),
      )),
    record: ({ rig }) => ({
      rig: { ...rig, domain: { ...rig.domain, side: 0.55 * rig.domain.side } },
    }),
    flags: ({ rig }) => ({ domainSide: rig.domain.side }),
  },
  'no-phase': {
    record({ data }, scene) {
      const total = sumOf(data, incidentData(scene));
      return { data: total.map((value, i) => (i % 2 ? 0 : Math.hypot(value, total[i + 1]))) };
    },
    flags: () => ({ phaseless: true }),
    excludes: [...FACTORS, 'time-convention', 'bad-frequency'],
  },
  'total-fields': {
    record({ data }, scene) {
      scene.gains = scene.random.shuffle(['source', 'antennas'])[0];
      return { data: drawGains(scene, scene.gains)(sumOf(data, incidentData(scene))) };
    },
    flags: ({ gains }) => ({ total: true, calibrate: gains }),
    excludes: FACTORS,
  },
  'antenna-gains': {
    record: ({ data }, scene) => ({
      data: drawGains(scene, 'antennas')(sumOf(data, incidentData(scene))),
      reading: { total: true },
    }),
    flags: () => ({ calibrate: 'antennas' }),
    excludes: FACTORS,
  },
  'unknown-source': {
    record: ({ data }, scene) => ({ data: drawGains(scene, 'source')(data) }),
    flags: () => ({ calibrate: 'source' }),
  },
  'bad-frequency': {
    record({ data }, scene) {
      const { length } = scene.frequencies;
      scene.bad = scene.random.integer(0, length - 1);
      const band = data.subarray(
        ...[0, 1].map((end) => ((scene.bad + end) * data.length) / length),
      );
      const level = sizeOf(band) * scene.random.uniform(1, 3);
      const spoil = (value, f) => (f === scene.bad ? level * scene.random.normal() : value);
      return { data: changed(scene, data, spoil) };
    },
    flags: ({ frequencies, bad }) => ({ select: frequencies.toSpliced(bad, 1) }),
  },
  'time-convention': {
    record: ({ data }) => ({ data: conjugated(data) }),
    flags: () => ({ timeConvention: 'exp(+iwt)' }),
  },
};

/** Every two faults that can go together. */
export const PAIRS = Object.keys(REMEDIABLE).flatMap((one, i, all) =>
  all
    .slice(i + 1)
    .filter((other) => !REMEDIABLE[one].excludes?.includes(other))
    .map((other) => [one, other]),
);

/** Gives a draw with these faults, which must be in the table's order. */
export const withFaults = (names) => (scene) => {
  const faults = names.map((name) => REMEDIABLE[name]);
  for (const fault of faults) fault.scene?.(scene);
  const bands = scene.frequencies.flatMap((frequency) => [
    ...scatteredData({ ...scene, frequencies: [frequency] }, discAt(scene, frequency)),
  ]);
  const record = { rig: scene.rig, data: noisy(scene, Float32Array.from(bands), scene.noise) };
  for (const fault of faults) Object.assign(record, fault.record?.(record, scene));
  return { ...record, flags: Object.assign({}, ...faults.map((fault) => fault.flags(scene))) };
};

/** The other faults, by the cause that should be named. Each may change the scene, and gives what the user has and does. */
export const OTHER_FAULTS = {
  'time-convention': (scene) => ({ ...scans(scene), reading: { timeConvention: 'exp(+iwt)' } }),
  'swapped-scans': (scene) => {
    const { data, empty } = scans(scene);
    return { data: empty, empty: data };
  },
  metal: (scene) => {
    atSpeed(scene, LIGHT).disc.etaImag = 1e4;
    return { data: measure(scene) };
  },
  'antenna-order': (scene) => {
    const { positions } = withAntennas(scene, { receivers: 'sources' }).rig.sources;
    // Two banks of cables were plugged into each other's place.
    const shift = scene.random.integer(2, positions.length - 2);
    const turned = positions.map((_, i) => positions[(i + shift) % positions.length]);
    return {
      data: measure({
        ...scene,
        rig: { ...scene.rig, receivers: { kind: 'point', positions: turned } },
      }),
    };
  },
  'skipped-cycle': (scene) => {
    scene.frequencies = scene.frequencies.slice(-1);
    const path = (4 * Math.PI * scene.frequencies[0] * scene.disc.radius) / scene.rig.speed;
    scene.disc.eta = (1 + scene.random.uniform(4, 6.5) / path) ** 2 - 1;
    return { data: measure(scene) };
  },
  'few-iterations': (scene) => {
    scene.frequencies = scene.frequencies.slice(-1);
    return { data: measure(scene), options: { iterations: 1 } };
  },
  'few-directions': (scene) => {
    withAntennas(scene, {
      sources: { kind: 'plane', angles: [scene.random.uniform(0, 6)] },
      receivers: { ...scene.description.sources, kind: 'point' },
    });
    scene.frequencies = scene.frequencies.slice(-1);
    return { data: measure(scene) };
  },
  'weak-object': (scene) => {
    scene.disc.eta *= 0.02;
    return { data: drawGains(scene, 'source')(measure(scene)), reading: { calibrate: 'source' } };
  },
  'uncertain-place': (scene) => ({
    data: drawGains(scene, 'antennas')(measure(scene)),
    reading: { calibrate: 'antennas' },
  }),
  'approximate-method': (scene) => ({ data: measure(scene), options: { method: 'fbp' } }),
  'born-approximation': (scene) => sinogram(scene, scene.random.uniform(1.5, 3), 'fbp'),
  'rytov-approximation': (scene) => sinogram(scene, scene.random.uniform(3.5, 5), 'rytov'),
  drift: (scene) => {
    const [strength, turn] = [
      scene.random.uniform(0.9, 1.1),
      scene.random.uniform(0.2, 0.7) / scene.frequencies.at(-1),
    ];
    const pairs = Object.values(rigCounts(scene.rig)).reduce((a, b) => a * b);
    const factors = scene.frequencies.flatMap((frequency) =>
      Array(pairs)
        .fill(polar(strength, turn * frequency))
        .flat(),
    );
    return scans(scene, (data) => products(data, factors));
  },
  'faulty-antennas': (scene) => {
    const [dead, level] = [scene.random.integer(0, 13), 0.01 * sizeOf(measure(scene))];
    return scans(scene, (data) =>
      changed(scene, data, (value, _, source, receiver) =>
        [source, receiver].includes(dead) ? level * scene.random.normal() : value,
      ),
    );
  },
  'wrong-bath': (scene) => {
    Object.assign(scene, drawScene(scene.seed, { lossy: true }));
    const { speed, background } = scene.rig;
    atSpeed(scene, 1500).rig.background = { attenuation: (background.attenuation * speed) / 1500 };
    return {
      ...scans(scene),
      rig: { ...scene.rig, speed: 1500 * scene.random.shuffle([0.96, 1.04])[0] },
    };
  },
};

/** Each has every option that it needs. */
export const SOUND = {
  'scattered fields': (scene) => ({ data: measure(scene) }),
  'an empty measurement': scans,
  'total fields': (scene) => ({
    data: scans(scene).data,
    reading: { total: true, calibrate: 'antennas' },
  }),
  'a lossy bath': (scene) => scans(Object.assign(scene, drawScene(scene.seed, { lossy: true }))),
  'an absorbing object': (scene) => ({
    ...withFaults(['absorbing-object'])(scene),
    options: { absorbing: true },
  }),
};

/** The share of the nodes that the answer and the disc both cover, of those that either does. */
function overlap(medium, disc) {
  const { eta: cover } = discMedium({ ...disc, eta: 1 }, medium.size, medium.domain);
  const peak = Math.max(...medium.eta);
  const both = (test) => cover.filter((share, i) => test(share > 0.5, medium.eta[i] > peak / 2));
  return both((a, b) => a && b).length / both((a, b) => a || b).length;
}

/**
 * Resolves to the result, its warnings, its processor time, and whether it is right: the disc's contrast within 10%, or a metal's area.
 * It is run with the flags that state its faults if `flagged`, and otherwise with `more` options.
 */
export async function runDraw(spoil, seed, { flagged, ...more } = {}) {
  const scene = { ...drawScene(seed), seed };
  scene.noise = scene.random.uniform(0.005, 0.05);
  const { data, empty, reading, options, flags, rig = scene.rig } = await spoil(scene);
  const fileOf = (values) =>
    values &&
    encodeDataset([{ measurement: { rig, frequencies: scene.frequencies, data: values } }], {
      format: 'npz',
    });
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const files = [await fileOf(data), await fileOf(empty)];
  const before = process.cpuUsage();
  const { asGiven } = more;
  const read = { ...reading, ...(asGiven && { asGiven }), empty: files[1], onWarning };
  const { measurement } = (await readDataset(files[0], read)).read(0);
  const result = await reconstruct(measurement, {
    ...options,
    ...(flagged && flags),
    ...more,
    onWarning,
  });
  const { user, system } = process.cpuUsage(before);
  const { medium } = result;
  const share =
    scene.disc.etaImag > 100 ? overlap(medium, scene.disc) : shareFound(medium, scene.disc);
  const right = Math.abs(share - 1) < 0.1;
  return { ...result, share, right, warnings, seconds: (user + system) / 1e6 };
}

export const causeOf = (warning) => warning?.cause ?? warning?.code;
