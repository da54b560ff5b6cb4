// What all the playground's tabs have in common, in Chromium.
import { expect, test } from 'vitest';
import { settled } from './chromium.js';
import { open, set, turnTo } from './playground.js';

const shownOn = (page) => page.locator('[role=tabpanel]:visible').getAttribute('id');

test('each tab has an address, which Back, Forward and a reload follow', async () => {
  const page = await open('receive');
  expect(await shownOn(page)).toBe('receive-panel');
  await turnTo(page, 'Build');
  expect(page.url()).toMatch(/#build$/);
  await page.goBack();
  await expect.poll(() => shownOn(page)).toBe('receive-panel');
  await page.goForward();
  await page.reload();
  expect([await shownOn(page), await page.title()]).toEqual(['build-panel', 'Build a code · lopsided playground']);
});

test('in a light theme and a dark one, all text and each signal stands out from what is behind it', async () => {
  const page = await open();
  /** Runs in the page. The contrast is that of WCAG. */
  const survey = () => {
    const luminanceOf = (colour) => {
      const parts = colour.match(/[\d.]+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
      return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2];
    };
    const behind = (element) => {
      const { backgroundColor } = getComputedStyle(element);
      return backgroundColor.startsWith('rgba') ? behind(element.parentElement) : luminanceOf(backgroundColor);
    };
    const isFaint = (element) => {
      const { color, fill, stroke } = getComputedStyle(element);
      const pair = [luminanceOf({ text: fill, path: stroke }[element.localName] ?? color), behind(element)];
      return (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05) < (element.localName === 'path' ? 3 : 4.5);
    };
    const shown = [...document.querySelectorAll('body *:not(option, path), path[stroke-width="1.6"]')].filter(
      (element) => element.checkVisibility() && (element.localName === 'path' || element.firstChild?.data?.trim()),
    );
    return { isDark: behind(document.body) < 0.1, faint: shown.filter(isFaint).map(({ outerHTML }) => outerHTML) };
  };
  for (const tab of ['Send', 'Receive', 'Build']) {
    await turnTo(page, tab);
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      expect(await page.evaluate(survey)).toEqual({ isDark: colorScheme === 'dark', faint: [] });
    }
  }
});

test('the keyboard reaches every control, each with a name and a visible focus', async () => {
  const page = await open();
  for (const panel of ['send-panel', 'receive-panel', 'build-panel']) {
    await expect.poll(() => shownOn(page)).toBe(panel);
    await settled(page);
    const controls = await page.locator(`#${panel} :is(button, input, select, textarea):enabled:visible`).count();
    const reached = [];
    for (let presses = 0, isAtEnd = false; presses < 60 && !isAtEnd; presses++) {
      await page.keyboard.press('Tab');
      const focus = await page.evaluate(() => {
        const element = document.activeElement;
        return {
          isControl: element.matches('button, input, select, textarea'),
          isAtEnd: element.matches('summary'),
          name: element.labels?.[0]?.textContent ?? (element.matches('button') && element.textContent),
          outline: getComputedStyle(element).outline,
        };
      });
      expect(focus.outline).toMatch(/solid 3px/);
      if (focus.isControl) reached.push(focus.name);
      ({ isAtEnd } = focus);
    }
    expect(reached).toEqual(Array(controls).fill(expect.stringMatching(/\w/)));
    await page.locator('[role=tab][tabindex="0"]').press('ArrowRight');
  }
});

test("at a phone's width nothing sticks out, and no flag of a command is split between lines", async () => {
  const page = await open('send', { width: 320 });
  const overflow = () =>
    page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
  const flags = await page
    .locator('#send-command .flag')
    .evaluateAll((all) => all.map((flag) => [flag.textContent, flag.getClientRects().length]));
  expect(flags).toEqual(['-c', '--codebook', '--repair', '-o'].map((flag) => [flag, 1]));
  await set(page, { message: 'x'.repeat(900), channel: 'own', own: 'y'.repeat(200) });
  expect(await overflow()).toBe(0);
  await set(page, { channel: 'morse' });
  expect(await overflow()).toBe(0);
  await turnTo(page, 'Receive');
  await set(page, { heard: 'x'.repeat(900) });
  expect(await overflow()).toBe(0);
  await turnTo(page, 'Build');
  const rows = Array.from({ length: 200 }, (_, rank) => `w${rank},1`);
  await set(page, { weights: `${'long'.repeat(30)},123456789\n${rows.join('\n')}` });
  expect(await overflow()).toBe(0);
  await page.setViewportSize({ width: 700, height: 800 });
  await expect.poll(() => page.locator('#our-tree svg').getAttribute('width').then(Number)).toBeGreaterThan(600);
});
