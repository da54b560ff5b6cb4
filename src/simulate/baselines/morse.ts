// International Morse (ITU-R M.1677) as a baseline. Text is keyed in the letters of the `morse` channel, whose costs
// are the standard timing, and what Morse cannot send is counted.

import { type Channel, getChannel } from '../../channel/channel.js';
import { SIGNS } from '../../channel/morse-signs.js';
import { traitsOf } from '../../channel/named.js';
import { lettersOf } from '../../channel/spelling.js';
import { encodeUtf8 } from '../../platform/bytes.js';
import { sumOf } from '../../platform/sum.js';
import { showToken } from '../../text/display.js';
import type { Meter, PricedCode } from '../report.js';

/** These have no sign of their own, and are spelled out. */
const SPELLED = new Map(Object.entries({ '%': '0/0', '‰': '0/00', '′': "'", '″': "''" }));
const FRACTION_SIGNS = /[¼-¾⅐-⅞]/g;
/** A hyphen joins a whole number to its fraction, and a number to its percent sign: 1-1/2 and 2-0/0. */
const JOINTS = /(?<=\d) (?=\d{1,9}\/\d)|(?<=\d)(?=[%‰])/g;
/** The end of a text that the next chunk could still join to a number. */
const OPEN_NUMBER = /[\d/ ¼-¾⅐-⅞]*$/;

/** A text as the recommendation would have it written, before it is keyed. */
export function asTelegram(text: string): string {
  const spelled = text.replace(FRACTION_SIGNS, (sign: string, place: number) => {
    return (/\d/.test(text[place - 1] ?? '') ? ' ' : '') + sign.normalize('NFKC').replace('⁄', '/');
  });
  return spelled.replace(JOINTS, '-');
}
const WHITE_SPACE = new Set(' \t\r\n');
const MOST_EXAMPLES = 8;

export function hasMorseBaseline(channel: Channel): boolean {
  return traitsOf(channel).hasMorseTiming === true;
}

/**
 * The silence after the last sign, beyond its one unit. A letter of `cw` pays for the gap that follows it, so there
 * Morse pays for its last one too.
 */
export function closingGapOn(channel: Channel): number {
  return traitsOf(channel).signal === 'character' ? 2 : 0;
}

/** Keys text in International Morse, spelled in the letters of the `morse` channel. */
export class MorseKey {
  hasLostCase = false;
  /** The first few characters that have no sign. */
  readonly signless = new Set<string>();
  signlessCount = 0;
  /** White space that no word gap stands for. */
  private spareBlanks = 0;
  private hasLineBreaksOrTabs = false;
  private gap: '' | ' ' | '/' = '';

  get unsent(): number {
    return this.signlessCount + this.spareBlanks;
  }

  get hasLostLayout(): boolean {
    return this.spareBlanks > 0 || this.hasLineBreaksOrTabs;
  }

  /** A sign with the gap before it; empty if the character has none. */
  key(character: string): string {
    const { gap } = this;
    const spelled = SPELLED.get(character);
    if (spelled) return Array.from(spelled, (part) => this.key(part)).join('');
    const sign = SIGNS.get(character);
    if (sign !== undefined) {
      if (gap === '/') this.spareBlanks--;
      this.hasLostCase ||= character !== character.toUpperCase();
      this.gap = ' ';
      return gap + sign;
    }
    if (WHITE_SPACE.has(character)) {
      this.spareBlanks++;
      this.hasLineBreaksOrTabs ||= character !== ' ';
      this.gap &&= '/';
    } else {
      this.signlessCount++;
      if (this.signless.size <= MOST_EXAMPLES) this.signless.add(character);
    }
    return '';
  }
}

function noteOn({ hasLostCase, hasLostLayout, signless }: MorseKey): { note?: string } {
  const examples = Array.from(signless, (character) => showToken(encodeUtf8(character)))
    .slice(0, MOST_EXAMPLES)
    .join(' ');
  const losses = [
    hasLostCase && 'sends small letters as capitals',
    hasLostLayout && 'sends each run of white space as one word gap, and none at either end',
    signless.size > 0 && `has no sign for ${examples}${signless.size > MOST_EXAMPLES ? ' and more' : ''}`,
  ].filter(Boolean);
  return losses.length > 0 ? { note: losses.join('; ') } : {};
}

export function meterMorse(channel: Channel): Meter {
  const { costs, spellings } = getChannel('morse');
  const key = new MorseKey();
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const counts = new Map<string, number>();
  let held = '';
  const send = (more: string, isLast: boolean): void => {
    const text = held + more;
    held = isLast ? '' : (OPEN_NUMBER.exec(text.slice(-64))?.[0] ?? '');
    for (const character of asTelegram(text.slice(0, text.length - held.length))) {
      const keyed = key.key(character);
      counts.set(keyed, (counts.get(keyed) ?? 0) + 1);
    }
  };
  return {
    add: (block) => send(decoder.decode(block, { stream: true }), false),
    finish() {
      send(decoder.decode(), true);
      let cost = 0;
      for (const [keyed, count] of counts) {
        for (const letter of lettersOf(keyed, spellings) ?? []) cost += count * costs[letter];
      }
      if (cost > 0) cost += closingGapOn(channel);
      const losses = { unsentCharacters: key.unsent, signlessCharacters: key.signlessCount, ...noteOn(key) };
      return [{ name: 'international-morse', description: 'International Morse', cost, header: 'none', ...losses }];
    },
  };
}

/** One text on its own. */
export function priceInMorse(text: Uint8Array, channel: Channel): PricedCode {
  const meter = meterMorse(channel);
  meter.add(text);
  return meter.finish()[0];
}

/** Each message is keyed by itself, as ours are. */
export function morseCostOf(messages: readonly Uint8Array[], channel: Channel): number {
  return sumOf(messages.map((message) => priceInMorse(message, channel).cost));
}
