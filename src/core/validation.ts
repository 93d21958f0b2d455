import type { z } from 'zod';
import { InputError } from './errors.js';

const KINDS: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text in double quotes',
  boolean: 'true or false',
  array: 'a list in [ ]',
  object: 'an object in { }',
  record: 'an object in { }',
};

function shown(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 40)) : String(value);
}

/** What a value must be to avoid an issue, to follow "must be". Undefined where the issue does not say. */
function wanted(issue: z.core.$ZodRawIssue | z.core.$ZodIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return KINDS[issue.expected] ?? issue.expected;
    case 'invalid_value':
      return issue.values.map(shown).join(' or ');
    case 'invalid_format':
      return issue.format === 'regex' ? undefined : `a valid ${issue.format}`;
    case 'invalid_union':
      return [...new Set(issue.errors.flatMap(([first]) => wanted(first) ?? []))].join(' or ') || undefined;
    case 'too_small':
    case 'too_big': {
      const isLeast = issue.code === 'too_small';
      const words = isLeast ? ['above', 'at least'] : ['below', 'at most'];
      const bound = `${words[Number(issue.inclusive ?? true)]} ${isLeast ? issue.minimum : issue.maximum}`;
      if (issue.origin === 'array') return `a list of ${bound}`;
      return issue.origin === 'string' ? `text of ${bound} character${bound.endsWith(' 1') ? '' : 's'}` : bound;
    }
    default:
      return undefined;
  }
}

/** Words an issue plainly, in place of zod's wording. A schema's own message still takes precedence. */
function plainWords(issue: z.core.$ZodRawIssue): string {
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys((issue.inst as z.ZodObject | undefined)?.shape ?? {});
    return `there is no ${issue.keys.map(shown).join(' or ')} here, only ${known.join(', ')}`;
  }
  // For a discriminated union, zod reports the whole object, with the values that the deciding field may have.
  if (issue.code === 'invalid_union' && Array.isArray(issue.options))
    return `must be ${issue.options.map(shown).join(' or ')}`;
  if (issue.input === undefined) return 'is missing';
  const right = wanted(issue);
  const given = Array.isArray(issue.input) && 'origin' in issue ? issue.input.length : shown(issue.input);
  // Text is not repeated, since it may be a secret, such as a token or a webhook's address.
  if (typeof issue.input === 'string' && issue.code !== 'invalid_value') {
    if (issue.code === 'invalid_type') return `must be ${right}, not text`;
    return right ? `must be ${right}` : 'is not in the right form';
  }
  return right ? `must be ${right}, not ${given}` : `cannot be ${given}`;
}

/** One line that names each faulty field and its cause. */
export function describeIssues(error: z.ZodError): string {
  return error.issues
    .slice(0, 5)
    .map((issue) => (issue.path.length > 0 ? `${issue.path.join('.')}: ${issue.message}` : issue.message))
    .join('; ');
}

/** `source` says where the value came from, such as a file's path. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, source: string): z.output<Schema> {
  const result = schema.safeParse(value, { error: plainWords });
  if (!result.success) throw new InputError(`${source}: ${describeIssues(result.error)}`);
  return result.data;
}
