import type { Command } from 'commander';
import type { StartingData } from '../../server/startup/starting-data.js';
import { simulatedContext } from '../../runtime/context/simulated.js';
import { DEFAULT_SEED, fitModel } from '../../methods/clusters/fit.js';
import { sampleDataset } from '../../methods/clusters/sample.js';
import { demoScenario } from '../../studies/simulation/demo.js';
import { positiveNumber } from '../options.js';
import { runMonitor, withMonitorOptions, type MonitorFlags } from '../run-monitor.js';
import { print } from '../terminal.js';

function demoData(): StartingData {
  const { data, until } = demoScenario();
  return {
    dataset: () => Promise.resolve(data),
    context: (banks) => Promise.resolve(simulatedContext(banks, DEFAULT_SEED, until)),
    seed() {
      const model = fitModel(sampleDataset(data, until), { settings: data.settings, seed: DEFAULT_SEED });
      return Promise.resolve({ data, model, until });
    },
  };
}

export function register(program: Command): void {
  const command = program
    .command('demo')
    .description('run the monitor on simulated banks, and play a bank run')
    .option('--pace <seconds>', 'how long each simulated date takes', positiveNumber, 4)
    .addHelpText('after', '\nExample:\n  tailwatch demo --port 8080');
  withMonitorOptions(command).action(async (flags: MonitorFlags & { pace: number }) => {
    const url = await runMonitor(demoData(), flags, flags.pace);
    await print([
      `Tailwatch is listening on ${url}\n`,
      `All banks and prices are simulated. Open that address for the wallboard, or run: tailwatch watch ${url}\n`,
    ]);
  });
}
