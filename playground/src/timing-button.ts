// Lets the user see which backend is faster on this device.
import { BACKEND_NAMES } from './backend.js';
import { byId, duration, messageOf } from './dom.js';
import { startFileThread } from './threads.js';

export function startTimingButton(): void {
  const button = byId<HTMLButtonElement>('time-backends');
  button.addEventListener('click', async () => {
    button.disabled = true;
    // A thread of its own keeps the page's usable, and takes its textures with it when it ends.
    const { thread, worker } = startFileThread();
    const lines: string[] = [];
    for (const backend of ['wasm', 'webgl'] as const) {
      const name = BACKEND_NAMES[backend];
      byId('timings').textContent = [...lines, `Timing ${name}…`].join('\n');
      const figures = await thread
        .timeBackend(backend)
        .then(
          ({ picture, step }) =>
            `${duration(picture)} a picture, ${duration(step)} a training step`,
          messageOf,
        );
      lines.push(`${name}: ${figures}`);
    }
    worker.terminate();
    byId('timings').textContent = lines.join('\n');
    button.disabled = false;
  });
}
