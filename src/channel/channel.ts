// What a channel is, the built-in ones, and `getChannel`, which turns every form of description into one.
import { LopsidedError, resultOrError, showValue } from '../errors.js';
import { crc32, showChecksum } from '../platform/bytes.js';
import { closestName } from '../text/suggest.js';
import { BASES } from './bases.js';
import { capacityOf } from './capacity.js';
import { coreOf } from './chances.js';
import { checkCosts, checkPairCosts, type PairCosts, refuseChannel } from './costs.js';
import { avoiding, checkForbidden, stringsMeantBy, warnOfReverseSites } from './forbidden.js';
import {
  type Automaton,
  attachGraph,
  type ChannelGraph,
  explore,
  hasState,
  MAX_STATES,
  NO_CAPACITY,
  prune,
} from './graph.js';
import { NAMED } from './named.js';
import * as rules from './rules.js';
import { checkSpellings, defaultSpelling } from './spelling.js';

/**
 * Letters, each with a cost and a spelling. It is plain data: `getChannel` turns a copy back into the same channel.
 *
 * @example
 * const { costs, spellings }: Channel = getChannel('telegraph'); // [1, 2] and ['.', '-']
 */
export interface Channel {
  /**
   * A built-in channel's name; else the costs, as in `1,2,5`; or, with state, `graph:` and a fingerprint of the graph.
   * Streams identify their channel by it.
   */
  readonly name: string;
  /** If a letter's cost depends on the state, the least that it can be. */
  readonly costs: readonly number[];
  /** Each letter as the `text` format writes it. */
  readonly spellings: readonly string[];
  /** Bits per unit of cost. */
  readonly capacity: number;
  /** The description of a channel with state that is not built in. */
  readonly rule?: Rule;
}

/** Another channel, on which these strings never occur. */
interface Forbidding {
  readonly channel: ChannelDescription;
  readonly forbid: readonly string[];
}

type Rule = PairCosts | rules.StateTable | Forbidding;

/**
 * A name or list as the command takes it, a list of costs, costs by spelling, both as lists, or a rule with state.
 *
 * @example
 * const descriptions: ChannelDescription[] = ['morse', [1, 2, 5], { f: 1, j: 2 }, { channel: 'dna', forbid: ['GAATTC'] }];
 */
export type ChannelDescription =
  | string
  | readonly number[]
  | Readonly<Record<string, number>>
  | ReadonlyMap<string, number>
  | { readonly costs: readonly number[]; readonly spellings?: readonly string[] }
  | Rule;

const MAX_LETTERS = 256;
/** A longer description is no misspelt name, and gets no suggestion. */
const LONGEST_TYPO = 200;
/** In a fingerprint, an edge is its next state in 4 bytes, and its cost in 8. */
const EDGE_BYTES = 12;
/** The longest run and its closing one must fit the kernels' 56-bit window. */
export const MAX_RUN = 55;

/** The named channels that have no state. */
export const CHANNEL_NAMES: readonly string[] = Object.keys(NAMED);
/** Those, and the run-length limits in common use. */
export const COMMON_CHANNELS: readonly string[] = [
  ...CHANNEL_NAMES,
  ...['0,2', '1,3', '1,7', '2,7', '2,10'].map((limits) => `rll:${limits}`),
];
/** The built-in channels with state that are in common use. */
export const COMMON_STATE_CHANNELS: readonly string[] = ['rll:2,10,10', 'rll:0,4,3', 'dna:3', 'dna:3,5'];

const RUN_LIMITS = /^rll:\s*(\d+)\s*,\s*(\d+)(?:\s*,\s*(\d{1,9}))?$/;
const STRAND_LIMITS = /^dna:\s*(\d{1,9})(?:\s*,\s*(\d{1,9}))?$/;
const NUMBER = /^[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|Infinity|NaN)$/i;

// Other modules cache by the channel's object, so equal descriptions should give the same object. Built-in channels
// with no state are few and small, so all are kept. Of the others, only the most recently used are kept.
const RECENT_CHANNELS = 32;
const plainBuiltIn = new Map<string, Channel>();
const recent = new Map<string, Channel>();
const checked = new WeakSet<object>();

