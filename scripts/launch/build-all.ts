import { createHash } from 'node:crypto';
import { existsSync, globSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { runToEnd } from '../../bin/runtime.js';
import { installedPath } from '../../engine/base/installation.ts';

/** Brings dist/ up to date. Each part is skipped while its sources are unchanged, and nothing goes to standard output. */
export async function buildAll(): Promise<void> {
  await runScript('distil-definitions.ts');
  await whenChanged('engine', ['engine/**', 'cli/**'], bundleEngine);
  await whenChanged('window', ['renderer/**', 'electron/**', 'scripts/build-ui.ts'], () => runScript('build-ui.ts'));
}

async function runScript(name: string): Promise<void> {
  const code = await runToEnd(process.execPath, [installedPath('scripts', name)], { stdio: ['ignore', 2, 2] });
  if (code !== 0) process.exit(2);
}

async function whenChanged(part: string, patterns: string[], build: () => Promise<void>): Promise<void> {
  const digest = createHash('sha256');
  for (const name of globSync([...patterns, 'package-lock.json', 'scripts/launch/*'], {
    cwd: installedPath(),
  }).sort()) {
    if (statSync(installedPath(name)).isFile()) digest.update(name).update(readFileSync(installedPath(name)));
  }
  const stamp = digest.digest('hex');
  const stampFile = installedPath('dist', `.${part}-sources`);
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;
  console.error(`Building the ${part}.`);
  rmSync(stampFile, { force: true });
  await build();
  mkdirSync(installedPath('dist'), { recursive: true });
  writeFileSync(stampFile, stamp);
}

/** Split at each `import()`, so that a command loads only the code it uses. */
async function bundleEngine(): Promise<void> {
  const { build } = await import('esbuild');
  rmSync(installedPath('dist', 'chunks'), { recursive: true, force: true });
  await build({
    absWorkingDir: installedPath(),
    entryPoints: { cli: 'cli/main.ts', 'engine-process': 'cli/engine-process.ts' },
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node24',
    logLevel: 'warning',
  });
}
