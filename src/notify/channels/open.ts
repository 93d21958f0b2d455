import type { Documents } from '../../store/contracts.js';
import type { NoticeReceiverConfig } from '../config.js';
import type { Channel, ChannelOptions } from './channel.js';
import { emailChannel } from './email.js';
import { pagerDutyChannel } from './pagerduty.js';
import { post } from './post.js';
import { slackRequest } from './slack.js';
import { teamsChannel } from './teams.js';
import { webhookRequest } from './webhook.js';

/** `documents` is for a channel that has to remember what it has sent. */
export function openChannel(config: NoticeReceiverConfig, options: ChannelOptions, documents: Documents): Channel {
  switch (config.type) {
    case 'webhook':
      return (notice) => post(config, webhookRequest(notice, config.secret, options.now()), options);
    case 'slack':
      return (notice) => post(config, slackRequest(notice), options);
    case 'teams':
      return teamsChannel(config, options);
    case 'email':
      return emailChannel(config, options);
    case 'pagerduty':
      return pagerDutyChannel(config, options, documents);
  }
}
