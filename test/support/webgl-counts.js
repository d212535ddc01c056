// Counts the work that a page gives to WebGL. Import it before any context is made.
const { prototype } = WebGL2RenderingContext;
const totals = { draws: 0, readBacks: 0, shaders: 0, uploadedBytes: 0, allocatedBytes: 0 };
const textureBytes = new Map();
let bound;
let tiny;
let held = 0;
let longestStrip = 0;
let mostHeld = 0;

export const contexts = new Set();
/** With `drawing` off, only the host's work is left, and the answers mean nothing. */
export const settings = { drawing: true };

function watch(name, observe) {
  const original = prototype[name];
  prototype[name] = function (...args) {
    contexts.add(this);
    return observe(args, this) === false ? undefined : original.apply(this, args);
  };
}

function resize(texture, bytes) {
  held += bytes - (textureBytes.get(texture) ?? 0);
  mostHeld = Math.max(mostHeld, held);
  textureBytes.set(texture, bytes);
}

// The library's test of the GPU is tiny, and has to be drawn.
watch('viewport', ([, , width, height]) => void (tiny = width * height <= 16));
for (const name of ['drawElements', 'drawArrays'])
  watch(name, () => ++totals.draws && (settings.drawing || tiny));
watch('readPixels', () => ++totals.readBacks);
watch('linkProgram', () => ++totals.shaders);
watch('texSubImage2D', (args) => (totals.uploadedBytes += args.at(-1).byteLength));
watch('bindTexture', ([, texture]) => (bound = texture));
watch('texStorage2D', ([, , format, width, height], gl) => {
  const bytes = width * height * (format === gl.RGBA32F ? 16 : 4);
  totals.allocatedBytes += bytes;
  if (Math.min(width, height) === 1) longestStrip = Math.max(longestStrip, width, height);
  resize(bound, bytes);
});
watch('deleteTexture', ([texture]) => resize(texture, 0));

/** What `work` asked of WebGL, the most bytes that all textures have held so far, and the longest texture one texel across. */
export async function countWork(work) {
  const before = { ...totals };
  const start = performance.now();
  await work();
  const counts = Object.entries(totals).map(([name, total]) => [name, total - before[name]]);
  return {
    ...Object.fromEntries(counts),
    textureBytes: mostHeld,
    longestStrip,
    milliseconds: performance.now() - start,
  };
}
