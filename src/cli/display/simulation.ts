// The report of `simulate`: our figures, the baselines, where one is cheaper and what would beat it, and what noise did.

import type { MessageSimulation } from '../../simulate/messages.js';
import { type Advice, type Baseline, isCheaper, type Simulation } from '../../simulate/report.js';
import { showCount, showNumber, showPercent } from '../../text/numbers.js';
import { showColumns, showFacts } from './columns.js';
import { INFINITE_CAPACITY, showChoice, showMargin, showPackets, showProvedGap, showRestored } from './phrases.js';

const HEADERS = { counted: 'counted', uncounted: 'not counted', none: 'needs none' };
const NOISES = {
  change: 'damaged',
  slip: 'dropped, or with one added before them',
  burst: 'damaged in bursts',
  cells: 'with a flipped cell',
};

function showRatio(ours: number, theirs: number): string {
  return theirs > 0 ? (ours / theirs).toFixed(3) : '-';
}

function showRounded(value: number): string {
  return showNumber(Number(value.toPrecision(4)));
}

function showTime(seconds: number): string {
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  const minutes = Math.round(seconds / 60);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${showNumber(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}

function showData({ plainBytes, symbols, bare, blocks, choices }: Simulation): string {
  const data = `${showCount(plainBytes, 'byte')} as ${symbols}`;
  if (bare) return `${data}, in a bare message`;
  const others = Object.entries(choices)
    .filter(([way]) => way !== symbols)
    .map(showChoice);
  return `${data}, in ${showCount(blocks, 'block')}${others.length > 0 ? ` (${others.join(', ')})` : ''}`;
}

function showFigures(simulation: Simulation): string {
  const { channel, capacity, cost, wpm, seconds, shareOfCapacity, provedGap, packets, runningSum: sum } = simulation;
  const used = capacity && `${showPercent(shareOfCapacity ?? 0)} of ${showRounded(capacity)}`;
  const unproved = simulation.choices.shared ? 'none for this codebook' : 'no code was built';
  return showFacts([
    ['data', showData(simulation)],
    ['packets', packets && showPackets(packets)],
    ['total cost', `${showNumber(cost)} units on ${channel}`],
    ['time', seconds !== undefined && `${showTime(seconds)} at ${wpm} words a minute`],
    ['bits per unit', showRounded(simulation.bitsPerUnit)],
    ['capacity used', used || INFINITE_CAPACITY],
    ['header share', `${showPercent(simulation.headerShare)}${packets?.parityPackets ? ', parity included' : ''}`],
    ['proved gap', provedGap === null ? unproved : showProvedGap(provedGap)],
    ['running sum', sum && `from ${sum.least} to ${sum.most}, with variance ${showRounded(sum.variance)}`],
  ]);
}

function showBaselines({ plainBytes, cost, seconds, payloadCost, bare, baselines }: Simulation): string {
  const timeCells = (time: number | undefined): string[] => (time === undefined ? [] : [showTime(time)]);
  const rows = baselines.map((baseline) => [
    baseline.description,
    showNumber(baseline.cost),
    ...timeCells(baseline.seconds),
    showRatio(baseline.cost, plainBytes),
    HEADERS[baseline.header],
    showRatio(cost, baseline.cost),
    baseline.header === 'counted' ? '' : showRatio(payloadCost, baseline.cost),
  ]);
  const time = seconds === undefined ? [] : ['time'];
  const headings = ['code', 'cost', ...time, 'a byte', 'its header', 'ours / it', 'payload / it'];
  const header = HEADERS[bare ? 'none' : 'counted'];
  const ours = ['lopsided', showNumber(cost), ...timeCells(seconds), showRatio(cost, plainBytes), header];
  return showColumns([headings, ours, ...rows], `lr${'r'.repeat(time.length)}rlrr`);
}

function showLoss({ description, cost: theirs, header, note }: Baseline, simulation: Simulation): string {
  const { cost, payloadCost, packets } = simulation;
  const hasLessParity = header !== 'counted' && Boolean(packets?.parityPackets);
  const isForHeaders = header !== 'counted' && theirs >= payloadCost;
  const caveats = [
    note && 'for what it sends',
    header === 'uncounted' && 'with its table not counted',
    hasLessParity && 'with no parity',
    isForHeaders && `and only because of our headers${hasLessParity ? ' and parity' : ''}`,
  ];
  const saving = showPercent(1 - theirs / cost, 1);
  return `Cheaper here: ${[description, `by ${saving}`, ...caveats].filter(Boolean).join(', ')}.\n`;
}

/** Each alternative that is the first to beat some baseline, and then the baselines that none beat. */
function showAdvice({ plainBytes, cost, alternatives, unbeaten }: Advice, simulation: Simulation): string[] {
  const named = (names: readonly string[]): string =>
    simulation.baselines.flatMap(({ name, description }) => (names.includes(name) ? description : [])).join('; ');
  const scope = plainBytes < simulation.plainBytes ? ` on the first ${showCount(plainBytes, 'byte')}` : '';
  const priced = (units: number): string =>
    `${showNumber(units)} units${scope}, ${showPercent(1 - units / cost, 1)} less`;
  const wins = alternatives.flatMap(({ description, cost: units, beats }, index) => {
    const isFirst = (name: Baseline['name']): boolean =>
      alternatives.findIndex((each) => each.beats.includes(name)) === index;
    return beats.some(isFirst) ? `With ${description}: ${priced(units)}, which beats ${named(beats)}.\n` : [];
  });
  const [cheapest] = alternatives.toSorted((left, right) => left.cost - right.cost);
  if (unbeaten.length === 0 || !cheapest) return wins;
  const isWorthNaming = cheapest.cost < cost && cheapest.beats.length === 0;
  const nearest = isWorthNaming ? ` The cheapest is ${cheapest.description}: ${priced(cheapest.cost)}.` : '';
  return [...wins, `No option that was tried beats ${named(unbeaten)}.${nearest}\n`];
}

function showNote({ name, description, note, unsentCharacters = 0, publishedRate, mismatch }: Baseline): string {
  if (note && unsentCharacters === 0) return `${description} ${note}\n`;
  if (note) return `${description} leaves out ${showCount(unsentCharacters, 'character')}. It ${note}\n`;
  if (!publishedRate || name.startsWith('huffman-')) return '';
  const [title] = description.split(',');
  const difference = mismatch ? ` It ${mismatch}.` : '';
  return `${title} was not run: it is priced at its published rate, with no framing.${difference}\n`;
}

function showRemarks(simulation: Simulation): string {
  const { baselines, cost, plainBytes, headerShare, packets, advice } = simulation;
  if (plainBytes === 0) return '';
  const losses = baselines.filter((each) => isCheaper(each, cost)).map((each) => showLoss(each, simulation));
  const needsCodebook = advice?.unbeaten.length && headerShare > 0.5 && !packets;
  return [
    ...losses,
    ...(advice ? showAdvice(advice, simulation) : []),
    needsCodebook ? 'Most of our cost is headers. A codebook of your own ("build -o") with --bare sends none.\n' : '',
    ...baselines.map(showNote),
  ].join('');
}

function showNoise(noise: (Simulation | MessageSimulation)['noise']): string {
  const { kind, errorRate, seed, letters, damagedLetters } = noise;
  const damage = `${showNumber(damagedLetters)} of ${showCount(letters, 'letter')} ${NOISES[kind]}`;
  const rate = kind === 'cells' ? `${errorRate} a cell` : errorRate;
  return errorRate > 0 ? `${damage}, at error rate ${rate} with seed ${seed}` : 'none';
}

function showCover({ letterRate = 0, coveringSurvive }: Simulation['noise']): string {
  const cover = coveringSurvive ? `--survive ${coveringSurvive.toExponential()} covers it` : 'no --survive covers it';
  return `${letterRate.toExponential()} of the letters are hit; ${cover}`;
}

function showDelivery({ noise, bare, packets, plainBytes, baselines }: Simulation): string {
  const { errorRate, jitter, seed, bytesDelivered, bytesLost, wrongBytes, repair } = noise;
  const showPart = (blocks: number, bytes: number): string => `${showNumber(blocks)} (${showCount(bytes, 'byte')})`;
  // With no data, nothing tells a stream that arrived from one that was never found.
  const unrepaired = plainBytes > 0 && (bytesLost > 0 ? 'none: no packet could be read' : 'none was needed');
  const rival = baselines.find((baseline) => baseline.bytesDelivered !== undefined)?.bytesDelivered;
  const excuse = bare && wrongBytes > 0 ? ': a bare message has no checksum, so errors pass unnoticed' : '';
  return showFacts([
    ['noise', jitter === undefined ? showNoise(noise) : `a jitter of ${jitter} cell in the flux, with seed ${seed}`],
    ['letter rate', noise.letterRate !== undefined && showCover(noise)],
    ['repair', packets && errorRate + (jitter ?? 0) > 0 && (repair ? showRestored(repair) : unrepaired)],
    ['margin', repair && (repair.margin < 0 ? 'none: ' : '') + showMargin(repair)],
    ['blocks delivered', !bare && showPart(noise.blocksDelivered, bytesDelivered)],
    ['blocks lost', !bare && showPart(noise.blocksLost, bytesLost)],
    ['bytes delivered', bare && showNumber(bytesDelivered)],
    ['bytes lost', bare && showNumber(bytesLost)],
    ['wrong bytes', showNumber(wrongBytes) + excuse],
    ['standard code', rival !== undefined && `${showCount(rival, 'byte')} delivered, in sectors with no parity`],
  ]);
}

export function showSimulation(simulation: Simulation): string {
  const parts = [showFigures, showBaselines, showRemarks, showDelivery].map((show) => show(simulation));
  return parts.filter(Boolean).join('\n');
}

export function showMessageSimulation(simulation: MessageSimulation): string {
  const { channel, repair, wpm, messages, plainBytes, cost, seconds, morse, noise } = simulation;
  const others = messages - (morse?.messages ?? 0);
  const morseTime = morse?.seconds === undefined ? '' : `, ${showTime(morse.seconds)}`;
  const scope = others > 0 ? `, without the ${showCount(others, 'message')} that it cannot send` : '';
  const figures = showFacts([
    ['data', `${showCount(plainBytes, 'byte')} in ${showCount(messages, 'message')}, at repair ${repair}`],
    ['total cost', `${showNumber(cost)} units on ${channel}`],
    ['time', seconds !== undefined && `${showTime(seconds)} at ${wpm} words a minute`],
    ['Morse', morse && `${showNumber(morse.cost)} units${morseTime}, with no check and no case${scope}`],
    ['ours / Morse', morse && showRatio(morse.ours.cost, morse.cost)],
  ]);
  const fates = (['intact', 'mended', 'refused', 'wrong'] as const).map(
    (fate) => [fate, showNumber(noise[fate])] as const,
  );
  return [figures, showFacts([['noise', showNoise(noise)], ...fates])].join('\n');
}
