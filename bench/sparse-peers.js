// Hands a problem to SciPy's SuperLU or to MUMPS, which get the library's own matrix.
import { writeFileSync } from 'node:fs';
import { createStencil, fitScheme, PML_LAYERS } from '../src/forward/stencil.js';
import { withCommand } from './command.js';
import { runPeer } from './peer.js';

/** `omegas` are in radians a side of the domain. The script gets the other fields as they are. */
export function runSparsePeer(script, { size, omegas, media, ...rest }) {
  const bands = omegas.map((omega) => {
    const scheme = fitScheme([omega / (size - 1), 0]);
    const realParts = Object.entries(scheme).map(([name, [re]]) => [name, re]);
    return { omega, ...Object.fromEntries(realParts), stencil: [...createStencil(scheme)] };
  });
  const problem = {
    size,
    layers: PML_LAYERS,
    bands,
    media: media.map(({ eta }) => [...eta]),
    ...rest,
  };
  return withCommand(({ path }) => {
    writeFileSync(path('problem.json'), JSON.stringify(problem));
    return runPeer(script, [path('problem.json')]);
  });
}
