import type { Command } from 'commander';
import { lazily } from './action.ts';
import { withEndpointOptions, withSecretOptions } from './endpoint-options.ts';
import { formatOption, guideOption, portOption, repeatable } from './options.ts';

export function defineRunCommands(program: Command): void {
  program.commandsGroup('Running:');
  const run = program
    .command('run <suite>')
    .description("run a suite's folder, a suite by name, or a TestScript file or folder")
    .option('--endpoint <name>', 'a saved endpoint, in place of --url')
    .option('--sandbox', 'a sandbox started for this run, in place of --url')
    .addOption(repeatable('--fault <name>', 'a fault for that sandbox'))
    .addOption(guideOption())
    .addOption(repeatable('--report <format:file>', 'also write json, junit, html, csv or testreport'))
    .addOption(formatOption())
    .option('--label <text>', 'such as a build number')
    .option('--baseline <run>', 'exit 1 only for regressions since that run or JSON report')
    .optionsGroup('Choosing tests:')
    .addOption(repeatable('--profile <profile>', 'only this profile'))
    .addOption(repeatable('--kind <kind>', 'only this kind of test'))
    .addOption(repeatable('--level <level>', 'only SHALL, SHOULD or MAY'))
    .addOption(repeatable('--id <id>', 'only this test; * stands for any text'))
    .option('--rerun-failures <run>', 'only the tests that had trouble in that run')
    .option('--shard <i/n>', 'only the i-th of n parts')
    .optionsGroup('Inputs:')
    .addOption(repeatable('--patient <id>', 'a patient whose data the read-only tests examine'))
    .addOption(repeatable('--search <query>', 'a search that finds data for them, such as "Location?status=active"'))
    .addOption(repeatable('--var <name=value>', 'a variable of a TestScript or an authored test'))
    .addOption(repeatable('--var-env <name=variable>', 'or a secret one, read from the environment and masked'))
    .addOption(repeatable('--destination <url-or-name>', "the server for a TestScript's next destination"))
    .addOption(
      repeatable('--destination-bearer-env <name>', 'the environment variable with its token, in the same order'),
    )
    .action(lazily(() => import('./commands/run.ts'), 'run'));
  withSecretOptions(withEndpointOptions(run));

  const cleanup = program
    .command('cleanup [run]')
    .description('delete what a run, or every run, left on its server')
    .option('--url <url>', 'only the runs against this server')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/cleanup.ts'), 'cleanup'));
  withSecretOptions(cleanup);

  defineEndpointCommands(program.command('endpoints').description('list, add, test and remove saved endpoints'));
  program
    .command('keygen')
    .description('make a key for SMART Backend Services, and print its JWKS')
    .requiredOption('--out <file>', 'a new file for the private key')
    .option('--algorithm <name>', 'RS384 or ES384', 'RS384')
    .action(lazily(() => import('./commands/endpoints.ts'), 'keygen'));
  program
    .command('demo')
    .description('run the bundled suites against the sandbox')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/demo.ts'), 'demo'));
  program
    .command('serve')
    .description('open the workbench to a browser on this machine; the first line of output is its URL')
    .addOption(portOption())
    .action(lazily(() => import('./commands/serve.ts'), 'serve'));
}

function defineEndpointCommands(endpoints: Command): void {
  endpoints
    .command('list', { isDefault: true })
    .description('list the saved endpoints')
    .addOption(formatOption())
    .action(lazily(() => import('./commands/endpoints.ts'), 'list'));
  const add = endpoints
    .command('add <name>')
    .description('save an endpoint; its secrets are given with each run')
    .action(lazily(() => import('./commands/endpoints.ts'), 'add'));
  withEndpointOptions(add);
  const test = endpoints
    .command('test [name]')
    .description('try a saved endpoint or --url, and say which step fails')
    .option('--suite <suite>', "also set the server's claims beside what this suite's guide requires")
    .addOption(formatOption())
    .action(lazily(() => import('./commands/endpoints.ts'), 'test'));
  withSecretOptions(withEndpointOptions(test));
  endpoints
    .command('remove <name>')
    .description('forget an endpoint; its runs stay')
    .action(lazily(() => import('./commands/endpoints.ts'), 'remove'));
}