function remember(key: string, create: () => Channel): Channel {
  const channel = recent.get(key) ?? create();
  recent.delete(key);
  recent.set(key, channel);
  if (recent.size > RECENT_CHANNELS) recent.delete(recent.keys().next().value as string);
  return channel;
}

function checkLetters(spellings: readonly string[]): void {
  const { length } = spellings;
  if (length > MAX_LETTERS) refuseChannel(`a channel has at most ${MAX_LETTERS} letters, got ${length}`);
  checkSpellings(spellings);
}

function seal(fields: Channel): Channel {
  const costs = Object.freeze([...fields.costs]);
  const spellings = Object.freeze([...fields.spellings]);
  const channel = Object.freeze({ ...fields, costs, spellings });
  checked.add(channel);
  return channel;
}

function builtInChannel(name: string, costs: readonly number[], spellings: readonly string[]): Channel {
  const channel = plainBuiltIn.get(name) ?? seal({ name, costs, spellings, capacity: capacityOf(costs) });
  plainBuiltIn.set(name, channel);
  return channel;
}

function customChannel(givenCosts: readonly number[], givenSpellings?: readonly string[]): Channel {
  const costs = checkCosts(givenCosts, givenSpellings);
  const spellings = givenSpellings ?? costs.map((_, letter) => defaultSpelling(letter));
  if (!Array.isArray(spellings) || spellings.length !== costs.length) refuseChannel('give one spelling for each cost');
  checkLetters(spellings);
  const name = costs.join(',');
  const key = `${name}\n${spellings.join('\n')}`;
  return remember(key, () => seal({ name, costs, spellings, capacity: capacityOf(costs) }));
}

/** The CRC of the edges, then that of the same bytes backward (docs/format.md, "Graphs"). */
function fingerprintOf({ letterCount, next, costs }: ChannelGraph): string {
  const bytes = new Uint8Array(EDGE_BYTES * next.length + 1).fill(letterCount - 1, -1);
  const view = new DataView(bytes.buffer);
  for (let edge = 0; edge < next.length; edge++) {
    view.setInt32(EDGE_BYTES * edge, next[edge], true);
    view.setFloat64(EDGE_BYTES * edge + 4, costs[edge], true);
  }
  return showChecksum(crc32(bytes)) + showChecksum(crc32(bytes.reverse()));
}

/** Each letter's least cost in any state. A letter that is never allowed keeps its `usualCosts`. */
function leastCosts({ letterCount, next, costs }: ChannelGraph, usualCosts: readonly number[] = []): number[] {
  const least: number[] = [];
  for (const [edge, cost] of costs.entries()) {
    const letter = edge % letterCount;
    if (next[edge] >= 0) least[letter] = Math.min(least[letter] ?? cost, cost);
  }
  return Array.from({ length: letterCount }, (_, letter) => least[letter] ?? usualCosts[letter] ?? 0);
}

/** `source` is a built-in channel's name, or else the rule. */
function channelWithState<State>(
  source: string | Rule,
  spellings: readonly string[],
  automaton: () => Automaton<State>,
  usualCosts: readonly number[] = [],
): Channel {
  checkLetters(spellings);
  return remember(JSON.stringify(source), () => {
    const whole = explore(automaton(), spellings.length);
    const costs = leastCosts(whole, usualCosts);
    const graph = prune(whole);
    const { capacity } = coreOf(graph);
    const isNamed = typeof source === 'string';
    const name = isNamed ? source : `graph:${fingerprintOf(graph)}`;
    const channel = seal({ name, costs, spellings, capacity, ...(!isNamed && { rule: source }) });
    attachGraph(channel, graph);
    return channel;
  });
}

function runLimited([shortest, longest]: readonly number[]): Channel {
  const name = `rll:${shortest},${longest}`;
  if (shortest >= longest) refuseChannel(`${name} needs D < K: it has fewer than two run lengths`);
  if (longest > MAX_RUN) refuseChannel(`${name} needs K <= ${MAX_RUN}`);
  const spellings = Array.from({ length: longest - shortest + 1 }, (_, extra) => `${'0'.repeat(shortest + extra)}1`);
  const costs = spellings.map((spelling) => spelling.length);
  return builtInChannel(name, costs, spellings);
}

