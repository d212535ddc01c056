// Turns a network, or a part of one, into the stages and inputs that tensors.js runs.
import { createRandom } from '../../src/core/random.js';
import { randomInput } from './tensors.js';

export const startOf = ({ parameters }) =>
  parameters.map(({ name, shape, initialize }) => ({
    shape,
    values: initialize(createRandom(name)),
  }));

export const dataFor = ({ angles, frequencies }, batch = 1) =>
  randomInput([batch, 2 * frequencies.length, angles, angles], 'data');

/** The stage takes the data, then the weights in the order of `parameters`. */
export function asStage(forward, { parameters }) {
  return ([data, ...weights]) =>
    forward(data, Object.fromEntries(parameters.map(({ name }, i) => [name, weights[i]])));
}
