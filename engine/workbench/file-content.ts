import { extname } from 'node:path';
import type { FileContent } from './api/suite-views.ts';
import { fileNameFor } from './data-folder.ts';

export function fileContent(name: string, mediaType: string, content: string | Uint8Array): FileContent {
  const extension = extname(name);
  return {
    name: fileNameFor(name.slice(0, -extension.length)) + extension,
    mediaType,
    base64: Buffer.from(content).toString('base64'),
  };
}
