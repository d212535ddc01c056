// Makes a page's WebGL behave as a poor GPU does.
const { prototype } = WebGL2RenderingContext;

/** More values than the library's own test of the GPU has, and fewer than a picture. */
const LARGE = 128;

/** `replacement` gets the original call as a function, and its arguments. */
function replace(name, replacement, owner = prototype) {
  const original = owner[name];
  owner[name] = function (...args) {
    return replacement(() => original.apply(this, args), args, this);
  };
}

let [pending, refusing, skew] = [0, false, 1];

replace('getError', (real) => {
  const error = pending;
  pending = 0;
  return error || real();
});
replace('texStorage2D', (real, [, , , width, height], gl) => {
  if (refusing && width * height > LARGE) pending = gl.OUT_OF_MEMORY;
  else real();
});
replace('readPixels', (real, args) => {
  real();
  const values = args.at(-1);
  if (values.length > LARGE) values.set(values.map((value) => skew * value));
});

export const FAULTS = {
  none: () => void (skew = 1),
  refusesLargeTextures: () => void (refusing = true),
  reportsAnError: () => void (pending = prototype.INVALID_OPERATION),
  miscalculates: () => void (skew = 1.002),
  givesNaN: () => void (skew = NaN),
  /** A browser with a software renderer gives no context to a caller that asks for speed. */
  isSoftware() {
    for (const canvas of [OffscreenCanvas, HTMLCanvasElement])
      replace(
        'getContext',
        (real, [, options]) => (options?.failIfMajorPerformanceCaveat ? null : real()),
        canvas.prototype,
      );
  },
};

export function limitTextures(side) {
  replace('getParameter', (real, [name], gl) => (name === gl.MAX_TEXTURE_SIZE ? side : real()));
}
