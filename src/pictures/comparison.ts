// The picture of a simulation: its panels one below the other, each under a heading.
import type { Simulation } from '../simulate/report.js';
import type { RunningSum } from '../simulate/running-sum.js';
import type { Signal } from '../simulate/signal.js';
import type { Sweep } from '../simulate/sweep.js';
import { showCount } from '../text/numbers.js';
import { shorten } from '../text/width.js';
import { costsPanel, runningSumPanel, sweepPanel } from './charts.js';
import { signalsPanel } from './signals.js';
import { card, MARGIN, RIGHT_ALIGNED, shifted, text, WIDTH } from './svg.js';

const HEADING = { 'font-weight': 'bold', 'font-size': 13 };

/** What is drawn beside the costs. An absent part has no panel. */
interface Parts {
  readonly signals: readonly Signal[];
  readonly runningSum?: RunningSum | undefined;
  readonly sweep?: Sweep | undefined;
}

export function drawComparison(simulation: Simulation, { signals, runningSum, sweep }: Parts): string {
  const { channel, plainBytes, symbols, choices } = simulation;
  const panels = [
    signals.length > 0 ? signalsPanel(signals) : undefined,
    runningSum?.cells ? runningSumPanel(runningSum) : undefined,
    costsPanel(simulation),
    sweep && sweepPanel(sweep),
  ].filter((panel) => panel !== undefined);
  let top = 90;
  let body = '';
  for (const { title, remark, height, body: drawing } of panels) {
    body += text(MARGIN, top, title, HEADING);
    if (remark) body += text(WIDTH - MARGIN, top, remark, RIGHT_ALIGNED);
    body += shifted(top + 8, drawing);
    top += height + 36;
  }
  const title = `${showCount(plainBytes, 'byte')} on the channel ${shorten(channel, 40)}`;
  const subtitle = `Coded as ${Object.keys(choices).join(' and ') || symbols}, sent, and decoded again.`;
  return card(top - 14, title, subtitle, body);
}
