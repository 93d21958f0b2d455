// What each role's Redis user must be allowed.
import { KEY_NAMES, type RedisAddress } from '../store/redis/address.js';
import type { Permission } from '../store/redis/permissions.js';
import { answersChannel, CHANNELS } from './messages.js';

/** The channels on which the engine publishes and gateways listen. */
const engineChannels = (address: RedisAddress): string[] =>
  [CHANNELS.updates, CHANNELS.readings, answersChannel('any')].map((name) => address.channel(name));

export const enginePermissions = (address: RedisAddress): Permission[] => [
  ['INFO'],
  ...KEY_NAMES.map((name): Permission => ['UNLINK', address.key(name)]),
  ['XADD', address.key('journal'), '*', 'text', ''],
  ['XREAD', 'STREAMS', address.key('ticks'), '0'],
  ['PUBSUB', 'NUMSUB'],
  ['SUBSCRIBE', address.channel(CHANNELS.questions)],
  ...engineChannels(address).map((channel): Permission => ['PUBLISH', channel, '']),
];

export const gatewayPermissions = (address: RedisAddress): Permission[] => [
  ['XRANGE', address.key('events'), '-', '+'],
  ['PUBLISH', address.channel(CHANNELS.questions), ''],
  ...engineChannels(address).map((channel): Permission => ['SUBSCRIBE', channel]),
];