function parseCost(text: string, letter: string): number {
  if (text.trim() === '') refuseChannel(`the cost of ${letter} is missing`);
  if (NUMBER.test(text.trim())) return Number(text);
  return refuseChannel(`the cost ${JSON.stringify(text)} of ${letter} is not a number`);
}

/** Line codes that people name in place of a channel, each with the channel that has its limits. */
const LINE_CODES: Readonly<Record<string, string>> = { mfm: 'rll:1,3', gcr: 'rll:0,2', efm: 'rll:2,10,10' };

/** Says what is wrong with text that has no form of a channel. */
function refuseUnknown(text: string): never {
  if (text.trim() === '') refuseChannel('the channel is empty; give a name, or costs such as 1,2,5');
  if (hasState({ name: text })) refuseChannel(`${text} only names a graph; give the description that it was made from`);
  if (text === 'english') refuseChannel('english is a codebook, not a channel; give it as the codebook');
  const word = text.toLowerCase().trim();
  if (Object.hasOwn(LINE_CODES, word)) {
    const code = word.toUpperCase();
    const likeness = `It has ${code}'s run limits, but is not its code: no ${code} decoder reads what lopsided writes`;
    refuseChannel(`${code} is a code, not a channel; did you mean "${LINE_CODES[word]}"? ${likeness}`);
  }
  const items = text.split(',').map((item) => /^(.+):([^:]+)$/.exec(item));
  if (items.length > 1 && items.every((item) => item && NUMBER.test(item[2].trim()))) {
    const meant = items.map((item) => `${item?.[1]}=${item?.[2].trim()}`).join(',');
    refuseChannel(`a cost follows its letter after "=", not ":"; did you mean ${JSON.stringify(meant)}?`);
  }
  const suggestion = suggestChannel(text);
  const advice = suggestion
    ? `did you mean "${suggestion}"?`
    : `use ${CHANNEL_NAMES.join(', ')}, dna, rll:D,K, or costs such as 1,2,5 or f=1,j=1,z=2.5`;
  return refuseChannel(`unknown channel ${JSON.stringify(text)}; ${advice}`);
}

/** The channel that a mistyped one most likely means. */
function suggestChannel(typed: string): string | undefined {
  if (typed.length > LONGEST_TYPO) return undefined;
  const items = typed.split(/[\s,;:[\]]+/).filter(Boolean);
  if (items.length > 1 && items.every((item) => NUMBER.test(item.replace(/.+=/, '')))) return items.join(',');
  const word = typed.toLowerCase().trim();
  const runLimits = /^[rl]{1,4}\W*(\d+?)\D*(\d+)(?:\D+(\d+))?\W*$/.exec(word);
  if (runLimits) return `rll:${runLimits.slice(1).filter(Boolean)}`;
  const strandLimits = /^dna\W*(\d+)(?:\D+(\d+))?\W*$/.exec(word);
  if (strandLimits) return `dna:${strandLimits.slice(1).filter(Boolean)}`;
  if (word === 'rll') return 'rll:2,7';
  const name = closestName(word, [...CHANNEL_NAMES, 'dna']);
  // Any word of two letters is within two edits of "cw", so a short name must also share some letters.
  return name && (name.length > 3 || word.includes(name.slice(0, 2)) || word.endsWith('na')) ? name : undefined;
}

function limitsIn(name: string, pattern: RegExp): number[] | undefined {
  return pattern.exec(name)?.slice(1).filter(Boolean).map(Number);
}

/** Undefined for a built-in channel with state. */
function parse(text: string): Channel | undefined {
  const known = plainBuiltIn.get(text);
  if (known) return known;
  if (Object.hasOwn(NAMED, text)) return builtInChannel(text, NAMED[text].costs, NAMED[text].spellings);
  const runLimits = limitsIn(text, RUN_LIMITS);
  if (runLimits?.length === 2) return runLimited(runLimits);
  if (runLimits || text === 'dna' || STRAND_LIMITS.test(text)) return undefined;
  const items = text.split(',');
  // Several equals signs with no comma are a typing error, which gets a suggestion below.
  if (items.length > 1 ? text.includes('=') : text.split('=').length === 2) {
    const letters = items.map(
      (item) => /^(.*)=([^=]*)$/s.exec(item) ?? refuseChannel(`expected SPELLING=COST, got ${JSON.stringify(item)}`),
    );
    const costs = letters.map(([, spelling, cost]) => parseCost(cost, JSON.stringify(spelling.trim() || spelling)));
    // Spaces after a comma are layout, unless they are the whole spelling.
    const spellings = letters.map(([, spelling]) => spelling.trim() || spelling);
    return customChannel(costs, spellings);
  }
  const isList = NUMBER.test(items[0].trim()) || (items.length > 1 && items[0].trim() === '');
  return isList ? customChannel(items.map((cost, letter) => parseCost(cost, `letter ${letter}`))) : refuseUnknown(text);
}

