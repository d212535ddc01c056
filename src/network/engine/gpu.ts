// Finds out what GPU there is, without loading tfjs's WebGL backend.

let context: WebGL2RenderingContext | null | undefined;

/** A WebGL 2 context that can render to float32, or null. Browsers allow few, so it is made once. */
export function createWebGLContext(): WebGL2RenderingContext | null {
  if (context !== undefined) return context;
  if (typeof OffscreenCanvas === 'function')
    context = new OffscreenCanvas(1, 1).getContext('webgl2');
  if (!context && typeof document === 'object')
    context = document.createElement('canvas').getContext('webgl2');
  if (!context?.getExtension('EXT_color_buffer_float')) context = null;
  return context;
}

/** WebGL emulated on the CPU is far slower than our SIMD kernels, so it counts as no GPU. */
export function hasGpu(): boolean {
  const gl = createWebGLContext();
  if (!gl || gl.isContextLost()) return false;
  const unmasked = gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL;
  const renderer = String(gl.getParameter(unmasked ?? gl.RENDERER));
  return !/swiftshader|llvmpipe|softpipe|lavapipe|software|basic render/i.test(renderer);
}
