// Reads and checks a learned codebook, which may come from any file. See "Learned codebooks" in docs/format.md.
import type { Channel } from '../../channel/channel.js';
import { crc32, encodeUtf8, showChecksum } from '../../platform/bytes.js';
import { type CodebookHead, checkFingerprint, fieldsOf } from '../check.js';
import { type Codebook, refuseCodebook, unlistedCodebook } from '../codebook.js';
import { GapGuard } from '../gaps.js';
import { languageText } from '../language-text.js';
import { LevelCode, stepsOf } from '../level-code.js';
import { SharedCode } from '../shared-code.js';
import { LearnedModel } from './model.js';
import {
  CAPITALISES,
  DROPS_SPACE,
  FIRST_LEARNED,
  fixedTokens,
  MAX_GROUPS,
  MAX_LEARNED_CONTEXTS,
  MAX_LEARNED_SYMBOLS,
  MAX_LEARNED_TOKEN,
  MAX_SURPRISE,
  type Tables,
} from './tables.js';

type Fields = Readonly<Record<string, unknown>>;

/** In a string of numbers, the character for 0. */
export const ZERO = 0x23;

function refuseField(name: string): never {
  return refuseCodebook(`its "${name}" is missing or damaged`);
}

function readTables(fields: Fields): Tables {
  /** A string of numbers up to `most`, whose length is from `shortest` to `longest`. */
  const numbers = (name: string, most: number, shortest: number, longest = shortest, text = fields[name]): number[] => {
    if (typeof text !== 'string' || text.length < shortest || text.length > longest) refuseField(name);
    const values: number[] = [];
    for (let place = 0; place < text.length; place++) {
      const value = text.charCodeAt(place) - (name === 'tokens' ? 0 : ZERO);
      values.push(value < 0 || value > most ? refuseField(name) : value);
    }
    return values;
  };
  const kept = numbers('kept', MAX_LEARNED_TOKEN, 0, MAX_LEARNED_SYMBOLS - FIRST_LEARNED);
  const added = numbers('added', MAX_LEARNED_TOKEN, kept.length);
  const addedBytes = added.reduce((sum, count) => sum + count, 0);
  const bytes = numbers('tokens', 0xff, addedBytes);
  // Each token keeps the first bytes of the one before it, and adds some of its own.
  const tokens = fixedTokens();
  for (let index = 0, offset = 0; index < kept.length; index++) {
    const last = tokens[tokens.length - 1];
    const token = new Uint8Array(kept[index] + added[index]);
    if (kept[index] > last.length || token.length === 0 || token.length > MAX_LEARNED_TOKEN) refuseField('kept');
    for (let place = 0; place < token.length; place++)
      token[place] = place < kept[index] ? last[place] : bytes[offset++];
    tokens.push(token);
  }
  const forms = numbers('forms', DROPS_SPACE + CAPITALISES, 1, MAX_LEARNED_CONTEXTS);
  const next = numbers('next', forms.length - 1, 1, MAX_GROUPS);
  return {
    tokens,
    groups: numbers('groups', next.length - 1, tokens.length),
    surprises: numbers('surprises', MAX_SURPRISE, tokens.length),
    next,
    forms,
    contexts: listOf('contexts', fields.contexts, forms.length).map((row) =>
      numbers('contexts', MAX_SURPRISE, next.length, next.length, row ?? 0),
    ),
  };
}

function listOf(name: string, value: unknown, length?: number): unknown[] {
  return Array.isArray(value) && value.length === (length ?? value.length) ? Array.from(value) : refuseField(name);
}

/** The counts that `LevelCode` takes and checks. A node that is no leaf is inner, while there are leaves to need it. */
function withInnerNodes(leaves: unknown, steps: Int32Array, leafCount: number): number[] {
  const counts: number[] = [];
  let missing = leafCount;
  for (const [level, count] of listOf('levels', leaves).entries()) {
    if (typeof count !== 'number') refuseField('levels');
    let nodes = level === 0 ? 1 : 0;
    for (const step of steps) if (step <= level) nodes += counts[2 * (level - step)];
    missing -= count;
    counts.push(Math.min(nodes - count, missing), count);
  }
  return counts;
}

/** `levels` holds the leaves on each level, for each context. All is checked. */
export function learnedCode(channel: Channel, fields: Fields, levels: unknown, label = 'shared'): SharedCode {
  const model = new LearnedModel(readTables(fields));
  const { symbolCount, tables } = model;
  const steps = Int32Array.from(stepsOf(channel));
  const codes = listOf('levels', levels, tables.forms.length).map(
    (leaves, context) =>
      new LevelCode(steps, withInnerNodes(leaves, steps, symbolCount), symbolCount, model.orderIn(context)),
  );
  const { kept, added, tokens, groups, surprises, next, forms, contexts } = fields;
  const text = [channel.name, kept, added, tokens, groups, surprises, next, forms, contexts, levels].flat().join('\n');
  return new SharedCode(channel, 'words', crc32(encodeUtf8(text)), label, new GapGuard(channel), model, codes);
}

const frozenCodes = new Map<string, SharedCode>();

/** The code that a built-in language has for a channel. */
export function frozenLearned(language: string, channel: Channel): SharedCode {
  const key = `${language} ${channel.name}`;
  let code = frozenCodes.get(key);
  if (!code) {
    const data = JSON.parse(languageText(language));
    code = learnedCode(channel, data, data.levels[channel.name], language);
    frozenCodes.set(key, code);
  }
  return code;
}

/** The codebook that stands for a code. `fields` are its tables and levels, or else the name of its language. */
export function describeLearned(channel: Channel, fingerprint: number, fields: Fields): Codebook {
  return { ...unlistedCodebook(channel, 3), learned: { fingerprint: showChecksum(fingerprint), ...fields } };
}

export function compileLearned({ channel, fields }: CodebookHead): SharedCode {
  const learned = fieldsOf(fields.learned, '"learned"');
  const { language, levels, fingerprint } = learned;
  if (fields.escape !== '') refuseField('escape');
  listOf('codewords', fields.codewords, 0);
  if (language !== undefined && (typeof language !== 'string' || !/^[a-z]+$/.test(language))) refuseField('language');
  const code = language ? frozenLearned(language, channel) : learnedCode(channel, learned, levels);
  checkFingerprint(fingerprint, code.fingerprint);
  return code;
}
