// What can be set in a data folder's tailwatch.json, and in the monitor's configuration.
import { settingsFileSchema } from '../../dist/files/settings-file.js';
import { configSchema } from '../../dist/server/startup/config.js';
import { optionsSchema as alpaca } from '../../dist/sources/alpaca/index.js';
import { entrySchema } from '../../dist/sources/config.js';
import { optionsSchema as kafka } from '../../dist/sources/kafka.js';
import { optionsSchema as sec } from '../../dist/sources/sec/index.js';
import { optionsSchema as yahoo } from '../../dist/sources/yahoo/index.js';
import { fieldsByType, fieldsOf, jsonSchemaOf, settingsTable } from './fields.js';
import { paragraphs, sentence } from './markdown.js';

const tableOf = (schema) => settingsTable(fieldsOf(jsonSchemaOf(schema)));

/** A block with a description gets a section of its own. */
function folderSettings() {
  const { properties } = jsonSchemaOf(settingsFileSchema);
  const isBlock = ([, node]) => node.properties && node.description;
  const loose = Object.fromEntries(Object.entries(properties).filter((entry) => !isBlock(entry)));
  return paragraphs(
    settingsTable(fieldsOf({ properties: loose })),
    Object.entries(properties)
      .filter(isBlock)
      .flatMap(([name, node]) => [`### ${name}`, sentence(node.description), settingsTable(fieldsOf(node))]),
  );
}

function receiverSettings() {
  const kinds = jsonSchemaOf(configSchema).properties.notify.properties.receivers.items.oneOf;
  const fields = fieldsByType(kinds);
  return settingsTable([
    ...fields.filter(({ types }) => types.length === kinds.length).map((field) => ({ ...field, types: ['all'] })),
    ...fields.filter(({ types }) => types.length < kinds.length),
  ]);
}

export const settingParts = {
  'folder-settings': folderSettings,
  'source-settings': () =>
    paragraphs(
      tableOf(entrySchema),
      Object.entries({ yahoo, alpaca, sec, kafka }).flatMap(([name, schema]) => [`### ${name}`, tableOf(schema)]),
    ),
  'monitor-settings': () => tableOf(configSchema),
  'receiver-settings': receiverSettings,
};
