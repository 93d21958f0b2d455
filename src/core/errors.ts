/** A fault in what the user gave us. Its message names the cause, and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** A passing fault. Nothing was lost, and the caller should try again. */
export class UnavailableError extends Error {
  override readonly name: string = 'UnavailableError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Receives a remark that does not stop the work, such as a skipped row. */
export type Note = (message: string) => void;

/** Receives how far a long job has come. */
export type Progress = (done: number, total: number) => void;
