// The commands and their flags, as `--help` has them.
import { Command } from 'commander';
import { COMMANDS } from '../../dist/cli/commands.js';
import { code, described, paragraphs, sentence, table } from './markdown.js';

const program = new Command('tailwatch');
for (const load of Object.values(COMMANDS)) (await load()).register(program);

/** Those that run something: `notify test`, and not `notify`. */
const commands = program.commands.flatMap((command) => (command.commands.length > 0 ? command.commands : command));
const nameOf = (command) => (command.parent === program ? '' : `${command.parent.name()} `) + command.name();

/** Flags that many commands share, by their heading in `--help`. Each set is listed once. */
const SHARED = {
  'Where a file is ambiguous:': '[flags for ambiguous files](#flags-for-ambiguous-files)',
};

function flagTable(options) {
  const rows = options.map(({ flags, description, argChoices, mandatory, defaultValue, envVar }) => [
    code(flags),
    sentence(described(flags, description)) + (argChoices ? ` One of ${argChoices.map(code).join(', ')}.` : ''),
    defaultValue === undefined ? (mandatory ? 'required' : '') : code(defaultValue),
    envVar && code(envVar),
  ]);
  return table(['Flag', 'Meaning', 'Default', 'Variable'], rows);
}

const sharedOptions = (heading, { options }) => options.filter(({ helpGroupHeading }) => helpGroupHeading === heading);
const allShared = (heading) =>
  commands.map((command) => sharedOptions(heading, command)).sort((one, other) => other.length - one.length)[0];

function section(command) {
  const name = nameOf(command);
  const shared = Object.entries(SHARED).flatMap(([heading, link]) => {
    const own = sharedOptions(heading, command);
    if (own.length === 0) return [];
    const which = own.length < allShared(heading).length ? `: ${own.map(({ long }) => code(long)).join(', ')}` : '';
    return `It also takes ${which ? 'these' : 'the'} ${link}${which}.`;
  });
  return paragraphs(
    `## ${name}`,
    code(`tailwatch ${name} ${command.usage()}`),
    sentence(described(name, command.description())),
    command.registeredArguments
      .map((each) => `- ${code(each.name())}: ${described(`${name} ${each.name()}`, each.description)}`)
      .join('\n'),
    flagTable(command.options.filter(({ helpGroupHeading }) => !(helpGroupHeading in SHARED))),
    shared,
  );
}

export const commandParts = {
  commands: () =>
    paragraphs(
      commands.map((command) => `[${nameOf(command)}](#${nameOf(command).replace(' ', '-')})`).join(' · '),
      commands.map(section),
    ),
  'file-flags': () => flagTable(allShared('Where a file is ambiguous:')),
};
