import { expect } from 'vitest';
import { startGate } from './gate.ts';
import { button, choose, eventually, expectText, expectVisible, field, goTo, region, verdict } from './page.ts';

/** `perSecond` slows the run down, for tests that act while it goes on. */
export async function addEndpoint(page, { name, url, token, perSecond }) {
  await goTo(page, 'Endpoints');
  await button(page, 'Add an endpoint').click();
  await field(page, 'Base URL').fill(url);
  await field(page, 'Name').fill(name);
  if (token) {
    await choose(page, 'Authentication', 'Bearer token');
    await page.getByLabel('Token', { exact: true }).fill(token);
  }
  await page.getByRole('switch', { name: 'Allow tests to write' }).check();
  if (perSecond) {
    await button(page, 'Pace and links').click();
    await field(page, 'Per second').fill(String(perSecond));
  }
  await button(page, 'Save the endpoint').click();
  await expectVisible(button(page, `Run on ${name}`));
}

export async function startRun(page, { suite, server, label }) {
  await button(page, 'New run').click();
  const dialog = page.getByRole('dialog');
  await choose(page, 'Suite', suite, dialog);
  await choose(page, 'Server', server, dialog);
  if (label) await field(dialog, 'Label').fill(label);
  await button(dialog, /^Run [\d,]+ tests/).click();
  await dialog.waitFor({ state: 'detached' });
}

export async function expectProgress(page) {
  await expectText(verdict(page), 'Running');
  await expectVisible(page.getByText(/^[1-9][\d,]* of [\d,]+ tests$/));
}

/**
 * From nothing to a trend, against a server that accepts invalid data and wants no more than a token.
 * `look` is called at each screen on the way.
 */
export async function expectMainJobToWork(page, serverUrl, look) {
  const gate = await startGate(serverUrl, 40);
  await addEndpoint(page, { name: 'Staging', url: gate.url, token: 'planted-secret-token' });
  await look('endpoints');

  await goTo(page, 'Guides');
  await page.getByRole('row').filter({ hasText: 'lmdi' }).getByRole('link').click();
  await button(page, 'Generate a suite').click();
  await field(page, 'Name').fill('medicines');
  await choose(page, 'Kinds of test', 'Rule');
  await field(page, 'Name').click();
  await look('generate');
  await button(page, 'Generate').click();
  await expectVisible(page.getByRole('heading', { level: 1, name: 'medicines' }));

  await startRun(page, { suite: 'medicines', server: 'Staging', label: 'build 1' });
  await expectProgress(page);
  gate.open();
  await expectText(verdict(page), 'Does not conform');
  expect(gate.authorizations).toContain('Bearer planted-secret-token');
  await expectText(page.getByRole('main'), 'Reduced suite:');

  await page.getByRole('tab', { name: 'All results' }).click();
  await button(page, /^Fail/).click();
  await page.getByRole('searchbox').fill('time-required 422 stored');
  const result = region(page, 'Result');
  await expectText(result, /Rule\s+\S+\/time-required/);
  await expectText(result, /Expected\s+.*400/);
  await expectText(result, `POST ${gate.url}/MedicationAdministration`);
  await expectText(field(result, 'Request body'), '"resourceType": "MedicationAdministration"');
  expect(await result.innerText()).not.toContain('planted-secret-token');
  await look('result');
  await result.getByText('Response', { exact: true }).click();
  await expectText(result, /HTTP 20[01]/);

  await startRun(page, { suite: 'medicines', server: 'Staging', label: 'build 2' });
  await expectText(page.getByRole('heading', { level: 1 }), 'build 2');
  await expectText(verdict(page), 'Does not conform');
  await goTo(page, 'Trends');
  const chart = page.getByRole('figure', { name: 'Pass rate' });
  await eventually(() => chart.locator('circle.full-run').count()).toBe(2);
  await expectText(chart, /No change\s+\d+(\.\d)?%/);
  await look('trend');
}
