// The picture of a simulation: its panels one below the other, each under a heading.
import type { Simulation } from '../simulate/report.js';
import type { RunningSum } from '../simulate/running-sum.js';
import type { Signal } from '../simulate/signal.js';
import type { Sweep } from '../simulate/sweep.js';
import { showCount } from '../text/numbers.js';
import { shorten } from '../text/width.js';
import { costsPanel, runningSumPanel, sweepPanel } from './charts.js';
import { signalsPanel } from './signals.js';
import { card, MARGIN, type Panel, RIGHT_ALIGNED, shifted, text, WIDTH } from './svg.js';

const HEADING = { 'font-weight': 'bold', 'font-size': 13 };

/** What is drawn beside the costs. An absent part has no panel. */
interface Parts {
  readonly signals: readonly Signal[];
  readonly runningSum?: RunningSum | undefined;
  readonly sweep?: Sweep | undefined;
}

function stack(title: string, subtitle: string, panels: readonly Panel[]): string {
  let top = 90;
  let body = '';
  for (const { title: heading, remark, height, body: drawing } of panels) {
    body += text(MARGIN, top, heading, HEADING);
    if (remark) body += text(WIDTH - MARGIN, top, remark, RIGHT_ALIGNED);
    body += shifted(top + 8, drawing);
    top += height + 36;
  }
  return card(top - 14, title, subtitle, body);
}

export function drawComparison(simulation: Simulation, { signals, runningSum, sweep }: Parts): string {
  const { channel, plainBytes, symbols, choices } = simulation;
  const panels = [
    signals.length > 0 ? signalsPanel(signals) : undefined,
    runningSum?.cells ? runningSumPanel(runningSum) : undefined,
    costsPanel(simulation),
    sweep && sweepPanel(sweep, plainBytes),
  ].filter((panel) => panel !== undefined);
  const title = `${showCount(plainBytes, 'byte')} on the channel ${shorten(channel, 40)}`;
  return stack(title, `Coded as ${Object.keys(choices).join(' and ') || symbols}, sent, and decoded again.`, panels);
}

export function drawSweep(sweep: Sweep): string {
  const title = `${showCount(sweep.sent, sweep.unit)} on the channel ${shorten(sweep.channel, 40)}`;
  return stack(title, 'Sent through noise of each strength, and decoded again.', [sweepPanel(sweep)]);
}
