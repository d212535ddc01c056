// Files for the user to save.
import { create } from './dom.js';
import { showFailure } from './message.js';

const CAPTION = { font: '18px Inter, sans-serif', lineHeight: 26, margin: 16 };

export const blobOf = (bytes: Uint8Array, type?: string): Blob =>
  new Blob([bytes as Uint8Array<ArrayBuffer>], { type });

/** Makes `control` download the file that `make` gives, with its name. */
export function offerDownload(
  control: HTMLElement,
  make: () => [name: string, contents: Promise<Uint8Array | Blob>],
): void {
  async function save(): Promise<void> {
    const [download, making] = make();
    const contents = await making;
    const href = URL.createObjectURL(contents instanceof Blob ? contents : blobOf(contents));
    create('a', { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  control.addEventListener('click', () => save().catch(showFailure));
}

function wrapped(text: string, fits: (line: string) => boolean): string[] {
  const [first, ...words] = text.split(' ');
  const lines = [first];
  for (const word of words) {
    if (fits(`${lines.at(-1)} ${word}`)) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** A PNG with `texts` written below it, since a picture is passed on without its page. */
export async function withCaption(png: Promise<Uint8Array>, texts: string[]): Promise<Blob> {
  const { font, lineHeight, margin } = CAPTION;
  const picture = await createImageBitmap(blobOf(await png));
  const canvas = create('canvas', { width: picture.width });
  const context = Object.assign(canvas.getContext('2d')!, { font });
  const fits = (line: string): boolean =>
    context.measureText(line).width <= picture.width - 2 * margin;
  const lines = texts.flatMap((text) => wrapped(text, fits));
  canvas.height = picture.height + lines.length * lineHeight + margin;
  Object.assign(context, { font, fillStyle: 'white' }).fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, 0, 0);
  context.fillStyle = 'black';
  lines.forEach((line, i) => context.fillText(line, margin, picture.height + (i + 1) * lineHeight));
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob!)));
}
