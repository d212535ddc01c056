// Drawn measurements that are sound, or have one fault each. Their data come from the series, or from a grid over twice as fine as the answer's.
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

/** By the cause that should be named. Each may change the scene, and gives what the user has and does. */
export const FAULTS = {
  'bad-frequency': (scene) => {
    const data = measure(scene);
    const level = sizeOf(data) * scene.random.uniform(1, 3);
    return {
      data: changed(scene, data, (value, f) => (f ? value : level * scene.random.normal())),
    };
  },
  'no-phase': (scene) => {
    const total = sumOf(measure(scene), incidentData(scene));
    return { data: total.map((value, i) => (i % 2 ? 0 : Math.hypot(value, total[i + 1]))) };
  },
  'total-fields': (scene) => ({ data: scans(scene).data }),
  'unknown-source': (scene) => ({ data: drawGains(scene, 'source')(measure(scene)) }),
  'antenna-gains': (scene) => ({ data: scans(scene).data, reading: { total: true } }),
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
  'time-convention': (scene) =>
    scene.random.uniform() < 0.5
      ? { data: conjugated(measure(scene)) }
      : { ...scans(scene), reading: { timeConvention: 'exp(+iwt)' } },
  'absorbing-object': async (scene) => {
    const loss = scene.random.uniform(0.15, 0.4);
    const { eta: etaImag } = discMedium({ ...scene.disc, eta: loss }, FINE, scene.rig.domain);
    return { data: await onFineGrid(scene, { etaImag }) };
  },
  'lossy-bath': (scene) => {
    Object.assign(scene, drawScene(scene.seed, { lossy: true }));
    return { data: measure(scene), rig: { ...scene.rig, background: undefined } };
  },
  polarization: async (scene) => ({
    data: await onFineGrid(atSpeed(scene, LIGHT), {}, { ...scene.rig, polarization: 'TE' }),
  }),
  dispersion: async (scene) => {
    const referenceFrequency = atSpeed(scene, LIGHT).frequencies.at(-1);
    const conductor = { ...scene.disc, eta: scene.random.uniform(0.2, 0.5) };
    const { eta: etaImag } = discMedium(conductor, FINE, scene.rig.domain);
    return {
      data: await onFineGrid(scene, { etaImag, referenceFrequency }),
      options: { absorbing: true },
    };
  },
  density: async (scene) => {
    const dense = { ...atSpeed(scene, 1500).disc, eta: scene.random.uniform(0.15, 0.4) };
    const density = discMedium(dense, FINE, scene.rig.domain).eta.map((value) => 1 + value);
    return { data: await onFineGrid(scene, { density }) };
  },
  'below-vacuum': (scene) => {
    atSpeed(scene, LIGHT).disc.eta *= -0.8;
    return { data: measure(scene) };
  },
  'outside-domain': (scene) => {
    const { side } = scene.rig.domain;
    scene.disc.centre = polar(
      side * scene.random.uniform(0.15, 0.2),
      scene.random.integer(0, 3) * (Math.PI / 2),
    );
    return {
      data: measure(scene),
      rig: { ...scene.rig, domain: { ...scene.rig.domain, side: 0.55 * side } },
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
  'an absorbing object': async (scene) => ({
    ...(await FAULTS['absorbing-object'](scene)),
    options: { absorbing: true },
  }),
};

/** Resolves to whether the disc came out within 10%, and to the warnings. */
export async function runDraw(spoil, seed) {
  const scene = { ...drawScene(seed), seed };
  scene.noise = scene.random.uniform(0.005, 0.05);
  const { data, empty, reading, options, rig = scene.rig } = await spoil(scene);
  const fileOf = (values) =>
    values &&
    encodeDataset([{ measurement: { rig, frequencies: scene.frequencies, data: values } }], {
      format: 'npz',
    });
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const dataset = await readDataset(await fileOf(data), {
    ...reading,
    empty: await fileOf(empty),
    onWarning,
  });
  const { medium } = await reconstruct(dataset.read(0).measurement, { ...options, onWarning });
  return { right: Math.abs(shareFound(medium, scene.disc) - 1) < 0.1, warnings };
}

export const causeOf = (warning) => warning?.cause ?? warning?.code;
