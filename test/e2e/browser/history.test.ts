import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { exchangeOf, recordRun, resultOf } from '../../support/recorded-runs.ts';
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
} from '../support/page.ts';
import { recordLargeRun, seed } from '../support/seeded-history.ts';

const MARKUP = '<img src=x onerror="window.injected=1"><script>window.injected=1</script>';
const BED = 'https://wards.example/StructureDefinition/bed';
const RUNS = { large: 1, hostile: 2, elsewhere: 3, partial: 7, latest: 9 };

function recordHostileRun(database) {
  const source = { text: MARKUP, rule: MARKUP, url: 'javascript:window.injected=1' };
  const texts = { title: MARKUP, message: MARKUP, cause: MARKUP, expected: MARKUP, profile: MARKUP, source };
  const exchanges = [exchangeOf(MARKUP, { label: MARKUP })];
  const result = resultOf('__proto__', 'fail', { ...texts, exchanges, differences: [{ path: MARKUP, sent: MARKUP }] });
  const plan = {
    suite: { name: MARKUP, hash: 'd'.repeat(64), source: 'x' },
    endpoint: { url: 'https://x.example', name: MARKUP },
  };
  recordRun(database, [result], { plan, label: MARKUP });
}

const workbench = useWorkbench((home) =>
  seed(home, (database) => {
    recordLargeRun(database, 20_000);
    recordHostileRun(database);
    const record = (statuses, label, plan) => {
      const results = Object.entries(statuses).map(([id, status]) =>
        resultOf(id, status, {
          profile: id === 'mended' ? BED : undefined,
          cause: `Cause of ${id}`,
          exchanges: [exchangeOf('{}')],
        }),
      );
      recordRun(database, results, { label, plan });
    };
    const changed = { suite: { name: 'wards', hash: 'e'.repeat(64), source: 'wards' } };
    record({ steady: 'pass', flaky: 'pass', mended: 'pass', broken: 'pass' }, 'live', {
      endpoint: { url: 'https://live.example', name: 'Live' },
    });
    record({ steady: 'pass', flaky: 'pass', mended: 'fail', broken: 'pass' }, 'build 1');
    record({ steady: 'pass', flaky: 'fail', mended: 'fail', broken: 'pass' }, 'build 2');
    record({ steady: 'pass', flaky: 'pass', mended: 'fail', broken: 'pass' }, 'build 3');
    record({ steady: 'pass' }, 'build 4', { options: { selection: 'test steady' } });
    record({ flaky: 'pass', mended: 'fail', broken: 'pass', added: 'pass' }, 'build 5', changed);
    record({ flaky: 'pass', mended: 'pass', broken: 'fail', added: 'pass' }, 'build 6', changed);
  }),
);

const open = (hash) => workbench.page.evaluate((value) => (location.hash = value), hash);

test('trends keep a partial run off the line, mark a changed suite and name flaky tests', async () => {
  const { page } = workbench;
  await goTo(page, 'Trends');
  const chart = page.getByRole('figure', { name: 'Pass rate' });
  await eventually(() => chart.locator('circle.full-run').count()).toBe(5);
  expect(await chart.locator('circle.partial-run').count()).toBe(1);
  expect(await chart.locator('.recharts-reference-line').count()).toBe(1);
  await expectVisible(chart.getByText('build 6'));
  const map = page.getByRole('table', { name: 'Tests by run' });
  await expectText(map.getByRole('row', { name: 'Test flaky' }), /Run 5\s+Flaky/);
  await expectVisible(map.getByRole('columnheader', { name: `Run ${RUNS.partial}, build 4, partial` }));
  await expectAccessible(page, 'trends');
  expect((await downloadOf(page, () => pickFromMenu(page, 'Export', 'HTML'))).text).toContain('<svg');

  await choose(page, 'Profile', 'bed');
  await eventually(() => map.getByRole('rowheader').count()).toBe(1);
  await map.getByRole('link', { name: 'Run 6: Fail' }).click();
  await expectText(region(page, 'Result'), /Test mended[^]*first failed in run 4/);
});

