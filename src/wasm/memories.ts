// This thread's WebAssembly memories. Chromium gives a page and all its workers about 124, and one
// thread cannot collect another's garbage. So a memory that is given back is used again, and a
// thread has only as many as it has had in use at once.

/** Clearing a larger one would touch pages that were never used, and its weight soon gets it collected. */
const LARGEST_SPARE_BYTES = 2 ** 26;

/** Weak, so that a thread which has stopped working can still return them to the system. */
let spares: { memory: WeakRef<WebAssembly.Memory>; user: object }[] = [];

/** A memory of zeros. One that `user` had before is the likeliest to have the right size. */
export function takeMemory(user: object): WebAssembly.Memory {
  spares = spares.filter(({ memory }) => memory.deref());
  const own = spares.findIndex((spare) => spare.user === user);
  const memory = spares.splice(Math.max(own, 0), 1)[0]?.memory.deref();
  if (!memory) return new WebAssembly.Memory({ initial: 1 });
  new Uint8Array(memory.buffer).fill(0);
  return memory;
}

export function returnMemory(memory: WebAssembly.Memory, user: object): void {
  if (memory.buffer.byteLength <= LARGEST_SPARE_BYTES) {
    spares.push({ memory: new WeakRef(memory), user });
  }
}
