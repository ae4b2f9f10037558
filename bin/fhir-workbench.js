#!/usr/bin/env node
import module from 'node:module';
import { fileURLToPath } from 'node:url';
import { isCurrentRuntime, packagedRuntime, runToEnd } from './runtime.js';

const RELAUNCHED = 'FHIR_WORKBENCH_RELAUNCHED';

if (isCurrentRuntime()) {
  if (process.env[RELAUNCHED] && process.channel) {
    // Users see only the launcher's process id: killing that must not leave this process running.
    process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
    process.channel.unref();
  }
  delete process.env[RELAUNCHED];
  module.enableCompileCache();
  await import(new URL('../dist/cli.js', import.meta.url).href).catch((/** @type {Error} */ error) => {
    console.error(
      `FHIR Workbench could not start: ${error.message}\nIn a clone, run "npm run build"; otherwise install it again.`,
    );
    process.exitCode = 2;
  });
} else {
  process.exitCode = await runToEnd(packagedRuntime(), [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, [RELAUNCHED]: '1' },
  });
}
