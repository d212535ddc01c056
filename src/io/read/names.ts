// The names under which a file gives its settings, in lower case and in order of preference.
import type { Quantity } from '../../inverse/quantity.js';

export const FREQUENCY_NAMES = ['frequencies', 'frequency', 'freqs', 'freq', 'f'];
export const RADIUS_NAMES = ['radius', 'receiver_radius'];
export const CENTRE_NAMES = ['domain_centre', 'domain_center'];
export const SINOGRAM_NAMES = ['sinogram_count', 'sinogram_pitch', 'sinogram_distance'];
/** What a sinogram may have besides, by the field of its receivers. */
export const OPTICS_NAMES = {
  axisOffset: 'sinogram_axis_offset',
  axisTiltDegrees: 'sinogram_axis_tilt_degrees',
  aperture: 'sinogram_aperture',
} as const;

/** What changes the result in silence if it is missed. */
export const OPTIONAL_NAMES = [
  ...RADIUS_NAMES,
  ...CENTRE_NAMES,
  ...SINOGRAM_NAMES,
  ...Object.values(OPTICS_NAMES),
  'source_tilts',
  ...['source_angles', 'source_positions', 'receiver_angles', 'receiver_positions'],
  ...['measured', 'speed', 'domain_side', 'length_unit', 'eta_imag'],
  ...['background_permittivity', 'background_conductivity', 'background_attenuation'],
  ...['background_frequencies', 'domain_radius', 'wall_radius', 'spherical_spreading'],
];

/** A name may have other words round these, as in breast_sound_speed_map. */
const QUANTITY_NAMES: Record<Exclude<Quantity, 'eta'>, RegExp> = {
  permittivity: /\b(permittivity|dielectric constant|eps(ilon)? ?r(el)?)\b|^eps(ilon)?$/,
  conductivity: /\bconductivity\b/,
  'refractive-index': /\b(refractive ?index|index of refraction)\b|^ri$/,
  'sound-speed': /\b(sound ?(speed|velocity)|speed ?of ?sound|sos)\b|^(speed|velocity)( map)?$/,
  attenuation: /\battenuation\b/,
};

/** The quantity that an array of this name holds, unless that is η or the name does not say. */
export function quantityNamed(name: string): Quantity | undefined {
  const words = name
    .slice(name.lastIndexOf('/') + 1)
    .replace(/([a-z]{2})([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();
  if (/\b(eta|contrast|imag|error|change|background)\b/.test(words)) return undefined;
  return Object.entries(QUANTITY_NAMES).find(([, names]) => names.test(words))?.[0] as Quantity;
}
