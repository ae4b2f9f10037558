import { Option, type Command } from 'commander';
import { lazily } from './action.ts';
import { formatOption, guideOption, portOption, releaseOption, repeatable } from './options.ts';

export function defineGuideCommands(program: Command): void {
  program.commandsGroup('Guides and suites:');
  program
    .command('validate <file...>')
    .description('validate JSON or XML resources')
    .addOption(guideOption())
    .addOption(
      repeatable('--profile <url>', "a profile besides those in meta.profile, by URL or by a guide's id for it"),
    )
    .addOption(releaseOption())
    .addOption(formatOption())
    .action(lazily(() => import('./commands/validate.ts'), 'validate'));
  program
    .command('check')
    .description("report a guide's own faults")
    .addOption(guideOption().makeOptionMandatory())
    .addOption(releaseOption())
    .addOption(formatOption())
    .action(lazily(() => import('./commands/check.ts'), 'check'));
  program
    .command('convert <file>')
    .description('print a resource as XML or JSON')
    .addOption(new Option('--to <format>', 'the other one by default').choices(['json', 'xml']))
    .addOption(releaseOption())
    .action(lazily(() => import('./commands/convert.ts'), 'convert'));
  program
    .command('generate')
    .description('make a suite from a guide; your own tests and edits in the folder are kept')
    .addOption(guideOption().makeOptionMandatory())
    .requiredOption('--out <folder>', 'where to write the suite')
    .option('--name <name>', "the name that its runs are filed under; the guide's by default")
    .option('--rejection-level <level>', 'whether refusing invalid data is a SHALL (the default) or a SHOULD')
    .addOption(repeatable('--profile <profile>', 'only this profile'))
    .addOption(repeatable('--kind <kind>', 'only this kind of test'))
    .option('--capability-statement <id>', 'the one to follow, where the guide has several')
    .addOption(releaseOption())
    .addOption(formatOption())
    .action(lazily(() => import('./commands/generate.ts'), 'generate'));
  program
    .command('list')
    .description('list the bundled guides, and the suites that can be run by name')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/suites.ts'), 'list'));
  program
    .command('coverage <suite>')
    .description('show which rules a suite has no test for, and why')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/suites.ts'), 'coverage'));
  program
    .command('export <suite>')
    .description('write a suite as FHIR TestScripts with their fixtures')
    .requiredOption('--out <folder>', 'an empty or new folder')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/suites.ts'), 'exportScripts'));
  program
    .command('sandbox')
    .description('start the practice server; the first line of output is its base URL')
    .addOption(guideOption())
    .addOption(portOption())
    .addOption(repeatable('--fault <name>', 'a way to misbehave'))
    .option('--list-faults', 'list the faults and stop')
    .option('--examples', "start with the guide's valid examples stored")
    .addOption(releaseOption())
    .action(lazily(() => import('./commands/sandbox.ts'), 'sandbox'));
}
