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
  width: u32;
  height: u32;
  /** 0 or 2 */
  childCount: u32;
  /** `Child` records, one after the other. */
  children: usize;
}


@unmanaged
export class Child {
  front: Front;
  /** Its corner, from the parent's. */
  x: u32;
  y: u32;
  link: Link;
}

/** One box, factored. Empty boxes of one shape and setting share a record. */
@unmanaged
export class Factor {
  /** Lᵀ and 1/D. */
  panel: usize;
  /** Where the front's matrix stays for the parent to take its Schur complement, or 0 for the stack. */
  matrix: usize;
  complex: u32;
  /** The potential is zero all over the box. */
  empty: u32;
  done: u32;
  first: Factor;
  second: Factor;
}


@inline
export function childOf(front: Front, i: usize): Child {
  return changetype<Child>(front.children + i * offsetof<Child>());
}


@inline
export function factorOf(factor: Factor, i: usize): Factor {
  return i ? factor.second : factor.first;
}

/** A box near the root. Those of one depth can be worked on at once. */
@unmanaged
export class Part {
  front: Front;
  factor: Factor;
  x: u32;
  y: u32;
  /** Its first, among the rows of all nodes. */
  row: u32;
  /** It stands for all the boxes within it. Otherwise its children are parts too. */
  whole: u32;
  link: Link;
  /** In a solve: its tables of the field's and the adjoint's rows, and each of its parent's. */
  tables: usize;
  parentTable: usize;
  parentAdjoint: usize;
  /** In a solve: what it adds to the rows of its border, and what its children add to its own. */
  update: usize;
  firstUpdate: usize;
  secondUpdate: usize;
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
  /** Absorbing ones, on each side of the domain. */
  layers: u32;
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
