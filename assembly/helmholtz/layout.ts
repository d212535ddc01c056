// Records that the host writes as 32-bit words, in the order of their fields.

/** The dense matrix of one box: its pivots first, then the nodes around the box. */
@unmanaged
export class Front {
  pivots: u32;
  order: u32;
  /** i32 [pivot, x/y], from the box's corner. */
  nodes: usize;
  /** i32 [pivot, 9]: each neighbour's place in the front, or −1 if it is eliminated earlier. */
  neighbours: usize;
}

/** Where a child's border lies in its parent's front. */
@unmanaged
export class Link {
  /** i32 [border node], ascending. */
  places: usize;
  /** i32 [border node]: the border index at which its run of consecutive places ends. */
  runEnds: usize;
}

/** The operator on the padded grid. */
@unmanaged
export class Grid {
  side: u32;
  classCount: u32;
  /** i32 [side]: coordinates with the same coefficients share a class. */
  classes: usize;
  /** f64 [y class, x class, 9, re/im] */
  stencil: usize;
  /** f64 [y, x, re/im], added to the diagonal. */
  potential: usize;
}


@inline
export function word(array: usize, index: usize): u32 {
  return load<u32>(array + 4 * index);
}

/** Bytes in one plane of a front's row: whole tiles. */
@inline
export function planeBytes<T>(front: Front): usize {
  return ((front.order + 7) & ~7) * sizeof<T>();
}


@inline
export function potentialAt(grid: Grid, x: u32, y: u32): usize {
  return grid.potential + 16 * (y * grid.side + x);
}
