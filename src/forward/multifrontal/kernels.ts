// The exports of assembly/helmholtz, where each is described. Records and arrays are addresses.

type MoveFields = (
  wide: boolean,
  fields: number,
  nodes: number,
  places: number,
  rows: number,
  bytes: number,
) => void;

type ProbeStep = (
  wide: boolean,
  front: number,
  panel: number,
  complex: boolean,
  grid: number,
  left: number,
  bottom: number,
  vector: number,
  scratch: number,
) => void;

export interface HelmholtzKernels {
  assemble(
    wide: boolean,
    front: number,
    matrix: number,
    complex: boolean,
    grid: number,
    left: number,
    bottom: number,
  ): void;
  extendAdd(
    wide: boolean,
    front: number,
    matrix: number,
    complex: boolean,
    child: number,
    update: number,
    childComplex: boolean,
    link: number,
  ): void;
  eliminate(wide: boolean, front: number, matrix: number, complex: boolean, panel: number): void;
  listRows(
    front: number,
    table: number,
    rows: number,
    bytes: number,
    parentTable: number,
    link: number,
    spare: number,
  ): void;
  induce(
    wide: boolean,
    front: number,
    rows: number,
    bytes: number,
    imag: number,
    grid: number,
    left: number,
    bottom: number,
    gram: number,
  ): void;
  forward(
    wide: boolean,
    front: number,
    panel: number,
    complex: boolean,
    table: number,
    bytes: number,
    imag: number,
  ): void;
  backward(
    wide: boolean,
    front: number,
    panel: number,
    complex: boolean,
    table: number,
    bytes: number,
    scratch: number,
  ): void;
  collect(
    wide: boolean,
    front: number,
    panel: number,
    complex: boolean,
    rows: number,
    bytes: number,
    gram: number,
  ): void;
  finish(wide: boolean, gram: number): number;
  writeSeparable(
    wide: boolean,
    front: number,
    rows: number,
    bytes: number,
    grid: number,
    left: number,
    bottom: number,
    tables: number,
    width: number,
  ): void;
  fieldsToRows: MoveFields;
  addRowsToFields: MoveFields;
  writePlaneWaves(
    wide: boolean,
    rows: number,
    columns: number,
    places: number,
    size: number,
    factors: number,
  ): void;
  writeLineWaves(
    wide: boolean,
    rows: number,
    columns: number,
    places: number,
    size: number,
    sources: number,
    table: number,
    knotsPerCell: number,
  ): void;
  pourRows(wide: boolean, to: number, from: number, bytes: number): void;
  correlateRows(
    wide: boolean,
    left: number,
    right: number,
    bytes: number,
    places: number,
    nodes: number,
    out: number,
  ): void;
  startProbe(wide: boolean, grid: number, vector: number): void;
  probeForward: ProbeStep;
  probeBackward: ProbeStep;
  probeError(wide: boolean, grid: number, vector: number, residual: number): number;
  multiply(
    wide: boolean,
    c: number,
    a: number,
    aBytes: number,
    b: number,
    bBytes: number,
    depth: number,
  ): void;
}