function forbidding({ channel, forbid }: Forbidding): Channel {
  if (channel === undefined)
    refuseChannel('"forbid" needs a "channel", as in {"channel": "dna", "forbid": ["GAATTC"]}');
  const base = getChannel(channel);
  const rule = Object.freeze({ channel: descriptionOf(base), forbid: checkForbidden(forbid) });
  const strings = (): string[] => rule.forbid.flatMap((text) => stringsMeantBy(text, base.spellings));
  const result = channelWithState(rule, base.spellings, () => avoiding(strings(), base), base.costs);
  warnOfReverseSites(result, rule.forbid);
  return result;
}

/** `name` is that of a built-in channel with state. */
function namedWithState(name: string): Channel {
  const runLimits = limitsIn(name, RUN_LIMITS);
  if (runLimits) {
    const { costs, spellings } = runLimited(runLimits);
    return channelWithState(`rll:${runLimits}`, spellings, () => rules.boundedSum(costs, runLimits[2]), costs);
  }
  const limits = limitsIn(name === 'dna' ? 'dna:3,5' : name, STRAND_LIMITS) as number[];
  if (limits.some((limit) => limit >= MAX_STATES)) refuseChannel(`dna:R,B needs R and B below ${MAX_STATES}`);
  return channelWithState(`dna:${limits}`, BASES, () => rules.strand(limits[0], limits[1]));
}

/** A number is a letter's cost, whatever the letter is called. */
function hasField(description: Record<string, unknown>, key: string): boolean {
  return description[key] !== undefined && typeof description[key] !== 'number';
}

function isCopyOf(original: Channel, { costs, spellings }: Channel): boolean {
  return `${original.costs}\n${original.spellings}` === `${costs}\n${spellings}`;
}

/** The description is one that `withoutState` left. */
function withState(description: string | Record<string, unknown>): Channel {
  if (typeof description === 'string') return namedWithState(description);
  if (hasField(description, 'forbid')) return forbidding(description as unknown as Forbidding);
  if (hasField(description, 'pairs')) {
    const rule = checkPairCosts(description as unknown as PairCosts);
    return channelWithState(rule, rule.letters, () => rules.lastLetter(rule));
  }
  if (hasField(description, 'states')) {
    const rule = rules.checkStateTable(description as unknown as rules.StateTable);
    return channelWithState(rule, rule.letters, () => rules.namedStates(rule));
  }
  const copy = description as unknown as Channel;
  const original = getChannel(isBuiltIn(copy) ? copy.name : (copy.rule ?? copy.name));
  if (isCopyOf(original, copy)) return original;
  if (!hasState(original)) return customChannel(copy.costs, copy.spellings);
  return refuseChannel(`the costs or spellings of ${copy.name} were changed, which would lose its states`);
}

/** A channel that was cloned or sent as JSON is the same channel. Other lists of costs and spellings make a new one. */
function fromLists(lists: Channel): Channel | undefined {
  const { name, costs, spellings } = lists;
  if (typeof name !== 'string' || !(isBuiltIn(lists) || hasState(lists))) return customChannel(costs, spellings);
  const original = isBuiltIn(lists) ? parse(name) : undefined;
  return original && (isCopyOf(original, lists) ? original : customChannel(costs, spellings));
}

