// geotiff can fetch files, start workers and decode JPEG, LERC, Zstandard and WebP. We use none of that,
// and left in, it would put Node's modules and 600 kB of other people's code in a browser's bundle.
const UNUSED =
  /geotiff.dist-module.(compression.(jpeg|lerc|zstd|webimage)|source.(remote|file)|worker.create)\.js$/;

export function leanGeotiff() {
  return {
    name: 'lean-geotiff',
    load: (id) =>
      UNUSED.test(id) ? { code: 'export default {};', syntheticNamedExports: true } : null,
  };
}
