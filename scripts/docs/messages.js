// What the monitor takes in and gives out: events, indicators and so on.
import { FACTORS } from '../../dist/methods/indicators/catalogue.js';
import { eventSchema } from '../../dist/protocol/event-schema.js';
import { fieldsByType, fieldsOf, jsonSchemaOf, messageTable } from './fields.js';
import { code, paragraphs, sentence, table } from './markdown.js';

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
  indicators: () =>
    paragraphs(
      FACTORS.flatMap(({ name, label, indicators }) => [
        `## ${name}: ${label}`,
        table(['Indicator', 'Meaning', 'Formula', 'Unit', 'Higher is', 'Needs'], indicators.map(indicatorRow)),
      ]),
    ),
};
