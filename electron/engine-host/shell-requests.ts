import type { ShellRequest } from '../../engine/workbench/api/shell-protocol.ts';
import type { Keychain } from '../keychain.ts';
import { openWebLink } from '../security.ts';

export async function serveShellRequest(
  request: ShellRequest,
  keychain: Keychain,
): Promise<string | boolean | undefined> {
  switch (request.action) {
    case 'keychain-available':
      return keychain.isAvailable();
    case 'keychain-read':
      return keychain.read(request.key);
    case 'keychain-write':
      return void (await keychain.write(request.key, request.value));
    case 'keychain-remove':
      return void (await keychain.remove(request.key));
    case 'open-browser':
      return void (await openWebLink(request.url));
  }
}
