import type { Command } from 'commander';
import { REPORT_FORMATS } from '../engine/workbench/vocabulary.ts';
import { lazily } from './action.ts';
import { fileFormatOption, formatOption, numeric } from './options.ts';

function withRunFilters(command: Command): Command {
  return command
    .option('--suite <name>', 'only this suite, by its name or folder')
    .option('--url <url>', 'only this server')
    .option('--endpoint <name>', 'only this saved endpoint')
    .option('--label <text>', 'only runs with this label')
    .addOption(numeric('--limit <n>', 'how many of the newest runs'));
}

export function defineHistoryCommands(program: Command): void {
  program.commandsGroup('History (a run is named by its number, "last", its label or label:TEXT):');
  withRunFilters(program.command('runs'))
    .description('list the stored runs')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/history.ts'), 'runs'));
  withRunFilters(program.command('trend'))
    .description('show pass rate and response time across runs')
    .option('--profile <profile>', 'only the tests of this profile')
    .addOption(fileFormatOption('html'))
    .option('--out <file>', 'write to this file')
    .action(lazily(() => import('./commands/history.ts'), 'trend'));
  program
    .command('compare <before> <after>')
    .description('show what changed between two runs')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/history.ts'), 'compare'));
  program
    .command('report <run>')
    .description("print or write a run's report")
    .addOption(fileFormatOption(...REPORT_FORMATS))
    .option('--out <file>', 'write to this file')
    .action(lazily(() => import('./commands/history.ts'), 'report'));
  program
    .command('show <run> <test>')
    .description('show one result with its rule, requests and responses')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/history.ts'), 'show'));
  program
    .command('import <file...>')
    .description("store a JSON report, or those of all a run's shards, as one run")
    .option('--label <text>', 'such as a build number')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/upkeep.ts'), 'importRun'));
  program
    .command('label <run> <text>')
    .description('label a run; retention spares labelled runs')
    .action(lazily(() => import('./commands/upkeep.ts'), 'label'));
  program
    .command('delete <run...>')
    .description('delete runs for good')
    .option('--force', 'even if what they made is still on the server')
    .action(lazily(() => import('./commands/upkeep.ts'), 'deleteRuns'));
  program
    .command('prune')
    .description('delete old runs for good; with no flags, by the saved retention')
    .addOption(numeric('--keep-runs <n>', 'the newest runs to keep of each suite and endpoint'))
    .addOption(numeric('--keep-days <n>', 'the greatest age to keep'))
    .option('--save', 'make this the retention applied after every run; with no other flag, end retention')
    .action(lazily(() => import('./commands/upkeep.ts'), 'prune'));

  program.commandsGroup('Self-certification:');
  program
    .command('waive <run> <test> <reason>')
    .description('explain a result in the reports of this suite and endpoint; "" lifts the waiver')
    .action(lazily(() => import('./commands/certification.ts'), 'waive'));
  program
    .command('certify <run>')
    .description('write the self-certification report and its signed evidence archive')
    .requiredOption('--vendor <name>', 'who attests')
    .requiredOption('--product <name>', 'what was tested')
    .requiredOption('--product-version <version>', 'its version')
    .requiredOption('--out <file.zip>', 'the archive; the report goes beside it as .html')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/certification.ts'), 'certify'));
  program
    .command('verify <archive>')
    .description('check that an evidence archive is unchanged since it was signed')
    .option('--fingerprint <sha256>', "the signer's key, as they gave it to you")
    .addOption(formatOption())
    .action(lazily(() => import('./commands/certification.ts'), 'verify'));
}