test('two runs, or two endpoints, are compared test by test', async () => {
  const { page } = workbench;
  await goTo(page, 'Runs');
  await page.getByRole('checkbox', { name: 'Select run 6' }).check();
  await page.getByRole('checkbox', { name: `Select run ${RUNS.latest}` }).check();
  await expectAccessible(page, 'runs');
  await button(page, 'Compare two').click();
  await expectText(rowsOf(page, 'Changes'), 'Test broken');
  await expectVisible(page.getByText('cannot be set side by side'));
  await expectVisible(region(page, 'Result'));
  await expectAccessible(page, 'compare');
  for (const [name, title] of [
    ['Fixes', 'Test mended'],
    ['Added tests', 'Test added'],
    ['Removed tests', 'Test steady'],
  ]) {
    await tab(page, name).click();
    await expectText(region(page, 'Result'), title);
  }
  await goTo(page, 'Trends');
  await page.getByRole('row', { name: 'Live' }).getByRole('link', { name: 'Compare' }).click();
  await eventually(() => page.getByRole('combobox', { name: 'After' }).inputValue()).toContain('wards on Live');
});

test('a self-certification states its waivers, and a changed archive is found out', async () => {
  const { page } = workbench;
  await goTo(page, 'Certify');
  await expectVisible(page.getByText('The report will say: Does not conform'));
  await button(page, 'Waive: Cause of broken').click();
  await field(page, 'Reason').fill('Mended in the next release');
  await page.keyboard.press('Enter');
  await expectText(page.getByRole('table', { name: 'Open points' }), '1 waived: Mended in the next release');
  await field(page, 'Vendor').fill('Example Health');
  await field(page, 'Product').fill('Bedside');
  await field(page, 'Version').fill('4.2');
  await button(page, 'Create and sign').click();
  const report = await downloadOf(page, () => button(page, 'Save the report').click());
  expect(report.text).toMatch(/Example Health[^]*Mended in the next release/);
  await expectAccessible(page, 'certify');

  const archive = await downloadOf(page, () => button(page, 'Save the evidence').click());
  await drop(page, archive.path);
  await button(page, 'Verify').click();
  await expectText(page.getByRole('dialog'), /intact[^]*this installation’s key/);

  const files = unzipSync(readFileSync(archive.path));
  const forged = join(scratchFolder(), 'forged.zip');
  const reportName = Object.keys(files).find((name) => name.endsWith('.html'));
  writeFileSync(
    forged,
    zipSync({ ...files, [reportName]: strToU8(report.text.replaceAll('Does not conform', 'Conforms') + ' ') }),
  );
  await field(page, 'Archive').fill(forged);
  await button(page, 'Verify').click();
  await expectText(page.getByRole('dialog'), 'not as it was signed');
  await expectAccessible(page, 'verify');
  await page.keyboard.press('Escape');
});

test('markup from a server stays text on every screen that shows it', async () => {
  const { page } = workbench;
  for (const place of [
    `runs?id=${RUNS.hostile}`,
    'runs',
    `trends?run=${RUNS.hostile}`,
    `certify?run=${RUNS.hostile}`,
    `compare?before=${RUNS.elsewhere}&after=${RUNS.hostile}`,
  ]) {
    await open(`#/${place}`);
    await expectVisible(page.getByRole('main').getByText(MARKUP));
    if (place.startsWith('runs?')) await expectText(field(page, 'Request body'), MARKUP);
    expect(await page.locator('main :is(img, script, a[href^="javascript"])').count()).toBe(0);
  }
  expect(await page.evaluate(() => window.injected)).toBeUndefined();
});

