// The page's entry: three tabs, each with an address of its own. A tab starts when it is first shown.
import { BUILT_IN_NAMES } from '../../../src/codebook/built-in.js';
import { startBuild } from './build.js';
import { startReceive } from './receive.js';
import { startSend } from './send.js';
import { capitalised, find } from './view.js';

const ARROW_STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

const parts = Object.entries({ send: startSend, receive: startReceive, build: startBuild }).map(([name, start]) => ({
  tab: find<HTMLAnchorElement>(`#${name}-tab`),
  panel: find(`#${name}-panel`),
  start,
  hasStarted: false,
}));

function showAddressedTab(): void {
  const chosen = parts.find(({ tab }) => tab.hash === location.hash) ?? parts[0];
  for (const part of parts) {
    part.panel.hidden = part !== chosen;
    part.tab.ariaSelected = String(part === chosen);
    part.tab.tabIndex = part === chosen ? 0 : -1;
  }
  document.title = `${chosen.tab.textContent} · lopsided playground`;
  if (!chosen.hasStarted) chosen.start();
  chosen.hasStarted = true;
}

for (const [index, { tab }] of parts.entries()) {
  tab.onkeydown = ({ key, altKey, metaKey }): void => {
    // With these, an arrow is the browser's Back or Forward.
    if (!ARROW_STEPS[key] || altKey || metaKey) return;
    const next = parts[(index + ARROW_STEPS[key] + parts.length) % parts.length].tab;
    next.click();
    next.focus();
  };
}
for (const menu of document.querySelectorAll('select.languages')) {
  menu.append(...BUILT_IN_NAMES.map((name) => new Option(capitalised(name), name)));
}
addEventListener('hashchange', showAddressedTab);
showAddressedTab();
