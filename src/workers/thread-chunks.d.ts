// scripts/build/browser-thread.js writes this module during the build.

export interface ThreadChunk {
  /** The default export is the chunk's source code, or an embedded file if `isData`. */
  load(): Promise<{ default: string }>;
  /** The chunks that this one imports statically. */
  imports?: string[];
  isData?: boolean;
}

/** The browser thread's chunks by name. The entry is `main.js`. */
export const THREAD_CHUNKS: Record<string, ThreadChunk>;
