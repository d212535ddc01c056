// The first candidate: the method that was named, or else the best one that takes the problem and its options.
import { badOption } from '../core/errors.js';
import { optionName, optionValues } from '../core/wording.js';
import { methodOptions } from '../inverse/methods.js';
import type { Problem } from '../inverse/problem.js';
import { fwi } from '../inverse/waveform/method.js';
import type { AnyMethod, Candidate, DriverOptions } from './attempt.js';

/** The command has the names of files where the options have their contents. */
export type Given = { [Name in keyof DriverOptions]?: unknown };

/** The first option that would have no effect on a run that starts with `method`. */
export function strayOption(
  method: Pick<AnyMethod, 'options'>,
  options: Given,
): keyof Given | undefined {
  const isTaken = (name: string): boolean =>
    name in method.options ||
    (name === 'material' && options.material === 'contrast') ||
    // A conductor has the same two maps, so any method that bounds them takes it.
    (name === 'material' && options.material === 'conductor' && 'min' in method.options) ||
    (!!options.refine && name in fwi.options && name !== 'initial');
  const names = [...methodOptions().map(({ name }) => name), 'stages' as const];
  return names.find((name) => options[name] !== undefined && !isTaken(name));
}

/** Such an option is refused, so that nobody believes it had an effect. */
export function refuseStrayOptions(
  method: Pick<AnyMethod, 'name' | 'options'>,
  options: Given,
): void {
  const stray = strayOption(method, options);
  if (!stray) return;
  const { methods = ['a network'] } = methodOptions().find(({ name }) => name === stray) ?? {};
  const scope = [
    ...methods,
    ...(strayOption(method, { ...options, refine: true }) === stray ? [] : ['refine']),
  ];
  const subject = method.name === 'network' ? 'this network' : method.name;
  throw badOption(stray, `${stray} applies only to ${scope.join(' or ')}, not to ${subject}.`);
}

/** A network for every problem leaves what it has not learnt to waveform inversion. */
export function namedCandidate(method: AnyMethod, problem: Problem<DriverOptions>): Candidate {
  refuseStrayOptions(method, problem.options);
  const reason = method.refuses?.(problem);
  if (!reason) return { method, problem };
  if (method.fitsData) return { method: fwi, problem, reason, handsOver: true };
  const remedy = { method: fwi.name };
  const message = `The method ${method.name} cannot take these data. ${reason} Give ${optionValues(remedy)}.`;
  throw badOption('method', message, remedy);
}

/** `methods` come best first. The candidate's reason says why the one before it was passed over. */
export function defaultCandidate(methods: AnyMethod[], problem: Problem<DriverOptions>): Candidate {
  let reason: string | undefined;
  let reluctant: AnyMethod | undefined;
  for (const method of methods) {
    const stray = strayOption(method, problem.options);
    const refusal =
      method.refuses?.(problem) ||
      (stray && `The ${method.name} does not take ${optionName(stray)}.`);
    const objection = refusal || method.declines?.(problem);
    if (!objection) return { method, problem, ...(method.name !== 'network' && { reason }) };
    if (!refusal) reluctant ??= method;
    reason = objection;
  }
  return namedCandidate(reluctant ?? fwi, problem);
}
