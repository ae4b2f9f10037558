import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { downloadOf, useWorkbench } from '../support/browser.ts';
import {
  button,
  choose,
  drop,
  eventually,
  expectAccessible,
  expectText,
  expectVisible,
  field,
  goTo,
  pickFromMenu,
  region,
  rowsOf,
  tab,
  typeInEditor,
  verdict,
} from '../support/page.ts';
import { startServing } from '../support/programs.ts';

const workbench = useWorkbench();
const MARKUP = '<img src=x onerror="window.injected=1">';
const PROFILE = 'https://wards.example/StructureDefinition/ward-patient';

function writeFiles(name, files) {
  const folder = join(scratchFolder(), name);
  mkdirSync(folder);
  for (const [file, content] of Object.entries(files))
    writeFileSync(join(folder, file), JSON.stringify(content, null, 2));
  return folder;
}

function wardGuide() {
  const patient = (id, rest) => ({ resourceType: 'Patient', id, meta: { profile: [PROFILE] }, ...rest });
  const server = (id, codes) => ({
    resourceType: 'CapabilityStatement',
    id,
    title: `Ward ${id}`,
    description: 'A server for wards',
    status: 'active',
    date: '2024',
    kind: 'requirements',
    fhirVersion: '4.0.1',
    format: ['json'],
    rest: [
      {
        mode: 'server',
        resource: [{ type: 'Patient', profile: PROFILE, interaction: codes.map((code) => ({ code })) }],
      },
    ],
  });
  return writeFiles('wards', {
    'profile.json': {
      resourceType: 'StructureDefinition',
      url: PROFILE,
      name: 'WardPatient',
      title: `Ward patient ${MARKUP}`,
      status: 'active',
      fhirVersion: '4.0.1',
      kind: 'resource',
      abstract: false,
      type: 'Patient',
      baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Patient',
      derivation: 'constraint',
      differential: {
        element: [
          { id: 'Patient.birthDate', path: 'Patient.birthDate', min: 1, mustSupport: true, short: MARKUP },
          {
            id: 'Patient.language',
            path: 'Patient.language',
            binding: { strength: 'required', valueSet: 'https://wards.example/ValueSet/absent' },
          },
        ],
      },
    },
    'keeper.json': server('keeper', ['read', 'create']),
    'writer.json': server('writer', ['read', 'create', 'update', 'delete', 'search-type']),
    'good.json': patient('good', { birthDate: '1980-02-03' }),
    'unborn.json': patient('unborn', { active: true }),
  });
}

test('a folder with no guide in it gives the next step', async () => {
  const { page } = workbench;
  await goTo(page, 'Guides');
  await expectVisible(page.getByRole('table'));
  await expectAccessible(page, 'guides');
  await button(page, 'Import a guide').click();
  await field(page, 'Guide').fill(scratchFolder());
  await page.keyboard.press('Enter');
  await expectText(page.getByRole('dialog').getByRole('alert'), /no |nothing/i);
  await expectAccessible(page, 'import-guide-error');
  await page.keyboard.press('Escape');
});

test('a dropped guide shows its elements, rules, examples and own faults, all as text', async () => {
  const { page } = workbench;
  await drop(page, wardGuide());
  await button(page.getByRole('dialog'), 'Import').click();
  await page.getByRole('treeitem', { name: 'birthDate' }).click();
  await expectText(region(page, 'Element'), 'ward-patient/Patient.birthDate/min');
  await expectText(region(page, 'Element'), MARKUP);
  expect(await page.getByRole('treeitem', { name: 'telecom' }).count()).toBe(0);
  await page.getByText('All elements').click();
  await expectVisible(page.getByRole('treeitem', { name: 'identifier' }));

  await page.getByText('Examples (2)').click();
  await expectText(rowsOf(page, 'Examples').filter({ hasText: 'unborn' }), 'Invalid');
  await expectText(field(page, 'Example'), '1980-02-03');
  await expectAccessible(page, 'guide-examples');
  await tab(page, 'Faults of the guide').click();
  await rowsOf(page, 'Files with findings').filter({ hasText: 'unborn' }).click();
  await expectText(region(page, 'Findings in the file'), 'birthDate');
  await expectAccessible(page, 'guide-faults');
  expect(await page.evaluate(() => window.injected)).toBeUndefined();
});

