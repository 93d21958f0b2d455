import type { z } from 'zod';
import { InputError } from './errors.js';

/** One line that names each faulty field and its cause. */
export function describeIssues(error: z.ZodError): string {
  return error.issues
    .slice(0, 5)
    .map((issue) => (issue.path.length > 0 ? `${issue.path.join('.')}: ${issue.message}` : issue.message))
    .join('; ');
}

/** `source` says where the value came from, such as a file's path. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, source: string): z.output<Schema> {
  const result = schema.safeParse(value);
  if (!result.success) throw new InputError(`${source}: ${describeIssues(result.error)}`);
  return result.data;
}
