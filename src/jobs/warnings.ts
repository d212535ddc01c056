import type { Warning } from '../core/errors.js';
import { warn } from '../core/task.js';
import type { TaskOptions } from '../core/types.js';

/** A handler for a run over many samples, where one cause would otherwise warn thousands of times. */
export function oncePerCode(options: Pick<TaskOptions, 'onWarning'>): (warning: Warning) => void {
  const seen = new Set<string>();
  return (warning) => {
    const kind = `${warning.code} ${warning.cause}`;
    if (!seen.has(kind)) warn(options, warning);
    seen.add(kind);
  };
}
