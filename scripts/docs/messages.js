// What the monitor takes in, gives out and stores.
import { FACTORS, findIndicator } from '../../dist/methods/indicators/catalogue.js';
import { eventSchema } from '../../dist/protocol/event-schema.js';
import { noticeSchema } from '../../dist/protocol/notices.js';
import { subscribeSchema } from '../../dist/protocol/stream.js';
import { tickSchema } from '../../dist/protocol/ticks.js';
import { HISTORY_TABLES, METRICS } from '../../dist/store/questdb/tables.js';
import { fieldsByType, fieldsOf, jsonSchemaOf, messageTable } from './fields.js';
import { code, described, paragraphs, sentence, table } from './markdown.js';

/** The fields that all types have, and then a section for each type. */
function events() {
  const schemas = eventSchema.options.map((option) => jsonSchemaOf(option, 'output'));
  const common = fieldsByType(schemas).filter(({ types }) => types.length === schemas.length);
  const isOwn = ({ name }) => name !== 'type' && !common.some((field) => field.name === name);
  return paragraphs(
    messageTable(common),
    schemas.flatMap((schema) => [
      `## ${schema.properties.type.const}`,
      schema.description && sentence(schema.description),
      messageTable(fieldsOf(schema).filter(isOwn)),
    ]),
  );
}

function tickRow({ properties, required, description }) {
  const names = Object.keys(properties).filter((name) => name !== 'type');
  const listed = (isRequired) =>
    names
      .filter((name) => required.includes(name) === isRequired)
      .map(code)
      .join(', ');
  const type = properties.type.const;
  return [code(type), sentence(described(type, description)), listed(true), listed(false)];
}

function columnRow({ name, keys, columns }) {
  const others = columns.map(([column]) => column).filter((column) => !keys.includes(column) && !findIndicator(column));
  const indicators = columns.some(([column]) => findIndicator(column)) ? ['each [indicator](indicators.md)'] : [];
  return [code(name), ['ts', ...keys].map(code).join(', '), [...indicators, ...others.map(code)].join(', ')];
}

const UNITS = { fraction: 'fraction', number: '', usd_millions: 'USD millions' };

const indicatorRow = ({ name, label, formula, unit, higherIsSafer, needs }) => [
  code(name),
  label,
  formula,
  UNITS[unit],
  higherIsSafer ? 'safer' : 'riskier',
  needs,
];

export const messageParts = {
  events,
  ticks: () =>
    table(
      ['Type', 'Meaning', 'Fields', 'Optional fields'],
      tickSchema.options.map((each) => tickRow(jsonSchemaOf(each))),
    ),
  subscription: () => messageTable(fieldsOf(jsonSchemaOf(subscribeSchema))),
  notice: () => messageTable(fieldsOf(jsonSchemaOf(noticeSchema, 'output'))),
  'questdb-tables': () => table(['Table', 'Key', 'Other columns'], [...HISTORY_TABLES, METRICS].map(columnRow)),
  indicators: () =>
    paragraphs(
      FACTORS.flatMap(({ name, label, indicators }) => [
        `## ${name}: ${label}`,
        table(['Indicator', 'Meaning', 'Formula', 'Unit', 'Higher is', 'Needs'], indicators.map(indicatorRow)),
      ]),
    ),
};
