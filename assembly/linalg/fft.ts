// Mixed-radix Fourier transform down the rows of [n, re/im, width]; the SIMD lanes run along the width.
import { loadVector, madd, nmadd, storeVector, VECTOR } from './simd';


@inline
function realOfProduct(row: usize, plane: usize, cosine: v128, sine: v128): v128 {
  return nmadd(loadVector(row + plane), sine, f32x4.mul(loadVector(row), cosine));
}


@inline
function imaginaryOfProduct(row: usize, plane: usize, cosine: v128, sine: v128): v128 {
  return madd(loadVector(row), sine, f32x4.mul(loadVector(row + plane), cosine));
}

/** Four outputs `outStep` apart from four inputs `inStep` apart, input q turned by roots[q · turn]. */
function butterfly4(
  plane: usize,
  from: usize,
  inStep: usize,
  to: usize,
  outStep: usize,
  roots: usize,
  turn: usize,
  quarter: f32,
): void {
  const c1 = v128.load32_splat(roots + 8 * turn),
    s1 = v128.load32_splat(roots + 8 * turn, 4);
  const c2 = v128.load32_splat(roots + 16 * turn),
    s2 = v128.load32_splat(roots + 16 * turn, 4);
  const c3 = v128.load32_splat(roots + 24 * turn),
    s3 = v128.load32_splat(roots + 24 * turn, 4);
  // The quarter turn is ±i; its sign only swaps outputs 1 and 3.
  const plus: usize = quarter > 0 ? outStep : 3 * outStep,
    minus: usize = 4 * outStep - plus;
  for (const end = from + plane; from < end; from += VECTOR, to += VECTOR) {
    const re2 = realOfProduct(from + 2 * inStep, plane, c2, s2),
      im2 = imaginaryOfProduct(from + 2 * inStep, plane, c2, s2);
    const re1 = realOfProduct(from + inStep, plane, c1, s1),
      im1 = imaginaryOfProduct(from + inStep, plane, c1, s1);
    const re3 = realOfProduct(from + 3 * inStep, plane, c3, s3),
      im3 = imaginaryOfProduct(from + 3 * inStep, plane, c3, s3);
    const re0 = loadVector(from),
      im0 = loadVector(from + plane);
    storeVector(to, f32x4.add(f32x4.add(re0, re2), f32x4.add(re1, re3)));
    storeVector(to + 2 * outStep, f32x4.sub(f32x4.add(re0, re2), f32x4.add(re1, re3)));
    storeVector(to + plane, f32x4.add(f32x4.add(im0, im2), f32x4.add(im1, im3)));
    storeVector(to + 2 * outStep + plane, f32x4.sub(f32x4.add(im0, im2), f32x4.add(im1, im3)));
    storeVector(to + plus, f32x4.sub(f32x4.sub(re0, re2), f32x4.sub(im1, im3)));
    storeVector(to + minus, f32x4.add(f32x4.sub(re0, re2), f32x4.sub(im1, im3)));
    storeVector(to + plus + plane, f32x4.add(f32x4.sub(im0, im2), f32x4.sub(re1, re3)));
    storeVector(to + minus + plane, f32x4.sub(f32x4.sub(im0, im2), f32x4.sub(re1, re3)));
  }
}

/** The same for two. */
function butterfly2(
  plane: usize,
  from: usize,
  inStep: usize,
  to: usize,
  outStep: usize,
  root: usize,
): void {
  const cosine = v128.load32_splat(root),
    sine = v128.load32_splat(root, 4);
  for (const end = from + plane; from < end; from += VECTOR, to += VECTOR) {
    const re1 = realOfProduct(from + inStep, plane, cosine, sine),
      im1 = imaginaryOfProduct(from + inStep, plane, cosine, sine);
    const re0 = loadVector(from),
      im0 = loadVector(from + plane);
    storeVector(to, f32x4.add(re0, re1));
    storeVector(to + outStep, f32x4.sub(re0, re1));
    storeVector(to + plane, f32x4.add(im0, im1));
    storeVector(to + outStep + plane, f32x4.sub(im0, im1));
  }
}

