import type { FastifyError } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import { InputError, UnavailableError } from '../core/errors.js';

export class HttpError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

/** The status and message for a failed request. A 500 hides its cause, which may not be for the caller to see. */
export function explain(error: FastifyError, bodyLimit: number): { status: number; message: string } {
  if (error.code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    return { status: 413, message: `the body is over the limit of ${bodyLimit} bytes; send it in parts` };
  }
  const { message, statusCode = 500 } = error;
  if (hasZodFastifySchemaValidationErrors(error)) {
    const faults = error.validation.map((issue) =>
      [issue.instancePath.slice(1), issue.message].filter(Boolean).join(': '),
    );
    return { status: 400, message: faults.join('; ') };
  }
  const cause: unknown = error;
  if (cause instanceof InputError) return { status: 400, message };
  if (cause instanceof UnavailableError) return { status: 503, message };
  if (statusCode < 500 || cause instanceof HttpError) return { status: statusCode, message };
  return { status: 500, message: 'internal error; see the log' };
}
