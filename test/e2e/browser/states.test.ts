import { test } from 'vitest';
import { useWorkbench } from '../support/browser.ts';
import { expectText, expectVisible, keepBothThemes } from '../support/page.ts';

const workbench = useWorkbench();
const error = { problem: 'The history could not be read.', remedy: 'Free some space on the disk.' };

test.each([
  ['home', 'home'],
  ['guides', 'guides'],
  ['guide', 'guides?id=lmdi'],
  ['suites', 'suites'],
  ['suite', 'suites?id=lmdi'],
  ['endpoints', 'endpoints'],
  ['endpoint', 'endpoints?id=1'],
  ['runs', 'runs'],
  ['trends', 'trends'],
  ['compare', 'compare'],
  ['certify', 'certify'],
  ['settings', 'settings'],
])('the %s screen shows that it is waiting, and then why it failed', async (name, place) => {
  const { page } = workbench;
  const { promise: released, resolve: release } = Promise.withResolvers();
  // The newest route is the one that answers.
  await page.route('**/api/*.*', (route) => released.then(() => route.fulfill({ json: { error } })));
  await page.evaluate((hash) => history.replaceState(null, '', hash), `#/${place}`);
  await page.reload();
  await expectVisible(page.getByRole('status', { name: 'Loading' }));
  await keepBothThemes(page, `loading-${name}`);
  release();
  await expectText(page.getByRole('main').getByRole('alert'), error.remedy);
  await keepBothThemes(page, `error-${name}`);
});
