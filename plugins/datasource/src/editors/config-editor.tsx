import type { DataSourcePluginOptionsEditorProps } from '@grafana/data';
import { InlineField, Input, SecretInput } from '@grafana/ui';
import { useId, type ReactElement } from 'react';
import { DEFAULT_POLL_SECONDS, type SecureSettings, type Settings } from '../settings.js';
import { Count, LABEL_WIDTH, Toggle } from './controls.js';

type Props = DataSourcePluginOptionsEditorProps<Settings, SecureSettings>;

const INPUT_WIDTH = 48;

function UrlField({ options, onOptionsChange }: Props): ReactElement {
  const id = useId();
  return (
    <InlineField
      label="URL"
      labelWidth={LABEL_WIDTH}
      tooltip="The monitor's address as Grafana's server sees it, which may not be your browser's."
      invalid={Boolean(options.url) && !/^https?:\/\/[^/]/.test(options.url)}
      error="Give an address like http://monitor:8080"
    >
      <Input
        id={id}
        width={INPUT_WIDTH}
        placeholder="http://127.0.0.1:8080"
        value={options.url}
        onChange={({ currentTarget }) =>
          onOptionsChange({ ...options, url: currentTarget.value.trim(), access: 'proxy' })
        }
      />
    </InlineField>
  );
}

function TokenField({ options, onOptionsChange }: Props): ReactElement {
  const id = useId();
  const setToken = (token: string): void =>
    onOptionsChange({
      ...options,
      secureJsonData: { ...options.secureJsonData, token },
      secureJsonFields: { ...options.secureJsonFields, token: false },
    });
  return (
    <InlineField
      label="Read token"
      labelWidth={LABEL_WIDTH}
      tooltip="Kept encrypted on Grafana's server, and never sent to a browser. A monitor without tokens needs none."
    >
      <SecretInput
        id={id}
        width={INPUT_WIDTH}
        autoComplete="new-password"
        isConfigured={options.secureJsonFields.token ?? false}
        value={options.secureJsonData?.token ?? ''}
        onChange={({ currentTarget }) => setToken(currentTarget.value.trim())}
        onReset={() => setToken('')}
      />
    </InlineField>
  );
}

export function ConfigEditor(props: Props): ReactElement {
  const { options, onOptionsChange } = props;
  const { jsonData } = options;
  const change = (changes: Settings): void => onOptionsChange({ ...options, jsonData: { ...jsonData, ...changes } });
  return (
    <>
      <UrlField {...props} />
      <TokenField {...props} />
      <Count
        label="Poll every"
        tooltip="Seconds between the polls of live panels, while the stream is not connected."
        fallback={DEFAULT_POLL_SECONDS}
        value={jsonData.pollSeconds}
        onChange={(pollSeconds) => change({ pollSeconds })}
      />
      <Toggle
        label="Poll only"
        tooltip="Never try a WebSocket, for a proxy that is known to pass none."
        value={jsonData.pollOnly ?? false}
        onChange={(pollOnly) => change({ pollOnly })}
      />
    </>
  );
}