test('a generated suite gives the reason for each gap in its coverage', async () => {
  const { page } = workbench;
  await button(page, 'Generate a suite').click();
  await field(page, 'Name').fill('wards');
  await choose(page, 'CapabilityStatement', 'Ward writer');
  await page.getByRole('radio', { name: 'Warn (SHOULD)' }).check();
  await button(page, 'Generate').click();
  await tab(page, 'Rule coverage').click();
  await button(page, /^Untestable/).click();
  await page.getByRole('searchbox').fill('language');
  await expectText(region(page, 'Rule'), /Reason\s+.*value set/i);
  await expectAccessible(page, 'suite-coverage');
});

test('regenerating starts from the guide and options of the suite', async () => {
  const { page } = workbench;
  await pickFromMenu(page, 'More actions', 'Regenerate');
  await eventually(() => page.getByRole('combobox', { name: 'Guide' }).inputValue()).toMatch(/wards/i);
  expect(await page.getByRole('radio', { name: 'Warn (SHOULD)' }).isChecked()).toBe(true);
  await eventually(() => page.getByRole('combobox', { name: 'CapabilityStatement' }).inputValue()).toBe('Ward writer');
  await expectAccessible(page, 'regenerate');
  await button(page, 'Regenerate').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
});

test('tests are searched, and switched off by keyboard', async () => {
  const { page } = workbench;
  await tab(page, /^Tests/).click();
  await page.keyboard.press('Control+f');
  await page.keyboard.type('birthDate/min');
  await expectVisible(page.getByText(/^rule\/.*birthDate\/min/));
  await page.getByRole('listbox', { name: 'Tests' }).press('Space');
  await expectText(rowsOf(page, 'Tests'), 'Off');
  await expectVisible(page.getByText('1 switched off'));
  await page.getByRole('switch', { name: 'Switched on' }).click();
  await eventually(() => page.getByText('1 switched off').count()).toBe(0);
});

test('a new test is checked as it is typed, and then saved', async () => {
  const { page } = workbench;
  await button(page, 'Add a test').click();
  const status = page
    .getByRole('dialog')
    .getByRole('status')
    .filter({ hasText: /problem/ });
  await expectText(status, 'No problems');
  const template = JSON.parse(await field(page, 'Test source').innerText());
  await typeInEditor(page, 'Test source', JSON.stringify({ ...template, level: 'MUST' }, null, 2));
  await expectText(status, /Line \d+: .*SHALL/);
  await expectVisible(page.locator('.cm-lintRange-error'));
  expect(await button(page, 'Save the test').isDisabled()).toBe(true);
  await expectAccessible(page, 'test-editor');

  await typeInEditor(page, 'Test source', JSON.stringify({ ...template, title: 'My own test' }));
  await button(page, 'Save the test').click();
  await expectText(page.getByRole('option', { selected: true }), /My own test[^]*Authored/);
  await expectAccessible(page, 'suite-tests');
});

test('a suite exports as TestScripts', async () => {
  const { page } = workbench;
  await pickFromMenu(page, 'More actions', 'Export as TestScripts');
  await expectText(page.getByRole('dialog'), /holds \d+ TestScript/);
  await expectAccessible(page, 'export-scripts');
  const { path } = await downloadOf(page, () => button(page, 'Save the archive').click());
  const texts = Object.values(unzipSync(readFileSync(path))).map((bytes) => Buffer.from(bytes).toString());
  expect(texts.join()).toMatch(/"resourceType": ?"TestScript"/);
  await page.keyboard.press('Escape');
});

