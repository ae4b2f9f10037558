import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from '../../support/scratch.ts';

export const op = (code: string, rest: object = {}) => ({ operation: { type: { code }, ...rest } });
export const check = (assert: object) => ({ assert });
export const fixture = (id: string, rest: object = {}) => ({ id, resource: { reference: `${id}.json` }, ...rest });

/** Each list of actions becomes a test, with the id `t1`, `t2` and so on. */
export function script(tests: object[][], rest: object = {}) {
  return {
    resourceType: 'TestScript',
    name: 'Trial',
    ...rest,
    test: tests.map((action, index) => ({ id: `t${index + 1}`, action })),
  };
}

export function folderWith(files: Record<string, unknown>) {
  const folder = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(
      join(folder, path),
      typeof content === 'string' || content instanceof Buffer ? content : JSON.stringify(content),
    );
  }
  return folder;
}