function fromObject(description: Record<string, unknown>): Channel | undefined {
  const has = (key: string): boolean => hasField(description, key);
  const [form, otherForm] = ['costs', 'pairs', 'states', 'forbid'].filter(has);
  if (otherForm) refuseChannel(`a channel has "${form}" or "${otherForm}", not both`);
  if (form === 'costs' && typeof description.costs === 'object') return fromLists(description as unknown as Channel);
  if (form && form !== 'costs') return undefined;
  if (description.format === 'lopsided-codebook')
    refuseChannel('this is a codebook, not a channel; give it as the codebook');
  for (const [key, partner] of Object.entries({ channel: 'forbid', first: 'pairs', start: 'states' })) {
    if (has(key)) refuseChannel(`a channel with "${key}" needs "${partner}" too`);
  }
  return customChannel(Object.values(description) as number[], Object.keys(description));
}

/** Undefined if the description is that of a channel with state, which is still to be made. */
function withoutState(description: ChannelDescription): Channel | undefined {
  if (typeof description === 'string') return parse(description);
  if (typeof description !== 'object' || description === null) {
    return refuseChannel(`a channel is a name, a list of costs or costs by spelling, got ${showValue(description)}`);
  }
  if (checked.has(description)) return description as Channel;
  if (Array.isArray(description) || ArrayBuffer.isView(description)) return customChannel(description as number[]);
  if (description instanceof Map) return customChannel([...description.values()], [...description.keys()]);
  return fromObject(description as Record<string, unknown>);
}

/**
 * Checks a description of a channel and completes it.
 *
 * @throws LopsidedError with the code `INVALID_CHANNEL`.
 * @example
 * getChannel('rll:2,7').capacity; // 0.5174 bits a cell
 * getChannel({ f: 1, j: 1, z: 2.5 }).spellings; // ['f', 'j', 'z']
 * getChannel({ channel: 'dna', forbid: ['GAATTC'] }).capacity; // a little less than that of 'dna'
 */
export function getChannel(description: ChannelDescription = 'telegraph'): Channel {
  return withoutState(description) ?? withState(description as string | Record<string, unknown>);
}

/** As `getChannel`, for a use that allows no state. A bundle that needs no more leaves out the graphs. */
export function getStatelessChannel(description: ChannelDescription, refuse: (name: string) => never): Channel {
  const channel = withoutState(description);
  if (channel && !hasState(channel)) return channel;
  return refuse(channel?.name ?? (typeof description === 'string' ? description : 'that is described'));
}

/**
 * As `getChannel`, for building a code. Costs of pairs may then let every word end, as on two hands that take one turn
 * each. Such letters carry no stream, so they have no graph and no capacity.
 */
export function getLetters(description: ChannelDescription): Channel {
  const channel = resultOrError(() => getChannel(description));
  if (!(channel instanceof LopsidedError)) return channel;
  if (!rules.isRecord(description) || !hasField(description, 'pairs') || !channel.message.includes(NO_CAPACITY))
    throw channel;
  const rule = checkPairCosts(description as unknown as PairCosts);
  const whole = explore(rules.lastLetter(rule), rule.letters.length);
  return {
    name: `graph:${fingerprintOf(whole)}`,
    costs: leastCosts(whole),
    spellings: rule.letters,
    capacity: 0,
    rule,
  };
}

/** Whether the name alone describes the channel, spellings and all. */
export function isBuiltIn({ name }: Pick<Channel, 'name'>): boolean {
  return Object.hasOwn(NAMED, name) || RUN_LIMITS.test(name) || STRAND_LIMITS.test(name);
}

/** The shortest description that gives this channel again, fit for JSON. */
export function descriptionOf(channel: Channel): ChannelDescription {
  const { name, costs, spellings, rule } = channel;
  return rule ?? (isBuiltIn(channel) ? name : Object.freeze({ costs, spellings }));
}

/** The costs of pairs, if the channel was given as such. Unlike its graph, they keep letters that only end a word. */
export function pairCostsOf({ rule }: Channel): PairCosts | undefined {
  return rule && 'pairs' in rule ? rule : undefined;
}

/** The fewest and the most zeros between two ones, if this is an RLL channel. */
export function runLimitsOf({ name, costs }: Channel): [shortest: number, longest: number] | undefined {
  return RUN_LIMITS.test(name) ? [costs[0] - 1, costs[costs.length - 1] - 1] : undefined;
}

/** On a channel without state. */
export function costOfLetters(letters: readonly number[], { costs }: Channel): number {
  return letters.reduce((sum, letter) => sum + costs[letter], 0);
}
