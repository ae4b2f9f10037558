import { join } from 'node:path';
import type { Settings } from './api/params.ts';
import { defaultDataFolder, makeDataFolder } from './data-folder.ts';
import { writeWhole } from './files.ts';
import { readSettings } from './settings-file.ts';

export type NetworkSettings = Pick<Settings, 'offline' | 'registryUrl' | 'terminologyUrl'>;

/** The data folder and the settings in it. It opens no database, so commands that need none start quickly. */
export class Workspace {
  readonly folder: string;
  readonly #flags: NetworkSettings;

  constructor(folder: string = defaultDataFolder(), flags: NetworkSettings = {}) {
    this.folder = folder;
    this.#flags = flags;
  }

  /** A path in the data folder, which is made if need be. */
  path(...segments: string[]): string {
    return join(makeDataFolder(this.folder), ...segments);
  }

  settings(): Settings {
    return readSettings(join(this.folder, 'settings.json'));
  }

  saveSettings(settings: Settings): void {
    writeWhole(this.path('settings.json'), [`${JSON.stringify(settings, null, 2)}\n`]);
  }

  /** Flags come first, then the environment, then the saved settings. Any of them can forbid traffic. */
  network(): NetworkSettings {
    const { FHIR_WORKBENCH_OFFLINE = '', FHIR_WORKBENCH_REGISTRY, FHIR_WORKBENCH_TERMINOLOGY } = process.env;
    const saved = this.settings();
    return {
      offline: this.#flags.offline || saved.offline || !['', '0', 'false'].includes(FHIR_WORKBENCH_OFFLINE),
      registryUrl: this.#flags.registryUrl || FHIR_WORKBENCH_REGISTRY || saved.registryUrl,
      terminologyUrl: this.#flags.terminologyUrl || FHIR_WORKBENCH_TERMINOLOGY || saved.terminologyUrl,
    };
  }
}
