export const code = (text) => `\`${text}\``;

export const sentence = (text) => text.replace(/^./, (first) => first.toUpperCase()).replace(/\.?$/, '.');

/** Outside code spans, what Markdown would take for a tag or for emphasis is escaped. */
const cell = (text) =>
  text.replace(/`[^`]*`|[<*]/g, (found) => (found.length > 1 ? found : `\\${found}`)).replaceAll('|', '\\|');

/** A column that is empty in every row is left out. */
export function table(headings, rows) {
  if (rows.length === 0) return '';
  const line = (cells) => `| ${cells.filter((_, at) => rows.some((row) => row[at])).join(' | ')} |`;
  return [headings, headings.map(() => '---'), ...rows.map((row) => row.map((text) => cell(text ?? '')))]
    .map(line)
    .join('\n');
}

export const paragraphs = (...parts) => parts.flat().filter(Boolean).join('\n\n');

export function described(name, description) {
  if (!description) throw new Error(`${name} has no description. Give it one in the code.`);
  return description;
}
