import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { feedRulesSchema } from '../../core/feed-rules.js';
import { validate } from '../../core/validation.js';
import { notifyConfigSchema, webAddress } from '../../notify/config.js';
import { SCOPES } from '../../protocol/access.js';
import { serverConfigSchema } from '../config.js';

/** How a monitor is run. What it computes is set apart from this, in the data folder's tailwatch.json. */
export const configSchema = serverConfigSchema.extend({
  retention: z
    .strictObject({
      events: z
        .int()
        .min(1)
        .default(1_000_000)
        .describe('How many events the log keeps. One that a receiver still waits for is never dropped'),
      history_days: z.int().min(30).optional().describe('How many days of history are kept. By default, all'),
    })
    .prefault({}),
  notify: notifyConfigSchema.prefault({}),
  public_url: webAddress.optional().describe('Where people reach the wallboard, for the links in pages'),
  feed: feedRulesSchema.prefault({}),
});

export type Config = z.output<typeof configSchema>;

type Environment = Record<string, string | undefined>;

function parseJson(text: string, path: string, environment: Environment): unknown {
  const expand = (value: string): string =>
    value.replace(/\$\{(\w+)\}/g, (_, name: string) => {
      const replacement = environment[name];
      if (replacement === undefined) throw new InputError(`${path} uses \${${name}}, which is not in the environment.`);
      return replacement;
    });
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''), (_, value: unknown) =>
      typeof value === 'string' ? expand(value) : value,
    );
  } catch (error) {
    if (error instanceof InputError) throw error;
    // The parser's own message quotes the text, which may hold a secret.
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    const line = position && text.slice(0, Number(position)).split('\n').length;
    throw new InputError(`${path} is not valid JSON${line ? `, at line ${line}` : ''}.`);
  }
}

/** Reads the file, if any, with `${NAME}` taken from the environment, and adds the tokens that the environment gives. */
export async function readConfig(path: string | undefined, environment: Environment): Promise<Config> {
  const given = path === undefined ? {} : parseJson(await readFile(path, 'utf8'), path, environment);
  const config = validate(configSchema, given, path ?? 'The configuration');
  for (const scope of SCOPES) {
    const name = `TAILWATCH_${scope.toUpperCase()}_TOKEN`;
    const tokens = (environment[name] ?? '').split(',').filter(Boolean);
    const entries = tokens.map((token) => ({ token: token.trim(), scope }));
    config.tokens.push(...validate(serverConfigSchema.shape.tokens, entries, name));
  }
  return config;
}
