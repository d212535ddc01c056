// All that a command says: results on standard output, progress and warnings on standard error.
// Names from files pass through here, so control characters are escaped.
import type { Warning } from '../core/errors.js';
import { printable } from '../core/text.js';
import type { Progress } from '../core/types.js';
import { inFlags } from './flags.js';
import { formatDuration } from './format.js';

/**
 * A terminal's line is redrawn in place; a log file gets a new line, so far less often. The redrawing is two
 * escape codes here, since log-update takes 80 ms to load, beside the 190 ms of the command's whole start.
 */
const REDRAW_MS = { terminal: 200, log: 10_000 };

export class Terminal {
  private readonly interactive = process.stderr.isTTY;
  private lastDrawn = -Infinity;
  private lineOpen = false;
  private readonly warned = new Map<string, Warning>();
  private phase?: { name: string; since: number; done: number };

  constructor(
    private readonly options: { json?: boolean; quiet?: boolean },
    readonly signal: AbortSignal,
  ) {}

  /** What to pass to a long-running call. */
  get task(): {
    signal: AbortSignal;
    onProgress: (progress: Progress) => void;
    onWarning: (warning: Warning) => void;
  } {
    return {
      signal: this.signal,
      onProgress: (progress) => this.progress(progress),
      onWarning: (warning) => this.warn(warning),
    };
  }

  /** Without `secondsLeft`, the time left is judged from the phase's pace so far. */
  progress({ stage, done, total, fraction, secondsLeft }: Progress, text?: string): void {
    const now = performance.now();
    if (this.phase?.name !== stage || done < this.phase.done)
      this.phase = { name: stage, since: now, done };
    if (this.options.quiet || (done === total && !this.interactive)) return;
    const advance = done - this.phase.done;
    if (advance > 0) secondsLeft ??= ((total - done) * (now - this.phase.since)) / advance / 1000;
    if (now - this.lastDrawn < REDRAW_MS[this.interactive ? 'terminal' : 'log']) return;
    this.lastDrawn = now;
    const left = Number.isFinite(secondsLeft) ? `, ${formatDuration(secondsLeft!)} left` : '';
    const whole = fraction === undefined ? '' : `[${Math.floor(100 * fraction)}%] `;
    const line = printable(`${whole}${stage}: ${text ?? `${done}/${total}`}${left}`);
    if (!this.interactive) return this.note(line);
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.lineOpen = true;
  }

  note(message: string): void {
    if (!this.options.quiet) this.say(message);
  }

  /** Warnings are also kept for the result under --json. */
  warn(warning: Warning): void {
    const message = inFlags(warning.message);
    if (this.warned.has(message)) return;
    this.say(`warning: ${message}`);
    this.warned.set(message, { ...warning, message });
  }

  say(line: string): void {
    this.clearProgress();
    process.stderr.write(`${printable(line)}\n`);
  }

  /** Prints `record` under --json, and otherwise `lines`. */
  result(record: object, lines: (string | false | undefined)[]): void {
    this.clearProgress();
    const warnings = [...this.warned.values()];
    const whole = { ...record, ...(warnings.length > 0 && { warnings }) };
    const shown = this.options.json ? [JSON.stringify(whole)] : lines;
    process.stdout.write(`${shown.flatMap((line) => (line ? printable(line) : [])).join('\n')}\n`);
  }

  clearProgress(): void {
    if (this.lineOpen) process.stderr.write('\r\x1b[K');
    this.lineOpen = false;
  }
}
