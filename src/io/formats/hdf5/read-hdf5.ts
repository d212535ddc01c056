// HDF5, with the conventions that MATLAB, Octave and netCDF lay over it.
import type { Contents } from '../../arrays/stored.js';
import type { ByteSource } from '../../bytes/source.js';
import { openHdf5File } from './file.js';
import { listHdf5 } from './list.js';
import { asMatlab } from './matlab.js';
import { asNetcdf } from './netcdf.js';
import { asOctave, isFromOctave } from './octave.js';

export async function readHdf5(
  source: ByteSource,
  matlab: boolean,
): Promise<Contents & { close(): void }> {
  const file = await openHdf5File(source);
  try {
    // MATLAB keeps the insides of cells and objects under "#refs#" and "#subsystem#".
    const stored = listHdf5(file, (name) => matlab && name.startsWith('#'));
    const interpret = matlab ? asMatlab : isFromOctave(stored) ? asOctave : asNetcdf;
    return { ...interpret(source, stored), close: file.close };
  } catch (error) {
    file.close();
    throw error;
  }
}
