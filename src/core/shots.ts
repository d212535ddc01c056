/** The time traces of some of a measurement's sources. */
export interface Shots {
  sampleRate: number;
  /** The weight of each time, if there is a gate. */
  gate?: Float64Array;
  /** A trace for each receiver. */
  shots: { source: number; traces: Float32Array[] }[];
}
