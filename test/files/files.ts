import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { cellsOf, tablesOf } from '../../src/files/import/rows.js';
import { readVendorFiles } from '../../src/files/import/read-files.js';
import { scratchFolder } from '../support/scratch.js';

export const lines = (...rows) => `${rows.join('\n')}\n`;

export function fileWith(content, name = 'ABC.csv') {
  return join(scratchFolder({ [name]: content }), name);
}

/** What `import` would print for a file, as lines without their trailing commas, and the notes that it gives. */
export async function imported(content, { name, ...options }: Record<string, unknown> = {}) {
  const notes: string[] = [];
  const [table] = tablesOf(
    await readVendorFiles([fileWith(content, name as string)], { ...options, note: (text) => notes.push(text) }),
  );
  const text = (cell) => (cell === undefined || Number.isNaN(cell) ? '' : cell);
  const rows = [...cellsOf(table)].map((cells) => cells.map(text).join(',').replace(/,+$/, ''));
  return { rows, notes: notes.join('\n') };
}

const STYLES = { date: 1, percent: 2 };

function cellXml(cell, reference, shared) {
  if (cell === null) return '';
  if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
  if (typeof cell === 'string') return `<c r="${reference}" t="s"><v>${shared.push(cell) - 1}</v></c>`;
  if (cell.inline) return `<c r="${reference}" t="inlineStr"><is><t>${cell.inline}</t></is></c>`;
  const [style, value] = Object.entries(cell)[0];
  return `<c r="${reference}" s="${STYLES[style]}"><v>${value}</v></c>`;
}

/** An xlsx file. A cell is text, a number, null, { date: serial }, { percent: fraction } or { inline: text }. */
export function workbook(sheets: Record<string, unknown[][]>, { date1904 = false } = {}) {
  const shared: string[] = [];
  const names = Object.keys(sheets);
  const parts = Object.fromEntries(
    names.map((name, at) => {
      const rows = sheets[name].map((cells, row) => {
        const xml = cells.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (row + 1), shared));
        return `<row r="${row + 1}">${xml.join('')}</row>`;
      });
      return [`xl/worksheets/sheet${at}.xml`, `<worksheet><sheetData>${rows.join('')}</sheetData></worksheet>`];
    }),
  );
  const each = (xml) => names.map(xml).join('');
  parts['xl/workbook.xml'] =
    `<workbook><workbookPr date1904="${Number(date1904)}"/><sheets>` +
    `${each((name, at) => `<sheet name="${name}" r:id="r${at}"/>`)}</sheets></workbook>`;
  parts['xl/_rels/workbook.xml.rels'] =
    `<Relationships>${each((_, at) => `<Relationship Id="r${at}" Target="worksheets/sheet${at}.xml"/>`)}</Relationships>`;
  parts['xl/sharedStrings.xml'] = `<sst>${shared.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`;
  parts['xl/styles.xml'] =
    '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy;@"/></numFmts>' +
    '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="10"/></cellXfs></styleSheet>';
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
