import { expect, onTestFinished, test } from 'vitest';
import { downloadOf, useWorkbench } from '../support/browser.ts';
import { startGate } from '../support/gate.ts';
import { addEndpoint, expectMainJobToWork, expectProgress, startRun } from '../support/journeys.ts';
import {
  button,
  choose,
  expectAccessible,
  expectText,
  expectVisible,
  eventually,
  field,
  goTo,
  keepBothThemes,
  pickFromMenu,
  region,
  rowsOf,
  tab,
  verdict,
} from '../support/page.ts';
import { startServing } from '../support/programs.ts';

// One user's first hour: each test goes on from the one before.
const workbench = useWorkbench();

async function startSandbox(...faults) {
  const sandbox = await startServing(
    workbench.home,
    'sandbox',
    '--ig',
    'lmdi',
    ...faults.flatMap((name) => ['--fault', name]),
  );
  onTestFinished(() => sandbox.stop());
  return sandbox;
}

test('a new workbench says what to do on each empty screen, and keeps the token out of the address', async () => {
  const { page } = workbench;
  await expectVisible(page.locator('button:enabled', { hasText: 'Run on the sandbox' }));
  expect(page.url()).not.toContain('token');
  await expectAccessible(page, 'first-launch');
  for (const [screen, words] of [
    ['Endpoints', 'No endpoints yet'],
    ['Runs', 'No runs yet'],
    ['Trends', 'No runs yet'],
    ['Certify', 'No runs yet'],
    ['Validate', 'Nothing to validate yet'],
  ]) {
    await goTo(page, screen);
    await expectText(page.getByRole('main'), words);
    await expectAccessible(page, `empty-${screen.toLowerCase()}`);
  }
});

test('one click runs a bundled suite on the sandbox', async () => {
  const { page } = workbench;
  await goTo(page, 'Home');
  await button(page, 'Run on the sandbox').click();
  await expectText(verdict(page), 'Conforms');
  await expectVisible(region(page, 'Result'));
  await expectAccessible(page, 'run-conforms');
  await tab(page, 'Things to fix').click();
  await expectVisible(page.getByText('Nothing to fix'));

  await goTo(page, 'Home');
  await button(page, 'Run with bugs').click();
  await expectText(verdict(page), 'Does not conform');
  await expectText(page.getByRole('main'), 'Sandbox with 3 faults');
});

test('an endpoint, a guide and a suite lead to a failed test and a trend', async () => {
  const { url } = await startSandbox('accept-invalid');
  await expectMainJobToWork(workbench.page, url, (name) => expectAccessible(workbench.page, name));
});

test('failures are grouped by cause, and each shows its evidence', async () => {
  const { page } = workbench;
  await button(page, 'New run').click();
  await choose(page, 'Suite', 'lmdi', page.getByRole('dialog'));
  await choose(page, 'Server', 'Sandbox');
  for (const fault of ['ignore-invariants', 'extensions-dropped', 'lists-reversed', 'stale-if-match-accepted']) {
    await choose(page, 'Faults', fault);
    await page.keyboard.press('Tab');
  }
  await expectAccessible(page, 'new-run');
  await button(page, /^Run [\d,]+ tests/).click();
  await expectText(verdict(page), 'Does not conform');

  const causes = page.getByRole('tree', { name: 'Things to fix' }).getByRole('treeitem');
  await expectVisible(causes);
  const failures = Number((await button(page, /^Fail/).innerText()).replace(/\D/g, ''));
  expect(await causes.count()).toBeLessThan(failures);
  await causes.first().click();
  await expectVisible(page.locator('[role=treeitem][aria-level="2"]'));
  await expectVisible(field(page, 'Request body'));
  await expectAccessible(page, 'run-causes');

  await button(page, 'Copy as curl').click();
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toMatch(/^curl .*127\.0\.0\.1/s);

  await choose(page, 'Kind', 'Round trip');
  await expectText(page.getByRole('list', { name: 'Differences' }), /^\w+\.\S+\s+Sent\s+\S.*\s+Returned\s+\S/);
  await expectAccessible(page, 'run-differences');
  await tab(page, 'By profile').click();
  await expectText(page.getByRole('table'), 'Does not conform');
  await expectAccessible(page, 'run-profiles');
  await tab(page, 'About this run').click();
  await expectText(region(page, 'About this run'), 'stale-if-match-accepted');
  await expectAccessible(page, 'run-about');
});

