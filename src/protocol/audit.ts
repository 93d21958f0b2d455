// Who changed what.
import { z } from 'zod';
import { isoTime } from './fields.js';

const AUDIT_ACTIONS = [
  ...['acknowledge', 'unacknowledge', 'silence', 'end_silence'],
  ...['change_bank', 'swap_model', 'refit', 'bootstrap'],
] as const;

const auditEntrySchema = z.object({
  seq: z.int().describe('Counts from 1, without gaps'),
  time: isoTime,
  who: z.string().nullable().describe("The token's name; null where no token was needed"),
  from: z.string().describe("The caller's address, or the stream or source that the change came by"),
  by: z.string().nullable().describe('The name that the caller gave, which nobody has checked'),
  action: z.enum(AUDIT_ACTIONS),
  subject: z.string().nullable().describe('The id of the alert, silence, bank or model'),
  summary: z.string().describe('What was done, in words'),
});

export const auditListSchema = z.object({ entries: z.array(auditEntrySchema).describe('The newest first') });

export type AuditEntry = z.output<typeof auditEntrySchema>;
export type AuditList = z.output<typeof auditListSchema>;
export type Actor = Pick<AuditEntry, 'who' | 'from'>;
