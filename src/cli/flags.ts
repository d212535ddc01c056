// The library's messages name options as programs know them. The command says the same in flags.
import { flagName, OPTION_MENTION } from '../core/wording.js';
import { toFlags } from './format.js';

const literally = (text: string): string => text.replace(/[^\w\s]/g, '\\$&');
export const forShell = (word: string): string =>
  /^[\w.,+/:-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

function withValue(option: string, json: string): string | undefined {
  try {
    return toFlags({ [option]: JSON.parse(json) })
      .map(forShell)
      .join(' ');
  } catch {
    return undefined;
  }
}

/** Users' own text stays as it is spelt: names in quotes, and the paths among the command's `args`. */
export function inFlags(message: string, args = process.argv): string {
  const names = args.flatMap((arg) => arg.split(/[\\/=]/)).filter((name) => /`.*`/.test(name));
  const pattern = [...names.map(literally), '"[^"]*"', OPTION_MENTION.source].join('|');
  return message.replace(new RegExp(pattern, 'g'), (text, named, set, json) =>
    named ? `--${flagName(named)}` : ((set && withValue(set, json)) ?? text),
  );
}

/** A check of an option's value opens with the option's bare name. */
export function withLeadingFlag(message: string, option: unknown, args = process.argv): string {
  if (typeof option !== 'string' || !message.startsWith(`${option} `)) return message;
  const flag = `--${flagName(option)}`;
  const given = args.some((arg) => arg.split('=')[0] === flag);
  return given ? flag + message.slice(option.length) : message;
}
