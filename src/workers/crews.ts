// Joins threads into a crew that shares each large solve, where they can share memory.
import { breakCrew, type CrewLink, dismissCrew, linkCrew } from '../wasm/crew.js';
import type { Connection } from './connection.js';

/** A lead's memory serves its later crews, since an idle helper would never collect an old one. */
const spareMemories = new WeakMap<Connection, WebAssembly.Memory>();

/** Resolves to the function that disbands it, or to undefined if there is no crew. */
export async function formCrew(
  lead: Connection,
  helpers: Connection[],
): Promise<(() => Promise<void>) | undefined> {
  const link: CrewLink | false | undefined =
    helpers.length > 0 && linkCrew(helpers.length + 1, spareMemories.get(lead));
  if (!link) return undefined;
  spareMemories.delete(lead);
  const members = await Promise.allSettled(
    [lead, ...helpers].map((thread, number) => thread.open('crew', { link, number })),
  );
  for (const helper of helpers) void helper.ended.then(() => breakCrew(link));
  return async () => {
    dismissCrew(link);
    await Promise.all(members.map((member) => 'value' in member && member.value.release()));
    spareMemories.set(lead, link.memory);
  };
}
