const LONGEST_SLEEP_MS = 1000;

/** Does one piece of work again and again, never two at once: when woken, when it asked to be, and each second. */
export class Loop {
  private isWoken = false;
  private isStopped = false;
  private rouse: (() => void) | undefined;
  private running: Promise<void> | undefined;

  /** `work` resolves to the milliseconds until it has more to do. */
  constructor(
    private readonly work: () => Promise<number>,
    private readonly onError: (error: unknown) => void,
  ) {}

  start(): void {
    this.running = this.run();
  }

  wake(): void {
    this.isWoken = true;
    this.rouse?.();
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.wake();
    await this.running;
  }

  private async run(): Promise<void> {
    while (!this.isStopped) {
      this.isWoken = false;
      const idleMs = await this.work().catch((error: unknown) => (this.onError(error), Infinity));
      // Even with more to do, a long backlog must let the event loop turn.
      await (this.isWoken || idleMs <= 0 ? new Promise(setImmediate) : this.sleep(Math.min(idleMs, LONGEST_SLEEP_MS)));
    }
  }

  private async sleep(milliseconds: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.rouse = resolve;
      timer = setTimeout(resolve, milliseconds);
    });
    clearTimeout(timer);
  }
}
