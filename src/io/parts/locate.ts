// Antennas that parts name by their angles or positions: which of the rig's they are, or else the rig that they make.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { Point, Rig, RigDescription } from '../../core/types.js';
import { unitsPerMetre } from '../../core/units.js';
import { optionName } from '../../core/wording.js';
import { ringRig } from '../../forward/rig.js';
import { resolveRig } from '../../forward/rig-description.js';
import { polar } from '../../numerics/complex.js';
import { toRigDescription } from '../formats/rig-json.js';
import type { Reading } from '../read/options.js';
import type { Parts, Piece } from './assemble.js';
import { ANTENNA_ROLES, type AntennaRole, bearingsOf, type Layout, type Site } from './sites.js';

const TURN = 2 * Math.PI;
/** Places closer than this, in radians or as a fraction of their distance from the origin, are one. */
const SAME_PLACE = 5e-4;

type Places = Map<Site, number>;

const between = (a: number, b: number): number => Math.abs(2 * Math.sin((a - b) / 2));
const bearingOf = ({ angle, lengths }: Site): number =>
  angle ?? Math.atan2(lengths![1], lengths![0]);

/** Undefined unless each site is at exactly one antenna. `metres` is the unit of lengths that have none. */
function matched(sites: Site[], layout: Layout, metres = 1): Places | undefined {
  const bearings = bearingsOf(layout);
  const points = 'positions' in layout ? layout.positions : [];
  const reach = points.reduce((most, point) => Math.max(most, Math.hypot(...point)), 0);
  function along(axis: number): Places | undefined {
    const places: Places = new Map();
    for (const site of sites) {
      const scale = site.inMetres ? 1 : metres;
      const [x, y] = site.lengths?.map((length) => scale * length) ?? [];
      const distances = !site.lengths
        ? bearings.map((bearing) => between(bearing, site.angle!))
        : points.map((at) =>
            y === undefined ? Math.abs(at[axis] - x) : Math.hypot(at[0] - x, at[1] - y),
          );
      const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
      const [size, rounding] = site.lengths ? [reach, scale * site.rounding] : [1, site.rounding];
      const tied = distances.filter((distance) => distance <= least + 1e-9 * size).length > 1;
      if (tied || least > SAME_PLACE * size + rounding) return undefined;
      places.set(site, distances.indexOf(least));
    }
    return places;
  }
  return along(0) ?? (sites[0].lengths?.length === 1 ? along(1) : undefined);
}

/** The sites as antennas of their own, anticlockwise from the x axis. Angles are at the radius of those that they replace. */
function layoutOf(sites: Site[], replaced: Layout | undefined, metres: number): Layout | undefined {
  const radii =
    replaced && 'positions' in replaced ? replaced.positions.map((at) => Math.hypot(...at)) : [];
  const round = radii.every((radius) => Math.abs(radius / radii[0] - 1) < SAME_PLACE);
  if (sites.some(({ lengths }) => (lengths ? lengths.length < 2 : !replaced || !round)))
    return undefined;
  const directions = radii.length === 0 && sites.every(({ lengths }) => !lengths);
  const points: Point[] = [];
  for (const { angle, lengths, inMetres } of sites) {
    const point = (lengths?.map((length) => length * (inMetres ? 1 : metres)) ??
      polar(radii[0] ?? 1, angle!)) as Point;
    const near = SAME_PLACE * Math.hypot(...point);
    if (!points.some(([x, y]) => Math.hypot(x - point[0], y - point[1]) <= near))
      points.push(point);
  }
  // Lengths without a unit that are far from the rig's are in another.
  const ratio = Math.max(...points.map((at) => Math.hypot(...at))) / Math.max(0, ...radii);
  if (radii.length > 0 && !sites[0].inMetres && (ratio > 3 || ratio < 1 / 3)) return undefined;
  const turned = ([x, y]: Point): number =>
    ((Math.atan2(y, x) + TURN + SAME_PLACE) % TURN) - SAME_PLACE;
  points.sort((a, b) => turned(a) - turned(b) || Math.hypot(...a) - Math.hypot(...b));
  return directions ? { angles: points.map(turned) } : { positions: points };
}

const sitesIn = (pieces: Piece[], role: AntennaRole): Site[] => [
  ...new Set(pieces.flatMap(({ sites }) => sites?.[role] ?? [])),
];

