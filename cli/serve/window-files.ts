import { globSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { installedPath } from '../../engine/base/installation.ts';
import { WorkbenchError } from '../../engine/base/workbench-error.ts';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/** The built window by URL path. Read up front, so that no request ever becomes a path on disk. */
export function readWindowFiles(): Map<string, { type: string; bytes: Buffer }> {
  const folder = installedPath('dist', 'renderer');
  const files = new Map(
    globSync('**/*', { cwd: folder }).flatMap((name) => {
      const type = MEDIA_TYPES[extname(name)];
      return type
        ? [[`/${name.replaceAll('\\', '/')}`, { type, bytes: readFileSync(join(folder, name)) }] as const]
        : [];
    }),
  );
  const index = files.get('/index.html');
  if (!index) throw new WorkbenchError('The window has not been built.', 'Run "npm run build".');
  return files.set('/', index);
}
