import type { Command } from 'commander';

interface CommandModule {
  register(program: Command): void;
}

/** In the order of `tailwatch --help`. */
export const COMMANDS: Record<string, () => Promise<CommandModule>> = {
  network: () => import('./commands/network.js'),
  import: () => import('./commands/import.js'),
  check: () => import('./commands/check.js'),
  indicators: () => import('./commands/indicators.js'),
  fit: () => import('./commands/fit.js'),
  simulate: () => import('./commands/simulate.js'),
  gsib: () => import('./commands/gsib.js'),
  soundness: () => import('./commands/soundness.js'),
  rank: () => import('./commands/rank.js'),
  replay: () => import('./commands/replay.js'),
  backtest: () => import('./commands/backtest.js'),
  report: () => import('./commands/report.js'),
  serve: () => import('./commands/serve.js'),
  demo: () => import('./commands/demo.js'),
  backup: () => import('./commands/backup.js'),
  restore: () => import('./commands/restore.js'),
  backfill: () => import('./commands/backfill.js'),
  watch: () => import('./commands/watch.js'),
};
