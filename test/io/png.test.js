import assert from 'node:assert/strict';
import { encode } from 'fast-png';
import { describeFile } from '../../src/io/index.js';
import { assertClose } from '../support/numerics.js';
import { checkDamage } from './damage.js';
import { mediaIn, refuses, warningLog } from './support.js';

/** Thirds of white, top row first. */
const THIRDS = [0, 1, 2, 0, 3, 0, 0, 0, 1];
const ETA = [0, 0, 0.1, 0, 0.3, 0, 0, 0.1, 0.2];

const picture = (data, options, encoding) =>
  encode({ width: 3, height: 3, channels: 1, data, ...options }, encoding);
const levels = (pixel, Type = Uint8Array) => Type.from(THIRDS.flatMap(pixel));
const grey = picture(levels((level) => 85 * level));

async function read(bytes) {
  const { codes, onWarning } = warningLog();
  const [{ eta }] = await mediaIn(bytes, { contrast: 0.3, onWarning });
  return { eta, codes };
}

describe('a PNG', () => {
  it('is read with y upwards and white as the contrast, in every pixel format', async () => {
    const palette = [3, 2, 1, 0].map((level) => Array(3).fill(85 * level));
    const pictures = {
      grey,
      interlaced: picture(
        levels((level) => 85 * level),
        {},
        { interlace: 'Adam7' },
      ),
      '16 bits': picture(
        levels((level) => 21845 * level, Uint16Array),
        { depth: 16 },
      ),
      '2 bits': picture(Uint8Array.of(0b00011000, 0b00110000, 0b00000100), { depth: 2 }),
      palette: picture(
        levels((level) => 3 - level),
        { palette },
      ),
      rgb: picture(
        levels((level) => Array(3).fill(85 * level)),
        { channels: 3 },
      ),
      'white ink': picture(
        levels((level) => [255, 85 * level]),
        { channels: 2 },
      ),
      rgba: picture(
        levels((level) => (level ? [...Array(3).fill(85 * level), 255] : [255, 0, 0, 0])),
        { channels: 4 },
      ),
    };
    for (const [name, bytes] of Object.entries(pictures)) {
      const { eta, codes } = await read(bytes);
      assertClose(eta, ETA, 1e-7, name);
      assert.deepEqual(codes, [], name);
    }
  });

  it('warns of colours, a white background and an empty picture', async () => {
    const codesOf = async (...image) => (await read(picture(...image))).codes;
    assert.deepEqual(
      await codesOf(
        levels((level) => [85 * level, 0, 0]),
        { channels: 3 },
      ),
      ['colour-picture'],
    );
    assert.deepEqual(await codesOf(levels((level) => (level === 3 ? 0 : 255))), [
      'bright-background',
    ]);
    assert.deepEqual(
      await codesOf(
        levels((level) => [0, 85 * level]),
        { channels: 2 },
      ),
      ['empty-picture'],
    );
  });

  it('is padded to a square if it is oblong', async () => {
    for (const interlace of ['null', 'Adam7']) {
      const row = picture(Uint8Array.of(0, 85, 255, 170, 0, 0), { height: 2 }, { interlace });
      const { eta, codes } = await read(row);
      assertClose(eta, [0.2, 0, 0, 0, 0.1, 0.3, 0, 0, 0], 1e-7);
      assert.deepEqual(codes, ['padded-medium']);
    }
  });

  it('needs a contrast and an allowed size', async () => {
    await refuses(mediaIn(grey), 'ambiguous-file', /`contrast` option/);
    assert.equal((await describeFile(grey)).size, 3);
    const claiming = (side) => {
      const bytes = Buffer.from(grey);
      [16, 20].forEach((at) => bytes.writeUInt32BE(side, at));
      return bytes;
    };
    await refuses(read(claiming(1e5)), 'too-large', { claimed: 1e5, limit: 4096 });
    await refuses(read(claiming(4000)), 'corrupt-file', /claims 16004000 bytes/);
  });

  it('is read right or refused when damaged', () => checkDamage(grey, read));
});
