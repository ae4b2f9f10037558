import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { WorkbenchError } from '../../base/workbench-error.ts';
import { readTextFile } from '../../fhir/decode-text.ts';

/** Published scripts keep their fixtures beside the folder of scripts, in a folder with one of these names. */
const SHARED_FOLDER = /^(\.\.\/){1,3}_?(references?|fixtures?|resources|examples)(?=\/)/i;
/** A resource, or a JSON Patch. Placeholders can keep a fixture from parsing, so this goes by its look. */
export const SENDABLE = /"resourceType"\s*:|["']http:\/\/hl7\.org\/fhir["']|^\s*\[\s*\{[^]*"op"\s*:/;

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** `Patient/example` names a resource rather than a file, and packages store it as `Patient-example.json`. */
function spellingsOf(path: string): string[] {
  if (/\.(json|xml)$/i.test(path)) return [path, path.replaceAll('%20', ' ')];
  const dashed = /^[A-Z]\w+\/[\w.-]+$/.test(path) ? [path.replace('/', '-'), path.replace('/', '-').toLowerCase()] : [];
  const stems = [path, ...dashed].flatMap((stem) => [stem, `fixtures/${stem}`]);
  return stems.flatMap((stem) => [`${stem}.json`, `${stem}.xml`]);
}

/** Reads the files that a script refers to. A script comes from a stranger, so it cannot name just any file or a URL. */
export class ScriptFiles {
  readonly #root: string;
  readonly #texts = new Map<string, string>();

  /** `root` is the folder that the user opened, or that holds the file they opened. */
  constructor(root: string) {
    this.#root = realpathSync(root);
  }

  read(reference: string, scriptPath: string): string {
    const refuse = (problem: string, remedy: string): never => {
      throw new WorkbenchError(`Its fixture "${reference}" ${problem}.`, remedy);
    };
    const path = posix.normalize(reference.replaceAll('\\', '/'));
    if (/^([a-z][a-z0-9+.-]*:|\/)/i.test(path)) {
      refuse(
        'is a URL or an absolute path, which is never opened',
        'Save it beside the script and refer to it by a relative path.',
      );
    }
    const folder = realpathSync(dirname(scriptPath));
    const shared = SHARED_FOLDER.exec(path)?.[0];
    const allowed = [this.#root, ...(shared ? [resolve(folder, shared)] : [])];
    const checked = (file: string): string =>
      allowed.some((each) => isInside(file, each))
        ? file
        : refuse(
            'lies outside the folder that was opened',
            'Open the folder that holds both the script and its fixtures.',
          );
    const found = spellingsOf(path)
      .map((spelling) => checked(resolve(folder, spelling)))
      .find(isFile);
    if (!found) return refuse('is not there', 'Put that file beside the script, or correct the reference.');
    const file = checked(realpathSync(found));
    const text = this.#texts.get(file) ?? readTextFile(file);
    this.#texts.set(file, text);
    return SENDABLE.test(text) ? text : refuse('is neither a FHIR resource nor a JSON Patch', 'Correct the reference.');
  }
}
