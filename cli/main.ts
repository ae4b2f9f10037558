import { Command, CommanderError } from 'commander';
import { workbenchVersion } from '../engine/base/installation.ts';
import { codeOf } from '../engine/base/workbench-error.ts';
import { failureOf } from '../engine/workbench/failure.ts';
import { defineGuideCommands } from './guide-commands.ts';
import { defineHistoryCommands } from './history-commands.ts';
import { note } from './output/terminal.ts';
import { defineRunCommands } from './run-commands.ts';

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  const { problem, remedy } = failureOf(error);
  note(`${problem} ${remedy}`);
  process.exitCode = 2;
}

// A reader that has seen enough, such as `head`, must not stop a run before it has cleaned up.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.stdout.once('error', (error) => codeOf(error) === 'EPIPE' || fail(error));
// Node's own exit code for a crash is 1, which here would mean "does not conform".
process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});

const program = new Command('fhir-workbench')
  .description('Test a FHIR server against an Implementation Guide.')
  .version(workbenchVersion())
  .option('--offline', 'use no package registry and no terminology server')
  .option('--registry <url>', 'the FHIR package registry')
  .option('--tx <url>', 'a terminology server, for codes that cannot be checked locally')
  .addHelpText('after', '\nExit codes: 0 conforms, 1 does not conform, 2 the job could not be done.')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();

defineGuideCommands(program);
defineRunCommands(program);
defineHistoryCommands(program);
await program.parseAsync().catch(fail);
