/** The monitor refused a request, or a subscription. */
export class TailwatchError extends Error {
  override readonly name: string = 'TailwatchError';

  /** `status` is HTTP's. 429 and 503 are worth a retry. */
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}
