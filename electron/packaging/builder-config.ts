import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Configuration, FileSet } from 'electron-builder';

const ROOT = join(import.meta.dirname, '..', '..');
const SQLITE = 'node_modules/better-sqlite3';
const NEVER_RUN = ['!**/*.{map,ts,mts,cts}', '!{node_modules,test,tests,docs,examples}{,/**}'];

/** The engine's own packages, except the Node runtime: Electron brings one. */
function enginePackages(): string[] {
  const lock = readFileSync(join(ROOT, 'package-lock.json'), 'utf8');
  const { packages } = JSON.parse(lock) as { packages: Record<string, { dev?: boolean; devOptional?: boolean }> };
  return Object.entries(packages)
    .filter(([path, { dev, devOptional }]) => path !== '' && !dev && !devOptional && existsSync(join(ROOT, path)))
    .map(([path]) => path)
    .filter((path) => !/^node_modules\/node(?:$|\/|-bin-|-(?:linux|darwin|win)-)/.test(path));
}

/** The engine lies beside the asar archive, laid out as in the npm package: it loads native code and lists folders. */
function engineFiles(platform: NodeJS.Platform): FileSet[] {
  const copy = (from: string, filter?: string[]): FileSet => ({ from, to: `engine/${from}`, filter });
  return [
    copy('LICENSE'),
    copy('igs'),
    copy('testsuites'),
    copy('dist', ['engine-process.js', 'chunks/**', 'definitions/**']),
    // electron-builder fills in `${arch}`.
    copy(SQLITE, ['package.json', 'LICENSE', 'lib/**', `prebuilds/${platform}-\${arch}.node`]),
    ...enginePackages()
      .filter((path) => path !== SQLITE)
      .map((path) => copy(path, ['**', ...NEVER_RUN])),
  ];
}

export default {
  appId: 'app.fhir-workbench.desktop',
  productName: 'FHIR Workbench',
  artifactName: 'fhir-workbench-${version}-${os}-${arch}.${ext}',
  icon: 'electron/packaging/icon.png',
  directories: { output: 'release', buildResources: 'electron/packaging' },
  publish: null,
  // The shell and the window are bundled, so the archive needs no packages, and nothing needs rebuilding.
  files: ['package.json', 'dist/electron/**', 'dist/renderer/**', '!node_modules/**'],
  beforeBuild: () => false,
  // The engine finds its root by this file. Named as a resource, it would be left out of the archive.
  afterPack: ({ packager, appOutDir }) =>
    copyFileSync(join(ROOT, 'package.json'), join(packager.getResourcesDir(appOutDir), 'engine', 'package.json')),
  electronLanguages: ['en-US', 'en'],
  electronFuses: {
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    enableEmbeddedAsarIntegrityValidation: true,
    onlyLoadAppFromAsar: true,
    grantFileProtocolExtraPrivileges: false,
    resetAdHocDarwinSignature: true,
  },
  linux: {
    target: ['AppImage', 'tar.gz'],
    executableName: 'fhir-workbench',
    category: 'Development',
    extraResources: engineFiles('linux'),
  },
  mac: {
    target: { target: 'dmg', arch: ['arm64', 'x64'] },
    category: 'public.app-category.developer-tools',
    extraResources: engineFiles('darwin'),
  },
  win: { target: 'nsis', extraResources: engineFiles('win32') },
  nsis: { oneClick: false, allowToChangeInstallationDirectory: true },
} satisfies Configuration;
