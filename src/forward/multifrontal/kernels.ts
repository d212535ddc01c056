// The exports of assembly/helmholtz, where each is described. Records and arrays are addresses.

type MoveFields = (
  double: boolean,
  fields: number,
  nodes: number,
  places: number,
  rows: number,
  bytes: number,
) => void;

type SolveParts = (
  double: boolean,
  solve: number,
  parts: number,
  benches: number,
  second: boolean,
) => void;

export type Scratch = [start: number, bytesAThread: number];

/** The kernels that threads share. Each is also given the task's number and the thread's. */
export interface HelmholtzTasks {
  factorParts(
    double: boolean,
    grid: number,
    parts: number,
    stacks: number,
    stackBytes: number,
  ): void;
  forwardParts: SolveParts;
  backwardParts: SolveParts;
  readTaps(double: boolean, taps: number, groups: number): void;
  driveTaps(double: boolean, taps: number): void;
  keepLines(
    double: boolean,
    kept: number,
    fields: number,
    incident: number,
    rows: number,
    rowOfNode: number,
    ...scratch: Scratch
  ): void;
  pairFields(
    kept: number,
    density: number,
    sums: number,
    groups: number,
    ...scratch: Scratch
  ): void;
  weighPairs(kept: number, weights: number, out: number, nodes: number, ...scratch: Scratch): void;
}

export interface HelmholtzKernels {
  factorBox(
    double: boolean,
    front: number,
    factor: number,
    grid: number,
    left: number,
    bottom: number,
    stack: number,
  ): void;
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
    double: boolean,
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
    double: boolean,
    front: number,
    panel: number,
    complex: boolean,
    table: number,
    bytes: number,
    imag: number,
  ): void;
  collect(
    double: boolean,
    front: number,
    panel: number,
    complex: boolean,
    rows: number,
    bytes: number,
    gram: number,
  ): void;
  finish(double: boolean, gram: number): number;
  writeSeparable(
    double: boolean,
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
  startProbe(double: boolean, grid: number, vector: number): void;
  solveProbe(
    double: boolean,
    root: number,
    factor: number,
    grid: number,
    vector: number,
    scratch: number,
    inMedium: boolean,
  ): void;
  probeError(double: boolean, grid: number, vector: number, residual: number): number;
  multiply(
    double: boolean,
    c: number,
    a: number,
    aBytes: number,
    b: number,
    bBytes: number,
    depth: number,
  ): void;
}
