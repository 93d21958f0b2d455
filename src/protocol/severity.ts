// This is kept apart from the schemas, so that a browser bundle can use it without zod.
import type { Severity } from './fields.js';

const GRAVITY: Record<Severity, number> = { info: 0, warning: 1, critical: 2 };

/** Higher is graver. */
export const gravityOf = (severity: Severity): number => GRAVITY[severity];