test('a run exports in each format that a browser can make', async () => {
  const { page } = workbench;
  for (const [format, content] of [
    ['HTML', /^<!doctype html>/i],
    ['JUnit XML', /<testsuites/],
    ['FHIR TestReport', /"resourceType": ?"TestReport"/],
    ['CSV', /status/],
    ['JSON', /"results"/],
  ]) {
    expect((await downloadOf(page, () => pickFromMenu(page, 'Export', format))).text).toMatch(content);
  }
});

test('running one test again makes a run that is marked as partial', async () => {
  const { page } = workbench;
  await tab(page, 'Things to fix').click();
  await button(page, 'Run this test again').click();
  await expectVisible(page.getByText('Partial run: only test'));
  await tab(page, 'All results').click();
  await eventually(() => rowsOf(page, 'Results').count()).toBe(1);
});

test('a run can be read while it goes on, and cancelled', async () => {
  const { page } = workbench;
  const gate = await startGate((await startSandbox()).url, 60);
  await addEndpoint(page, { name: 'Slow', url: gate.url });
  await startRun(page, { suite: 'medicines', server: 'Slow' });
  await expectProgress(page);
  // The progress catches up with the list, though no further result comes.
  await eventually(async () => {
    const shown = (await tab(page, 'All results').innerText()).replace(/\D/g, '');
    return page
      .getByRole('navigation')
      .getByText(new RegExp(`^${shown} / `))
      .count();
  }).toBe(1);
  await rowsOf(page, 'Results').first().click();
  await keepBothThemes(page, 'run-live');
  await Promise.all([page.waitForResponse('**/api/runs.cancel'), button(page, 'Cancel the run').click()]);
  gate.open();
  await expectText(verdict(page), 'Not shown');
  await expectText(page.getByRole('main'), 'Partial run: cancelled');

  gate.shut();
  await pickFromMenu(page, 'Run again', 'The whole suite');
  const [reply] = await Promise.all([page.waitForResponse('**/api/runs.repeat'), button(page, 'Stop waiting').click()]);
  expect(await reply.text()).toContain('That was cancelled.');
});

test('read-only tests start from the searches that they are given', async () => {
  const { page } = workbench;
  await button(page, 'New run').click();
  const dialog = page.getByRole('dialog');
  await choose(page, 'Suite', 'lmdi', dialog);
  await choose(page, 'Server', 'Sandbox');
  await button(page, 'Choose tests and existing data').click();
  await choose(page, 'Kinds', /^Read.only/);
  const searches = dialog.getByLabel('Searches');
  await searches.pressSequentially('MedicationAdministration?status=completed,stopped\n');
  await expectAccessible(page, 'new-run-options');
  await button(page, /^Run [\d,]+ tests/).click();
  await expectText(page.getByRole('main'), 'Partial run: only kind read-only');
  await expectText(button(page, /^Pass/), /[1-9]/);
});

test('a server that is down gives the next step instead of a run', async () => {
  const { page } = workbench;
  await goTo(page, 'Endpoints');
  await button(page, 'Run on Slow').click();
  await button(page, /^Run [\d,]+ tests/).click();
  await expectText(page.getByRole('dialog').getByRole('alert'), /refused/i);
  await expectAccessible(page, 'new-run-error');
  await page.keyboard.press('Escape');
  await goTo(page, 'Home');
  await expectText(page.getByRole('table', { name: 'Runs' }), 'Partial: cancelled');
  await expectAccessible(page, 'home');
});
