import type { Command } from 'commander';
import { numeric, portOption, repeatable } from './options.ts';

/** Each has an `-env` and a `-file` flag. None is taken as an argument, where other users and logs would see it. */
export const SECRET_FLAGS = {
  token: { flag: 'bearer', what: 'a bearer token' },
  password: { flag: 'password', what: 'the Basic password' },
  clientSecret: { flag: 'client-secret', what: 'the OAuth client secret' },
  privateKey: { flag: 'private-key', what: 'the SMART Backend Services key (PEM or JWK)' },
  clientKey: { flag: 'client-key', what: 'the key for mutual TLS (PEM)' },
  clientKeyPassphrase: { flag: 'client-key-passphrase', what: "that key's passphrase" },
} as const;

export function withSecretOptions(command: Command): Command {
  command.optionsGroup('Secrets:');
  for (const { flag, what } of Object.values(SECRET_FLAGS)) {
    command
      .option(`--${flag}-env <name>`, `the environment variable with ${what}`)
      .option(`--${flag}-file <file>`, 'or the file with it');
  }
  return command
    .addOption(repeatable('--header-env <header=name>', 'send a header whose value is in an environment variable'))
    .addOption(repeatable('--header-file <header=file>', 'or in a file'));
}

export function withEndpointOptions(command: Command): Command {
  return command
    .optionsGroup('Endpoint:')
    .option('--url <url>', 'the FHIR base URL')
    .option('--allow-writes', 'let tests create, change and delete their own resources')
    .option(
      '--auth <mode>',
      'none, basic, bearer, client-credentials, smart-backend or smart-launch; told from the other flags by default',
    )
    .option('--user <name>', 'the Basic user name')
    .option('--client-id <id>', 'the OAuth client')
    .option('--scope <scopes>', 'the OAuth scopes')
    .option('--token-url <url>', 'discovered by default')
    .option('--authorize-url <url>', 'discovered by default')
    .option('--key-id <kid>', 'the id of the SMART Backend Services key')
    .addOption(portOption('--redirect-port <n>', 'the loopback port that a SMART launch returns to'))
    .option('--ca <file>', 'certificates to trust besides those of the system (PEM)')
    .option('--client-cert <file>', 'the certificate for mutual TLS (PEM)')
    .option('--rebase-links', "point links that name another host back at the endpoint's")
    .option('--no-bodies', 'keep request and response bodies out of the history')
    .addOption(numeric('--concurrency <n>', 'requests under way at once (8 by default)'))
    .addOption(numeric('--rate <n>', 'at most so many requests a second', { least: 0.01, isWhole: false }))
    .addOption(numeric('--timeout <seconds>', 'for each request', { least: 0.001, isWhole: false }));
}
