import { join } from 'node:path';
import axe from 'axe-core';
import { expect } from 'vitest';

/** Only ends a hang: a busy machine must not fail a test. */
export const PATIENCE_MS = 60_000;

export const button = (scope, name) => scope.getByRole('button', { name, exact: typeof name === 'string' });
export const field = (scope, name) => scope.getByRole('textbox', { name, exact: true });
export const region = (scope, name) => scope.getByRole('region', { name, exact: true });
export const tab = (scope, name) => scope.getByRole('tab', { name });
export const rowsOf = (scope, name) => scope.getByRole('listbox', { name, exact: true }).getByRole('option');
export const verdict = (page) => page.getByRole('status', { name: 'Verdict' });
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });

export async function expectVisible(locator) {
  await locator.first().waitFor();
}

export async function expectText(locator, text) {
  const check = eventually(() => locator.first().innerText());
  await (typeof text === 'string' ? check.toContain(text) : check.toMatch(text));
}

export async function goTo(page, screen) {
  await page.getByRole('navigation').getByRole('link', { name: screen, exact: true }).click();
  await page.getByRole('heading', { level: 1, name: screen, exact: true }).waitFor();
}

export async function choose(page, label, option, scope = page) {
  await scope.getByRole('combobox', { name: label, exact: true }).click();
  await page.locator('[data-combobox-option]:visible').filter({ hasText: option }).first().click();
}

export async function pickFromMenu(page, menu, item) {
  await button(page, menu).click();
  await page.getByRole('menuitem', { name: item }).click();
}

export async function typeInEditor(page, label, text) {
  await field(page, label).click();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
}

/** With FHIR_WORKBENCH_SCREENSHOTS set to a folder, keeps a picture there for people to look at. */
export async function keepScreenshot(page, name) {
  const folder = process.env.FHIR_WORKBENCH_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), animations: 'disabled' });
}

async function showTheme(page, colorScheme) {
  await page.emulateMedia({ colorScheme });
  await page.locator(`html[data-mantine-color-scheme=${colorScheme}]`).waitFor();
}

export async function keepBothThemes(page, name) {
  for (const colorScheme of ['dark', 'light']) {
    await showTheme(page, colorScheme);
    await keepScreenshot(page, `${name}-${colorScheme}`);
  }
}

export function keepFailure(page, task) {
  return keepScreenshot(page, `failed-${task.name.replace(/\W+/g, '-').slice(0, 30)}`).catch(() => undefined);
}

/** No serious finding by axe, in either theme. */
export async function expectAccessible(page, name) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light']) {
    await showTheme(page, colorScheme);
    const violations = await page.evaluate(async (isSecondLook) => {
      const ending = document.getAnimations().filter((each) => each.effect.getTiming().iterations !== Infinity);
      await Promise.allSettled(ending.map((each) => each.finished));
      // Only colours differ between the themes.
      const options = {
        resultTypes: ['violations'],
        ...(isSecondLook && { runOnly: ['color-contrast', 'link-in-text-block'] }),
      };
      return (await window.axe.run(options)).violations;
    }, colorScheme === 'light');
    await keepScreenshot(page, `${name}-${colorScheme}`);
    const serious = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`);
    expect.soft(serious, `${name}, ${colorScheme}`).toEqual([]);
  }
}

/** Drops real files or folders on the window, as the operating system would. */
export async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, x: 500, y: 400, data });
  }
  await session.detach();
}

/** Gathers uncaught errors and breaches of the content security policy. */
export function watchForFaults(page) {
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
  return faults;
}
