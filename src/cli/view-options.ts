import type { Command, Option } from 'commander';

/** Adds flags that each choose another table to print, so that no two go together. */
export function withViews(command: Command, heading: string, views: Record<string, Option>): Command {
  for (const [name, option] of Object.entries(views)) {
    command.addOption(option.conflicts(Object.keys(views).filter((other) => other !== name)).helpGroup(heading));
  }
  return command;
}