test('a TestScript is imported, asks for its input and runs', async () => {
  const { page } = workbench;
  const script = {
    resourceType: 'TestScript',
    url: 'https://wards.example/TestScript/absent',
    name: 'Absent',
    status: 'active',
    variable: [{ name: 'patientId', description: 'An id that the server does not know' }],
    test: [
      {
        name: 'An unknown patient is not found',
        action: [
          {
            operation: { type: { code: 'read' }, resource: 'Patient', params: '/${patientId}', encodeRequestUrl: true },
          },
          { assert: { response: 'notFound', warningOnly: false } },
        ],
      },
    ],
  };
  await goTo(page, 'Suites');
  await expectVisible(page.getByRole('table'));
  await expectAccessible(page, 'suites');
  await button(page, 'Import').click();
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'File…').click()]);
  await chooser.setFiles(join(writeFiles('scripts', { 'absent.json': script }), 'absent.json'));
  await button(page.getByRole('dialog'), 'Import').click();
  await button(page, 'Run this suite').click();
  await field(page, 'patientId').fill('nobody-here');
  await choose(page, 'Guide', /wards/i);
  await button(page, 'Run 1 test').click();
  await expectText(verdict(page), 'Conforms');
  await expectText(region(page, 'Result'), 'Patient/nobody-here');
  await tab(page, 'About this run').click();
  await expectText(region(page, 'About this run'), /Guide\s+wards/);
});

test('a bundled guide shows its profile, and its suite is copied before it is edited', async () => {
  const { page } = workbench;
  await goTo(page, 'Guides');
  await page.getByRole('row').filter({ hasText: 'lmdi' }).getByRole('link').click();
  await page.getByRole('treeitem', { name: 'effective[x]' }).first().click();
  await expectAccessible(page, 'guide');
  await tab(page, 'Suites and coverage').click();
  await page.getByRole('table').getByRole('link').click();
  await expectVisible(rowsOf(page, 'Rules'));
  await button(page, 'Copy to edit').click();
  await button(page, 'Copy').click();
  await expectVisible(button(page, 'Add a test'));
  await pickFromMenu(page, 'More actions', 'Remove the suite');
  await button(page, 'Remove').click();
  await expectText(page.getByRole('table', { name: 'Suites' }), 'wards');
  await eventually(() => page.getByRole('link', { name: /-copy$/ }).count()).toBe(0);
});

test('a resource is validated on its lines, and a FHIRPath expression is tried on it', async () => {
  const { page } = workbench;
  const div = `<div xmlns="http://www.w3.org/1999/xhtml">${MARKUP.replace('src=x', 'src="x"').replace('>', '/>')}</div>`;
  const patient = {
    resourceType: 'Patient',
    text: { status: 'generated', div },
    name: [{ given: ['Åse'] }],
    birthDate: '1980-13-01',
  };
  const file = join(scratchFolder(), 'patient.json');
  writeFileSync(file, `\uFEFF${JSON.stringify(patient, null, 2)}`, 'utf16le');
  await goTo(page, 'Home');
  await drop(page, file);
  await button(page, 'Validate as a resource').click();
  await expectText(region(page, 'Outcome'), 'Not a valid Patient');
  await button(page.getByRole('listitem').filter({ hasText: '1980-13-01' }), 'Line 14').click();
  await expectText(page.locator('.cm-line:has(.cm-lintRange-error)').last(), '1980-13-01');
  await field(page, 'Try a FHIRPath expression').fill('name.given');
  await expectText(page.getByRole('status', { name: 'Values' }), 'Åse');
  await expectAccessible(page, 'validate');
  expect(await page.evaluate(() => window.injected)).toBeUndefined();

  await typeInEditor(page, 'Resource', '<Patient xmlns="http://hl7.org/fhir"><active value="true"/></Patient>');
  await expectText(region(page, 'Outcome'), 'A valid Patient');
  await choose(page, 'Validate against', /wards/i);
  await choose(page, 'Profile', 'ward-patient');
  await expectText(region(page, 'Outcome'), 'ward-patient/Patient.birthDate/min');
});

