import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { build as esbuild } from 'esbuild';
import { build as vite } from 'vite';

const ROOT = join(import.meta.dirname, '..');

async function buildRenderer(): Promise<void> {
  await vite({
    configFile: false,
    root: join(ROOT, 'renderer'),
    base: './',
    logLevel: 'warn',
    build: {
      outDir: join(ROOT, 'dist', 'renderer'),
      emptyOutDir: true,
      // Chromium 114 is that of the oldest Electron runtime that the tests use.
      target: ['chrome114', 'firefox128', 'safari17'],
      // The content security policy allows no fonts as data URLs.
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 1000,
      reportCompressedSize: false,
      license: { fileName: 'licenses.md' },
      rolldownOptions: { checks: { pluginTimings: false, moduleLevelDirective: false } },
    },
  });
}

async function buildShell(): Promise<void> {
  const outdir = join(ROOT, 'dist', 'electron');
  await esbuild({
    entryPoints: ['main.ts', 'preload.ts'].map((file) => join(ROOT, 'electron', file)),
    outdir,
    // A sandboxed preload script cannot be an ES module.
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node18',
    external: ['electron'],
    logLevel: 'warning',
  });
  copyFileSync(join(ROOT, 'electron', 'packaging', 'icon.png'), join(outdir, 'icon.png'));
}

/** Makes dist/renderer and dist/electron. */
async function buildUi(): Promise<void> {
  await Promise.all([buildRenderer(), buildShell()]);
}

if (import.meta.main) await buildUi();
