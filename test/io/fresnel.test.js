import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { InputError } from '../../src/core/errors.js';
import { createRandom } from '../../src/core/random.js';
import { looksLikeFresnel, parseFresnel as parse } from '../../src/io/fresnel/index.js';
import { assertClose } from '../support/numerics.js';
import { referenceFile } from '../support/requirements.js';
import { cylinderField, fresnelRows, SET_2001, SET_2005, toText } from './fresnel-files.js';

const parseFresnel = (text, options) => parse(text, { onWarning() {}, ...options });
const ROD = { centre: [0.01, -0.03], radius: 0.015, permittivity: 3 };
const rodRows = (set, frequencies, polarization) =>
  fresnelRows(set, frequencies, cylinderField(set, ROD, polarization));

describe('Fresnel files', () => {
  let rows, text, clean;
  before(() => {
    rows = rodRows(SET_2001, [2]);
    text = toText(rows);
    clean = parseFresnel(text);
  });

  for (const [name, set, frequencies] of [
    ['2001', SET_2001, [8, 4]],
    ['2005 with 8 views', SET_2005, [2]],
    ['2005 with 18 views', { ...SET_2005, views: 18 }, [3]],
  ]) {
    it(`calibrates the set of ${name} to the series solution`, () => {
      const measurement = parseFresnel(toText(rodRows(set, frequencies)));
      const ascending = frequencies.toSorted((a, b) => a - b);
      const field = cylinderField(set, ROD);
      const expected = ascending.flatMap((gigahertz) =>
        [...measurement.measured].flatMap((measured, pair) =>
          measured
            ? field(gigahertz, Math.floor(pair / set.receivers), pair % set.receivers)
            : [0, 0],
        ),
      );
      assertClose(measurement.data, expected, 1e-4);
      assert.deepEqual(
        measurement.frequencies,
        ascending.map((gigahertz) => gigahertz * 1e9),
      );
      assert.equal(
        measurement.measured.filter(Boolean).length,
        set.views * (1 + (2 * set.receivers) / 3),
      );
      assert.deepEqual(measurement.rig.sources.positions[0], [set.sourceRadius, 0]);
      assert.deepEqual(measurement.rig.receivers.positions[0], [set.receiverRadius, 0]);
      assert.equal(measurement.rig.domain.unit, 'm');
    });
  }

  it('reads any header, line end, separator and row order', () => {
    const decimalCommas = rows.map((row) => row.map((cell) => cell.replace('.', ',')));
    const header = ['Institut Fresnel', '16/9/1999', '36 views, DATE and SITE', '', '1 2 3'];
    const variants = [
      toText(rows, { header, lineEnd: '\r\n' }),
      toText(rows, { header: header.map((line) => `# ${line}`), lineEnd: '\r' }),
      toText(rows, { header: ['view,receiver,GHz,a,b,c,d'], separator: ',' }),
      toText(rows, { separator: ', ', lineEnd: '\n\n' }),
      toText(decimalCommas, { separator: ';' }),
      toText(decimalCommas, { separator: '\t' }),
      toText(
        decimalCommas.map((row) => row.map((cell) => `"${cell}"`)),
        { separator: ',' },
      ),
      toText(createRandom('rows').shuffle([...rows])),
      `\ufeff${text.trimEnd()}`,
      `${text.replaceAll('E', 'D')}End of data\n\x1a`,
    ];
    for (const variant of variants) {
      assert.ok(looksLikeFresnel(variant), variant.slice(0, 100));
      assert.deepEqual(parseFresnel(variant), clean);
    }
  });

  it('does not mistake other tables for one', () => {
    const grid = (size, cell) => toText(Array(size).fill(Array(size).fill(cell)));
    for (const other of ['', 'Fresnel', grid(7, '1'), grid(16, '1'), grid(7, '0.5').repeat(9)]) {
      assert.equal(looksLikeFresnel(other), false);
    }
  });

  it('knows TE data by header, name or pattern', () => {
    const polarization = (...given) => parseFresnel(...given).rig.polarization;
    for (const line of [
      '# Polarization : TE (H //)',
      'polarisation H//',
      'Object: rectTE_8f (TE)',
    ]) {
      assert.equal(polarization(`${line}\n${text}`), 'TE');
    }
    for (const name of ['FoamDielExtTE.exp', 'TM/rectTE_8f.txt', 'foamtwindielte.exp']) {
      assert.equal(polarization(text, { name }), 'TE');
    }
    for (const name of ['TE/rod.exp', 'WHITE.EXP', 'TEST.exp', 'plate.txt']) {
      assert.deepEqual(parseFresnel(text, { name }), clean);
    }
    const [transverse, codes] = [toText(rodRows(SET_2005, [2], 'TE')), []];
    assert.equal(polarization(transverse, { onWarning: ({ code }) => codes.push(code) }), 'TE');
    assert.deepEqual(codes, ['polarization-assumed']);
    const stated = parseFresnel(`Polarization: TM\n${transverse}`);
    assert.equal(stated.rig.polarization, undefined);
    assert.equal(stated.frequencies.length, 1);
  });

  it('names the cause of each kind of damage', () => {
    const withCell = (row, column, cell) => rows.with(row, rows[row].with(column, cell));
    const silent = rows.map((row) => [...row.slice(0, 5), '0', '0']);
    for (const [damaged, message] of [
      [toText(withCell(9, 4, 'NaN')), /line 10 .*"NaN".* 5\b/],
      [toText(withCell(0, 4, 'NaN')), /line 1 .*"NaN".* 5\b/],
      [toText(withCell(9, 2, '2e9')), /line 10 .*2000000000/],
      [toText(withCell(9, 1, '1')), /line 10 .*view 1 .*receiver 1/],
      [toText([...rows, rows[3]]), /4 and 1765.*view 1, receiver 16.* 2 GHz/],
      [toText(rows.slice(0, -49)), /view 36, .* truncated/],
      [text.slice(0, -30), /line 1764 .*truncated/],
      [text.slice(0, -2), /truncated.*line 1764/],
      [toText(silent), /view 1 at 2 GHz/],
      ['# Institut Fresnel\n', /view.*receiver.*frequency/],
    ]) {
      assert.throws(() => parseFresnel(damaged), { code: 'corrupt-file', message });
    }
  });

  it('gives the right answer or a named error after random damage', () => {
    const damage = fc.record({
      at: fc.integer({ min: 0, max: text.length - 1 }),
      lost: fc.constantFrom(0, 1, 7, 500, Infinity),
      added: fc.string({ unit: fc.constantFrom(...'\0\n ,;#x-e9\ufffd'), maxLength: 3 }),
    });
    const check = ({ at, lost, added }) => {
      let measurement;
      try {
        measurement = parseFresnel(text.slice(0, at) + added + text.slice(at + lost));
      } catch (error) {
        return error instanceof InputError && error.code === 'corrupt-file';
      }
      // No parser can tell a changed digit, but it must stay within one view.
      const changed = [...clean.data.keys()].filter((i) => clean.data[i] !== measurement.data[i]);
      const views = new Set(changed.map((i) => Math.floor(i / (2 * SET_2001.receivers))));
      return (
        measurement.data.every(Number.isFinite) &&
        views.size <= (lost === Infinity && !added ? 0 : 1)
      );
    };
    fc.assert(fc.property(damage, check), { seed: 6, numRuns: 80 });
  });

  it('takes both measured files for TM without their header or name', function () {
    for (const [name, count] of [
      ['FoamDielExtTM.exp', 9],
      ['dielTM_dec8f.txt', 8],
    ]) {
      const bare = readFileSync(referenceFile(this, `fresnel/${name}`), 'latin1').replace(
        /^#.*/gm,
        '',
      );
      assert.ok(looksLikeFresnel(bare));
      assert.equal(parseFresnel(bare).frequencies.length, count);
    }
  });
});