test('testing a connection names the step that fails, and sets claims beside requirements', async () => {
  const { page, home } = workbench;
  const sandbox = await startServing(home, 'sandbox', '--ig', 'imaging');
  onTestFinished(() => sandbox.stop());
  await goTo(page, 'Endpoints');
  await button(page, 'Add an endpoint').click();
  await field(page, 'Base URL').fill(sandbox.url);
  await choose(page, 'Compare with the guide of', 'imaging');
  await button(page, 'Test connection').click();
  await expectText(region(page, 'Connection'), 'Connected');
  await expectText(page.getByRole('table', { name: 'Capabilities' }), /SHALL\s+Claimed/);
  await expectAccessible(page, 'endpoint');

  await sandbox.stop();
  await button(page, 'Test connection').click();
  await expectText(page.getByRole('list', { name: 'Steps' }), /Failed\s+TCP/i);
});

test('every auth mode has its form, and a secret never comes back to the page', async () => {
  const { page } = workbench;
  for (const [mode, label] of [
    ['Basic', 'User name'],
    ['OAuth2 client credentials', 'Token URL'],
    ['SMART standalone launch', 'Authorisation URL'],
    ['SMART Backend Services', 'Key id'],
  ]) {
    await choose(page, 'Authentication', mode);
    await expectVisible(field(page, label));
  }
  await expectVisible(page.getByText('No keychain is available'));
  await field(page, 'Name').fill('Backend');
  await field(page, 'Client id').fill('workbench');
  await button(page, 'Generate ES384').click();
  await expectText(field(page, 'JWKS'), 'P-384');
  await expectAccessible(page, 'endpoint-smart');
  await button(page, 'Custom headers').click();
  await button(page, 'Add a header').click();
  await field(page, 'Name of header 1').fill('X-Api-Key');
  await page.getByLabel('Value of header 1').fill('planted-header-secret');
  await button(page, 'Certificates and mutual TLS').click();
  await button(page, 'Pace and links').click();
  await field(page, 'Time-out (s)').fill('2.5');
  await expectAccessible(page, 'endpoint-advanced');
  await button(page, 'Save the endpoint').click();

  await page.getByRole('link', { name: 'Backend' }).click();
  const key = field(page, 'Private key (PEM or JWK)');
  expect([await key.inputValue(), await key.getAttribute('placeholder')]).toEqual(['', 'Held: type to replace it']);
  await button(page, 'Custom headers').click();
  await expectVisible(page.getByText(/Held: x-api-key/i));
  await button(page, 'Pace and links').click();
  expect(await field(page, 'Time-out (s)').inputValue()).toBe('2.5');
  await pickFromMenu(page, 'More actions', 'Remove the endpoint');
  await button(page, 'Remove').click();
  await expectVisible(page.getByText('No endpoints yet'));
});

test('a SMART launch offers its sign-in page above the dialog that started it', async () => {
  const { page, home } = workbench;
  const sandbox = await startServing(home, 'sandbox');
  onTestFinished(() => sandbox.stop());
  await button(page, 'Add an endpoint').click();
  await field(page, 'Base URL').fill(sandbox.url);
  await choose(page, 'Authentication', 'SMART standalone launch');
  await field(page, 'Client id').fill('workbench');
  await field(page, 'Token URL').fill(`${sandbox.url}/token`);
  await field(page, 'Authorisation URL').fill(`${sandbox.url}/authorize`);
  await button(page, 'Save the endpoint').click();
  await button(page, /^Run on/).click();
  await button(page, /^Run [\d,]+ test/).click();
  const link = page.getByRole('link', { name: 'Open the sign-in page' });
  await link.click({ trial: true });
  expect(await link.getAttribute('href')).toMatch(/\/authorize\?.*code_challenge=/);
  await expectAccessible(page, 'sign-in');

  await button(page.getByRole('dialog', { name: /sign in/ }), 'Close').click();
  await expectAccessible(page, 'new-run-waiting');
  const [reply] = await Promise.all([page.waitForResponse('**/api/runs.start'), button(page, 'Cancel').click()]);
  expect(await reply.text()).toContain('That was cancelled.');
});
