/** Files of kinds that R cannot write, made from those that it can or from their parts. */
import fs from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { Cursor } from '../../../../core/data/formats/cursor';
import { readSasLayout } from '../../../../core/data/formats/sas-layout';

export const bytesOf = (name) => new Uint8Array(fs.readFileSync(`test/unit/data/files/${name}`));

/** As apache-arrow 17 writes it: stay in nanoseconds, count a plain integer, wait in milliseconds. */
const ARROW_SCHEMA =
  '//////gAAAAQAAAAAAAKABAADgAHAAgACgAAAAAAAAEQAAAAAAAEAAgACAAAAAQACAAAAAQAAAADAAAAiAAAADgAAAAEAAAAlP///xQAAAAAAAABGAAAAAAAABIYAAAABAAAAHdhaXQAAAAAAAAAAAQABAAEAAAAxP///xQAAAAAAAABGAAAAAAAAAIcAAAABQAAAGNvdW50AAAAAAAAAAgADAAIAAcACAAAAAAAAAFAAAAAEAAYAAQACwATABQAAAAMABAAAAAUAAAAAAAAARgAAAAAAAASHAAAAAQAAABzdGF5AAAAAAAAAAAAAAYACAAGAAYAAAAAAAMAAAAAAA==';

export function arrowParquet(options = {}) {
  const data = { stay: [86_400n * 10n ** 9n, 400n * 86_400n * 10n ** 9n], count: [1n, 2n], wait: [5n, null] };
  const columnData = Object.entries(data).map(([name, values]) => ({ name, type: 'INT64', data: values }));
  const kvMetadata = [{ key: 'ARROW:schema', value: ARROW_SCHEMA }];
  return new Uint8Array(parquetWriteBuffer({ columnData, kvMetadata, ...options }));
}

/** haven's files are 64-bit and little-endian, and their last page holds all their rows. */
function openSas(name) {
  const bytes = Buffer.from(bytesOf(name));
  const { rows, rowWidth } = readSasLayout(new Cursor(bytes, name, 'SAS'));
  const page = bytes.subarray(bytes.length - bytes.readUInt32LE(bytes[35] === 0x33 ? 204 : 200));
  return { bytes, page, rows: rows.starts.map((start) => [...bytes.subarray(start, start + rowWidth)]) };
}

function runAt(row, at, from = at - 1) {
  let length = 0;
  while (at + length < row.length && row[at + length] === row[from + length]) length++;
  return length;
}

function packRuns(row) {
  const packed = [];
  for (let at = 0, length; at < row.length; at += length) {
    length = 1 + runAt(row, at + 1);
    const special = [64, 32, 0].indexOf(row[at]);
    if (special >= 0 && length >= 17)
      packed.push(16 * (5 + special) + ((length - 17) >> 8), (length - 17) & 255);
    else if (special >= 0 && length >= 2) packed.push(16 * (13 + special) + length - 2);
    else if (length >= 3) packed.push(192 + (length = Math.min(length, 18)) - 3, row[at]);
    else {
      while (at + length < row.length && runAt(row, at + length + 1) < 2) length++;
      packed.push(
        ...(length > 64 ? [(length - 64) >> 8, (length - 64) & 255] : [127 + length]),
        ...row.slice(at, at + length),
      );
    }
  }
  return packed;
}

function packRoss(row) {
  const items = [];
  for (let at = 0, length; at < row.length; at += length) {
    length = 1 + runAt(row, at + 1);
    const repeat = at >= 8 ? Math.min(runAt(row, at, at - 8), 271) : 0;
    if (length >= 19) items.push([16 + ((length - 19) & 15), (length - 19) >> 4, row[at]]);
    else if (length >= 3) items.push([length - 3, row[at]]);
    else if (repeat >= 3)
      items.push((length = repeat) >= 16 ? [32 + 5, 0, length - 16] : [16 * length + 5, 0]);
    else items.push(row.slice(at, at + (length = 1)));
  }
  return items.flatMap((item, k) => {
    const control = items
      .slice(k, k + 16)
      .reduce((bits, { length }, bit) => bits + (length > 1 ? 0x8000 >> bit : 0), 0);
    return k % 16 === 0 ? [control >> 8, control & 255, ...item] : item;
  });
}

