// The two measurement set-ups, told apart by the numbering of their antennas.
import type { Rig } from '../../core/types.js';
import { LIGHT_SPEED } from '../../forward/background.js';
import { resolveRig } from '../../forward/rig-description.js';
import { corrupt, type Row } from './rows.js';

/** Every target of both sets fits in a 150 mm square; the margin keeps it off the grid's edge. */
const DOMAIN_SIDE = 0.2;

/** Receivers stand this many degrees or more from the source, on either side. */
const BLIND_ANGLE = 60;

export interface Layout {
  year: number;
  views: number;
  receivers: number;
  /** Metres. */
  sourceRadius: number;
  receiverRadius: number;
}

const SET_2001 = { year: 2001, receivers: 72, sourceRadius: 0.72, receiverRadius: 0.76 };
const SET_2005 = { year: 2005, receivers: 360, sourceRadius: 1.67, receiverRadius: 1.67 };

/** Degrees from the source to the receiver, anticlockwise. Both are counted from 0. */
export function separation({ views, receivers }: Layout, view: number, receiver: number): number {
  return ((360 * receiver) / receivers - (360 * view) / views + 360) % 360;
}

export function isMeasured(layout: Layout, view: number, receiver: number): boolean {
  const inRange = view < layout.views && receiver < layout.receivers;
  return inRange && Math.abs(separation(layout, view, receiver) - 180) <= 180 - BLIND_ANGLE;
}

export function findLayout(rows: Row[], subject: string): Layout {
  const candidates = [
    { ...SET_2001, views: 36 },
    { ...SET_2005, views: 8 },
    { ...SET_2005, views: 18 },
  ].map((layout) => ({
    layout,
    strays: rows.filter(({ view, receiver }) => !isMeasured(layout, view - 1, receiver - 1)),
  }));
  const [{ layout, strays }] = candidates.sort((a, b) => a.strays.length - b.strays.length);
  if (strays.length === 0) return layout;
  const { line, view, receiver } = strays[0];
  const fault = `line ${line} pairs view ${view} with receiver ${receiver}, which the ${layout.year} set-up with ${layout.views} views does not measure`;
  throw corrupt(subject, fault, line);
}

export function fresnelRig(layout: Layout): Rig {
  return resolveRig({
    sources: { kind: 'line', count: layout.views, radius: layout.sourceRadius },
    receivers: { kind: 'point', count: layout.receivers, radius: layout.receiverRadius },
    speed: LIGHT_SPEED,
    domain: { side: DOMAIN_SIDE, centre: [0, 0], unit: 'm' },
  });
}
