import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { protocol } from 'electron';

const SCHEME = 'workbench';
export const APP_URL = `${SCHEME}://app/`;

// The component library and the editor add style elements. Scripts get no such licence.
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "font-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const MEDIA_TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.svg', 'image/svg+xml'],
  ['.woff2', 'font/woff2'],
]);

/** Must be called before the app is ready. */
export function declareAppProtocol(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

/** Gives the page an origin of its own: under `file:` it could read any file. */
export function serveRenderer(folder: string): void {
  protocol.handle(SCHEME, async (request) => {
    // Parsing removes dot segments, and the path is never decoded, so it stays inside the folder.
    const { pathname } = new URL(request.url);
    const file = join(folder, pathname === '/' ? 'index.html' : pathname);
    const mediaType = MEDIA_TYPES.get(extname(file));
    const content = await readFile(file).catch(() => undefined);
    if (!mediaType || !content) return new Response('Not found', { status: 404 });
    return new Response(content, {
      headers: {
        'content-type': mediaType,
        'content-security-policy': CONTENT_SECURITY_POLICY,
        'x-content-type-options': 'nosniff',
      },
    });
  });
}