/** kinds.sas7bdat with its page of rows made into one of packed rows. */
export function compressedSas(kind) {
  const { bytes, page, rows } = openSas('kinds.sas7bdat');
  const names = bytes.indexOf(Buffer.from([0xfd, 255, 255, 255, 255, 255, 255, 255]));
  bytes.write(kind === 'ross' ? 'SASYZCR2' : 'SASYZCRL', names + 20);
  page.fill(0).writeUInt16LE(rows.length, 34);
  page.writeUInt16LE(rows.length, 36);
  let end = page.length;
  rows.map(kind === 'ross' ? packRoss : packRuns).forEach((packed, k) => {
    page.set(packed, (end -= packed.length));
    page.writeUInt32LE(end, 40 + 24 * k);
    page.writeUInt32LE(packed.length, 48 + 24 * k);
    page.set([4, 1], 56 + 24 * k);
  });
  return new Uint8Array(bytes);
}

/** people.sas7bdat with its second row marked as deleted. */
export function withDeletedRow() {
  const { bytes, page, rows } = openSas('people.sas7bdat');
  bytes.writeUInt32LE(1, bytes.indexOf(Buffer.from([0xf7, 0xf7, 0xf7, 0xf7])) + 56);
  page[32] |= 0x80;
  page[40 + rows.length * rows[0].length] = 0b01000000;
  return new Uint8Array(bytes);
}

/** A cell is a number, a text, or the XML that follows its reference. Styles 1 to 3 are a date, a time and [h]:mm. */
function sheetXml({ rows, after = '' }) {
  const cell = (value, reference) => {
    if (value === null) return '';
    if (typeof value === 'object') return `<c r="${value.at ?? reference}" ${value.xml}</c>`;
    return typeof value === 'number'
      ? `<c r="${reference}"><v>${value}</v></c>`
      : `<c r="${reference}" t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const lines = rows.map(
    (cells, k) =>
      `<row r="${k + 1}">${cells.map((value, c) => cell(value, `${'ABCDEF'[c]}${k + 1}`)).join('')}</row>`,
  );
  return `<worksheet><sheetData>${lines.join('')}</sheetData>${after}</worksheet>`;
}

export function workbookParts(sheets, settings = '') {
  const each = (write) => sheets.map(write).join('');
  return {
    'xl/workbook.xml': `<workbook><workbookPr ${settings}/><sheets>${each(({ name = 'data', state = 'visible' }, k) => `<sheet name="${name}" sheetId="${k + 1}" state="${state}" r:id="r${k}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(({ rows }, k) => `<Relationship Id="r${k}" Type="x/${rows ? 'worksheet' : 'chartsheet'}" Target="s${k}.xml"/>`)}</Relationships>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/><numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;"/></numFmts><cellXfs><xf numFmtId="165"/><xf numFmtId="22"/><xf numFmtId="20"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    'xl/sharedStrings.xml':
      '<sst><si><r><t>R&amp;</t></r><r><t xml:space="preserve">D_x0020_1</t></r><rPh><t>aid</t></rPh></si></sst>',
    ...Object.fromEntries(
      sheets.map((sheet, k) => [`xl/s${k}.xml`, sheet.rows ? sheetXml(sheet) : '<chartsheet/>']),
    ),
  };
}

export const zipped = (parts) =>
  zipSync(
    Object.fromEntries(
      Object.entries(parts).map(([name, part]) => [name, typeof part === 'string' ? strToU8(part) : part]),
    ),
    { mtime: '2024-01-01' },
  );

export const workbook = (sheets, settings) => zipped(workbookParts(sheets, settings));
