import { DataSourcePlugin } from '@grafana/data';
import { TailwatchDataSource } from './datasource.js';
import { ConfigEditor } from './editors/config-editor.js';
import { QueryEditor } from './editors/query-editor.js';
import type { Query } from './query.js';
import type { SecureSettings, Settings } from './settings.js';

export const plugin = new DataSourcePlugin<TailwatchDataSource, Query, Settings, SecureSettings>(TailwatchDataSource)
  .setConfigEditor(ConfigEditor)
  .setQueryEditor(QueryEditor);
