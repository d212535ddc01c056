// Starts the Chromium that the browser tests and the README's screenshot use.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** From the variable CHROMIUM or from PATH; undefined if there is none. */
export function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return (process.env.CHROMIUM ? [process.env.CHROMIUM] : onPath).find(existsSync);
}

/** ANGLE's backend for a real GPU, such as vulkan or gl-egl. Without it WebGL is rendered in software, alike on every machine. */
export const GPU = process.env.EQUISCATTER_GPU;

export function launchChromium() {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      ...(GPU
        ? [`--use-angle=${GPU}`, '--enable-gpu', '--ignore-gpu-blocklist']
        : ['--use-angle=swiftshader', '--enable-unsafe-swiftshader']),
      // Compositing and 2D canvases are far cheaper without the emulated GPU.
      '--disable-gpu-compositing',
      '--disable-accelerated-2d-canvas',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });
}
