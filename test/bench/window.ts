// How smooth the window is, in headless Chromium with no GPU.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchChromium, startServing } from '../e2e/support/programs.ts';
import { recordLargeRun, seed } from '../e2e/support/seeded-history.ts';
import { median } from './timing.ts';

/** Runs in the page: the gaps between frames while the list scrolls by three rows a frame. */
async function scrollFrames(list) {
  const gaps = [];
  let last = await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < 300; frame += 1) {
    list.scrollTop += 156;
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  return gaps;
}

/** Runs in the page: from each click on a status filter to the frame after the list has changed. */
async function filterDelays(toggle) {
  const count = () => document.querySelector('[role=tab][aria-selected=true]').textContent;
  const delays = [];
  for (let click = 0; click < 20; click += 1) {
    const [before, start] = [count(), performance.now()];
    toggle.click();
    do await new Promise(requestAnimationFrame);
    while (count() === before);
    await new Promise((resolve) => setTimeout(resolve));
    delays.push(performance.now() - start);
  }
  return delays;
}

/** Runs in the page: the gaps between frames until the run has ended. */
async function runFrames(verdict) {
  const gaps = [];
  let last = await new Promise(requestAnimationFrame);
  while (verdict.textContent === 'Running') {
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  return gaps;
}

function row(name, times, targetMs) {
  const slow = times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.95)];
  const measured = `median ${median(times).toFixed(0)} ms, 95th percentile ${slow.toFixed(0)} ms`;
  return { name, measured, target: `95th percentile under ${targetMs} ms`, met: slow < targetMs };
}

export async function measure() {
  const home = mkdtempSync(join(tmpdir(), 'fhir-workbench-'));
  seed(home, (database) => recordLargeRun(database, 20_000));
  const server = await startServing(home, 'serve');
  const { browser, page } = await launchChromium();
  try {
    await page.goto(server.url);
    await page.getByRole('link', { name: 'Run 1' }).click();
    await page.getByRole('tab', { name: 'All results 20,000' }).click();
    const scrolling = await page.getByRole('listbox', { name: 'Results' }).evaluate(scrollFrames);
    const filtering = await page.getByRole('button', { name: /^Fail/ }).evaluate(filterDelays);

    await page.getByRole('button', { name: 'New run' }).click();
    await page.getByRole('combobox', { name: 'Suite' }).click();
    await page.getByRole('option', { name: 'lombardia' }).click();
    await page.getByRole('button', { name: /^Run [\d,]+ tests/ }).click();
    const running = await page
      .getByRole('status', { name: 'Verdict' })
      .filter({ hasText: 'Running' })
      .evaluate(runFrames);
    return [
      row('Time between frames, scrolling 20,000 results', scrolling, 50),
      row('Filtering 20,000 results by status', filtering, 200),
      row('Time between frames during a run of the Lombardia suite', running, 100),
    ];
  } finally {
    await browser.close();
    await server.stop();
    rmSync(home, { recursive: true, force: true });
  }
}
