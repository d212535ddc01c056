// The names under which a file gives its settings, in lower case and in order of preference.

export const FREQUENCY_NAMES = ['frequencies', 'frequency', 'freqs', 'freq', 'f'];
export const RADIUS_NAMES = ['radius', 'receiver_radius'];
export const CENTRE_NAMES = ['domain_centre', 'domain_center'];
export const SINOGRAM_NAMES = ['sinogram_count', 'sinogram_pitch', 'sinogram_distance'];

/** What changes the result in silence if it is missed. */
export const OPTIONAL_NAMES = [
  ...RADIUS_NAMES,
  ...CENTRE_NAMES,
  ...SINOGRAM_NAMES,
  ...['source_angles', 'source_positions', 'receiver_angles', 'receiver_positions'],
  ...['measured', 'speed', 'domain_side', 'length_unit', 'eta_imag'],
  ...['background_permittivity', 'background_conductivity', 'background_attenuation'],
  ...['background_frequencies', 'domain_radius'],
];