/** The pieces, with each receiver's angle turned by `sign` times its source's, plus `shift`. */
function turnedBySource(pieces: Piece[], sign: number, shift: number): Piece[] {
  const known = new Map<string, Site>();
  return pieces.map((piece) => {
    const { source, receiver } = piece.sites as Record<AntennaRole, Site>;
    const angle = bearingOf(receiver) + sign * bearingOf(source) + shift;
    const rounding = [source, receiver].reduce(
      (sum, site) => sum + site.rounding / (site.lengths ? Math.hypot(...site.lengths) : 1),
      0,
    );
    const key = polar(1, angle)
      .map((part) => Math.round(1e6 * part))
      .join();
    if (!known.has(key)) known.set(key, { angle, rounding });
    return { ...piece, sites: { source, receiver: known.get(key) } };
  });
}

/** In the unit of the rig that they go into. */
function described(role: AntennaRole, layout: Layout, metres: number) {
  if ('angles' in layout) return { kind: role === 'source' ? 'plane' : 'far', ...layout };
  const positions = layout.positions.map((point) => point.map((length) => length / metres));
  return { kind: role === 'source' ? 'line' : 'point', positions };
}

/** The parts, labelled by their antennas' places from 0, and the options with the rig that has those antennas. */
export function located(name: string, parts: Parts, options: Reading): [Parts, Reading] {
  let { pieces } = parts;
  const roles = ANTENNA_ROLES.filter((role) => pieces[0].sites?.[role]);
  if (roles.length === 0) return [parts, options];
  function refuse(fault: string): never {
    throw new InputError('ambiguous-file', `${name}: ${fault}.`, { file: name, option: 'rig' });
  }
  const { rig: given, radius = Infinity } = options;
  const metres = 1 / unitsPerMetre(given?.domain?.unit ?? 'm')!;
  const rig: Partial<Rig> = given?.sources
    ? resolveRig(given as RigDescription)
    : given || pieces[0].sites![roles[0]]!.lengths
      ? {}
      : ringRig({ angles: new Set(sitesIn(pieces, roles[0]).map(bearingOf)).size, radius });
  const offsets = (given?.receivers as { degreesFromSource?: number[] })?.degreesFromSource;
  const turning = offsets && { angles: offsets.map((degrees) => (degrees * TURN) / 360) };
  const receiver = pieces[0].sites!.receiver;
  if (receiver && roles.length === 2) {
    const relative =
      receiver.relative || (turning && matched(sitesIn(pieces, 'receiver'), turning));
    // A plane wave stands where it comes from.
    const shift = rig.sources?.kind === 'plane' ? Math.PI : 0;
    if (turning && !relative) pieces = turnedBySource(pieces, -1, shift);
    if (!turning && relative) pieces = turnedBySource(pieces, 1, 0);
  }

  const shared = given?.receivers === 'sources';
  const own: Partial<Record<`${AntennaRole}s`, unknown>> = {};
  function placesOf(role: AntennaRole): Places | undefined {
    const sites = (shared ? roles : [role]).flatMap((one) => sitesIn(pieces, one));
    const layout = (role === 'receiver' && turning) || rig[`${role}s`];
    // The pixels of a line follow one another.
    if (layout && 'pitch' in layout) return undefined;
    for (const unit of layout ? [metres, 1, 1e-2, 1e-3] : []) {
      const places = matched(sites, layout!, unit);
      if (places) return places;
    }
    const fixed = (layout === turning && turning) || given?.missing || (shared && roles.length < 2);
    const made = !fixed && layoutOf(sites, layout, metres);
    if (!made)
      refuse(
        layout
          ? `its ${role}s are not where the rig has them. Correct the rig, or give the table both x and y of every antenna, with their unit`
          : `it does not say enough of where its ${role}s are. Describe them in ${optionName('rig')}`,
      );
    if (!(shared && role === 'receiver')) own[`${role}s`] = described(role, made, metres);
    return matched(sites, made, metres);
  }
  const places = roles.flatMap((role) => {
    const found = placesOf(role);
    return found ? [[role, found] as const] : [];
  });
  const labelled: Parts = {
    ...parts,
    placed: places.map(([role]) => role),
    pieces: pieces.map((piece) => {
      const labels = { ...piece.labels };
      for (const [role, found] of places) labels[role] = found.get(piece.sites![role]!);
      return { ...piece, labels };
    }),
  };
  if (Object.keys(own).length === 0) return [labelled, options];
  if (!given?.sources && (roles.length < 2 || !(given?.domain ?? rig.sources)))
    refuse(
      `it places its ${roles.join('s and ')}s, and needs ${optionName('rig')} for the rest, as in {"background": {"permittivity": 1}, "domain": {"side": 0.1, "unit": "m"}}`,
    );
  if (given?.sources) {
    const message = `${name} has its ${Object.keys(own).join(' and ')} elsewhere than the rig has. Its own places are used.`;
    warn(options, { code: 'table-geometry', message });
  }
  const whole = toRigDescription({ ...(given ?? rig), ...own });
  return [labelled, { ...options, rig: whole, radius: given && options.radius }];
}