test('a run of 20,000 results keeps only the rows in sight, and filters all of them', async () => {
  const { page } = workbench;
  await open(`#/runs?id=${RUNS.large}`);
  await eventually(() => page.getByRole('treeitem').count()).toBe(3);
  await tab(page, 'All results 20,000').click();
  await page.getByRole('listbox', { name: 'Results' }).press('End');
  await expectText(region(page, 'Result'), 'number 19999');
  await expectText(page.getByRole('option', { selected: true }), 'number 19999');
  expect(await rowsOf(page, 'Results').count()).toBeLessThan(40);

  await button(page, /^Fail/).click();
  await expectVisible(tab(page, 'All results 2,858'));
  await choose(page, 'Level', 'SHOULD');
  await expectVisible(tab(page, 'All results 572'));
  await choose(page, 'Kind', 'Rule');
  await expectVisible(tab(page, 'All results 286'));
  await choose(page, 'Profile', 'profile-0');
  await expectVisible(tab(page, 'All results 72'));
  await page.getByRole('searchbox').fill('no such words');
  await button(page, 'Clear the filters').click();
  await expectVisible(tab(page, 'All results 20,000'));
});

test('a run is opened, read, labelled and deleted by keyboard alone', async () => {
  const { page } = workbench;
  const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  async function tabTo(name, key = 'Tab') {
    for (let presses = 0; presses < 80 && (await focused()) !== name; presses += 1) await page.keyboard.press(key);
    expect(await focused()).toBe(name);
  }
  async function pickAction(name) {
    await page.keyboard.press('Enter');
    await page.getByRole('menu').waitFor();
    await tabTo(name, 'ArrowDown');
    await page.keyboard.press('Enter');
    await page.getByRole('dialog').waitFor();
  }
  await page.keyboard.press('Control+5');
  await expectVisible(page.getByRole('table', { name: 'Runs' }));
  await tabTo('Run 5');
  await page.keyboard.press('Enter');
  await expectVisible(page.getByRole('tree'));
  await tabTo('Things to fix');
  for (const key of ['ArrowDown', 'ArrowRight', 'ArrowDown']) await page.keyboard.press(key);
  await expectText(page.getByRole('treeitem', { selected: true }), 'Test mended');
  await expectText(region(page, 'Result'), 'Test mended');
  await expectVisible(field(page, 'Request body'));
  await tabTo('Run 4: Fail');

  await tabTo('More actions', 'Shift+Tab');
  await pickAction('Label…');
  await eventually(() => page.evaluate(() => document.activeElement.value)).toBe('build 2');
  await page.keyboard.press('Control+a');
  await page.keyboard.type('nightly\n');
  await expectText(page.getByRole('heading', { level: 1 }), 'Run 5 · nightly');
  await tabTo('More actions');
  await pickAction('Delete for good…');
  await tabTo('Delete for good');
  await page.keyboard.press('Enter');
  await expectText(page.getByRole('table', { name: 'Runs' }), 'Run 6');
  await eventually(() => page.getByRole('link', { name: 'Run 5' }).count()).toBe(0);
});

test('settings and the theme last beyond a reload', async () => {
  const { page } = workbench;
  await goTo(page, 'Settings');
  await field(page, 'Days to keep a run').fill('90');
  await page.getByRole('switch', { name: 'Work offline' }).check();
  await button(page, 'Save the settings').click();
  await expectVisible(page.getByText('Saved the settings'));
  await expectAccessible(page, 'settings');
  await page.getByText('Dark', { exact: true }).click();
  await page.reload();
  expect(await field(page, 'Days to keep a run').inputValue()).toBe('90');
  expect(await page.locator('html').getAttribute('data-mantine-color-scheme')).toBe('dark');
  await page.getByText('System', { exact: true }).click();
  await page.keyboard.press('Control+/');
  await expectText(page.getByRole('dialog'), 'Ctrl+Enter');
  await expectAccessible(page, 'shortcuts');
  await page.keyboard.press('Escape');
});

test('waiting, a missing run and a workbench that has gone each have their state', async () => {
  const { page, server } = workbench;
  const { promise: released, resolve: release } = Promise.withResolvers();
  await page.route('**/api/runs.get', (route) => released.then(() => route.continue()));
  await open('#/runs?id=999');
  await expectVisible(page.getByRole('status', { name: 'Loading' }));
  await expectAccessible(page, 'loading');
  release();
  await expectText(page.getByRole('main').getByRole('alert'), '999');
  await expectAccessible(page, 'error');

  await server.stop();
  await expectVisible(page.getByText('The workbench is not answering.'));
  await expectAccessible(page, 'engine-gone');
});
