// Where Grafana sends its alerts. Compose mounts the one that .env names.

/** Grafana's types of contact, each with the one setting that it needs. */
const ADDRESS_KEYS = { webhook: 'url', slack: 'url', teams: 'url', pagerduty: 'integrationKey' };

const ALWAYS = { name: 'Tailwatch: always', time_intervals: [{ times: [{ start_time: '00:00', end_time: '24:00' }] }] };

function contact(type: string, addressKey: string): object {
  const name = `Tailwatch ${type}`;
  const receiver = { uid: `tailwatch-${type}`, type, settings: { [addressKey]: '$GRAFANA_CONTACT_TO' } };
  const routes = [
    // A route cannot drop an alert, so what is not wanted is muted.
    {
      object_matchers: [
        ['topic', '=~', 'monitor|banks'],
        ['topic', '!~', '$GRAFANA_CONTACT_TOPICS'],
      ],
      mute_time_intervals: [ALWAYS.name],
    },
    // One bank's news is one message. A grade can stand for months, so it is repeated as seldom as Grafana allows.
    { object_matchers: [['topic', '=~', 'banks']], group_by: ['bank', 'market'], repeat_interval: '120h' },
    { object_matchers: [['severity', '=~', 'info']], repeat_interval: '120h' },
  ];
  const timing = { group_wait: '10s', group_interval: '1m', repeat_interval: '4h' };
  return {
    apiVersion: 1,
    contactPoints: [{ orgId: 1, name, receivers: [receiver] }],
    muteTimes: [{ orgId: 1, ...ALWAYS }],
    policies: [{ orgId: 1, receiver: name, group_by: ['alertname'], ...timing, routes }],
  };
}

/** Provisioning by contact. `none` is empty, since a provisioned policy would replace one made by hand in Grafana. */
export function contacts(): [name: string, provisioning: object][] {
  const types = Object.entries(ADDRESS_KEYS).map(([type, key]): [string, object] => [type, contact(type, key)]);
  return [['none', { apiVersion: 1 }], ...types];
}
