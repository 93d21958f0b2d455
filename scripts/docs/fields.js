// A zod schema as rows of a table, by way of its JSON Schema.
import { z } from 'zod';
import { code, described, sentence, table } from './markdown.js';

/** `input` is what a user writes, in which whatever has a default is optional. */
export const jsonSchemaOf = (schema, io = 'input') => z.toJSONSchema(schema, { io, unrepresentable: 'any' });

const TYPE_NAMES = { string: 'text', integer: 'whole number', 'date-time': 'time' };

function typeOf(node) {
  const alternatives = node.anyOf ?? node.oneOf;
  if (alternatives) return [...new Set(alternatives.map(typeOf))].join(' or ');
  if (node.enum || 'const' in node) return (node.enum ?? [node.const]).map(code).join(', ');
  if (node.type === 'array') return typeOf(node.items) === 'object' ? 'list' : `list: ${typeOf(node.items)}`;
  return [node.format === 'date' || node.format === 'date-time' ? node.format : (node.type ?? 'object')]
    .flat()
    .map((type) => TYPE_NAMES[type] ?? type)
    .join(' or ');
}

/** Every field, and those inside it as `outer.inner`, `list[].inner` or `map.NAME.inner`. */
export function fieldsOf(object, prefix = '') {
  return Object.entries(object.properties ?? {}).flatMap(([key, node]) => {
    const name = prefix + key;
    const inner = [
      ...fieldsOf(node, `${name}.`),
      ...fieldsOf(node.items ?? {}, `${name}[].`),
      ...fieldsOf(node.additionalProperties || {}, `${name}.NAME.`),
    ];
    const isRequired = object.required?.includes(key) ?? false;
    const { description, default: byDefault } = node;
    const field = { name, type: typeOf(node), isRequired, description, byDefault };
    // A block that only holds other fields needs no row.
    return node.properties && !description ? inner : [field, ...inner];
  });
}

/** The fields of a union's types, each once, with the `types` that have it just so. */
export function fieldsByType(alternatives) {
  const found = new Map();
  for (const alternative of alternatives) {
    for (const field of fieldsOf(alternative).filter(({ name }) => name !== 'type')) {
      const key = JSON.stringify(field);
      found.set(key, { ...field, types: [...(found.get(key)?.types ?? []), alternative.properties.type.const] });
    }
  }
  return [...found.values()];
}

function defaultOf({ byDefault, isRequired }) {
  if (byDefault === undefined) return isRequired ? 'required' : '';
  const text = JSON.stringify(byDefault, (_, value) => (typeof value === 'number' ? +value.toPrecision(10) : value));
  return text === '{}' || text === '[]' ? '' : code(text);
}

export const settingsTable = (fields) =>
  table(
    ['Setting', 'Meaning', 'Value', 'Default', 'For'],
    fields.map((field) => [
      code(field.name),
      sentence(described(field.name, field.description)),
      field.type,
      defaultOf(field),
      field.types?.join(', '),
    ]),
  );

export const messageTable = (fields) =>
  table(
    ['Field', 'Value', 'Meaning'],
    fields.map(({ name, type, isRequired, description }) => [
      code(name) + (isRequired ? '' : ' (optional)'),
      type,
      description && sentence(description),
    ]),
  );
