// Sound speed and density. A constant imaginary part of η is an attenuation in proportion to the frequency.
import { badOption } from '../../core/errors.js';
import { isElectric } from '../background.js';
import { contrast } from './contrast.js';
import type { MaterialKind } from './material.js';

export const acoustic: MaterialKind = {
  quantity: 'sound-speed',
  maps(context) {
    if (isElectric(context.rig) || context.rig.polarization === 'TE')
      throw badOption(
        'material',
        'A density acts on sound, but the rig is for radio waves or light.',
      );
    return [...contrast.maps(context), { name: 'density', density: 1, range: [-0.9, 9] }];
  },
};
