import manifest from '../../package.json' with { type: 'json' };

/** How a file was made. It leaves out time and workers, so that equal runs give equal bytes. */
export function provenanceOf(command: string, settings: object): Record<string, unknown> {
  return { program: `equiscatter ${manifest.version}`, command, ...settings };
}