/** The same for three. `third` is the root of a third of a turn. */
function butterfly3(
  plane: usize,
  from: usize,
  inStep: usize,
  to: usize,
  outStep: usize,
  roots: usize,
  turn: usize,
  third: usize,
): void {
  const c1 = v128.load32_splat(roots + 8 * turn),
    s1 = v128.load32_splat(roots + 8 * turn, 4);
  const c2 = v128.load32_splat(roots + 16 * turn),
    s2 = v128.load32_splat(roots + 16 * turn, 4);
  const cosine = v128.load32_splat(third),
    sine = v128.load32_splat(third, 4);
  for (const end = from + plane; from < end; from += VECTOR, to += VECTOR) {
    const re1 = realOfProduct(from + inStep, plane, c1, s1),
      im1 = imaginaryOfProduct(from + inStep, plane, c1, s1);
    const re2 = realOfProduct(from + 2 * inStep, plane, c2, s2),
      im2 = imaginaryOfProduct(from + 2 * inStep, plane, c2, s2);
    const re0 = loadVector(from),
      im0 = loadVector(from + plane);
    const re = madd(f32x4.add(re1, re2), cosine, re0),
      im = madd(f32x4.add(im1, im2), cosine, im0);
    storeVector(to, f32x4.add(re0, f32x4.add(re1, re2)));
    storeVector(to + plane, f32x4.add(im0, f32x4.add(im1, im2)));
    storeVector(to + outStep, nmadd(f32x4.sub(im1, im2), sine, re));
    storeVector(to + 2 * outStep, madd(f32x4.sub(im1, im2), sine, re));
    storeVector(to + outStep + plane, madd(f32x4.sub(re1, re2), sine, im));
    storeVector(to + 2 * outStep + plane, nmadd(f32x4.sub(re1, re2), sine, im));
  }
}

/** to = addend + root · from, for one row. */
@inline
function addTurned(plane: usize, addend: usize, from: usize, root: usize, to: usize): void {
  const cosine = v128.load32_splat(root),
    sine = v128.load32_splat(root, 4);
  for (let c: usize = 0; c < plane; c += VECTOR) {
    const re = loadVector(from + c),
      im = loadVector(from + plane + c);
    storeVector(to + c, nmadd(im, sine, madd(re, cosine, loadVector(addend + c))));
    storeVector(to + plane + c, madd(im, cosine, madd(re, sine, loadVector(addend + plane + c))));
  }
}

/**
 * out[k] = Σ_j in[j] · roots[jk mod n], where `roots` is [n, re/im] and `width` is whole vectors.
 * Both buffers are overwritten; returns the one that holds the result.
 */
export function transformRows(n: usize, width: usize, roots: usize, from: usize, to: usize): usize {
  const plane: usize = 4 * width,
    row: usize = 2 * plane;
  // Stockham passes: `from` holds n / done interleaved transforms of length `done`.
  for (let done: usize = 1; done < n;) {
    let radix: usize = (n / done) % 4 ? 2 : 4;
    while ((n / done) % radix) radix++;
    const stride = n / (done * radix);
    for (let k: usize = 0; k < (radix <= 4 ? done : done * radix); k++) {
      const first = from + (radix <= 4 ? k : k % done) * radix * stride * row;
      for (let offset: usize = 0; offset < stride; offset++) {
        const source = first + offset * row;
        const target = to + (k * stride + offset) * row;
        if (radix == 4) {
          butterfly4(
            plane,
            source,
            stride * row,
            target,
            (n / 4) * row,
            roots,
            k * stride,
            load<f32>(roots + 2 * n, 4),
          );
          continue;
        }
        if (radix == 2) {
          butterfly2(plane, source, stride * row, target, (n / 2) * row, roots + 8 * k * stride);
          continue;
        }
        if (radix == 3) {
          butterfly3(
            plane,
            source,
            stride * row,
            target,
            (n / 3) * row,
            roots,
            k * stride,
            roots + 8 * (n / 3),
          );
          continue;
        }
        for (let q: usize = 1, turn: usize = 0; q < radix; q++) {
          turn += k * stride;
          if (turn >= n) turn -= n;
          addTurned(
            plane,
            q == 1 ? source : target,
            source + q * stride * row,
            roots + 8 * turn,
            target,
          );
        }
      }
    }
    const written = to;
    to = from;
    from = written;
    done *= radix;
  }
  return from;
}
