// English on one channel, and the codebooks that name such a code (docs/format.md, "English" and "Codes").
import type { Channel } from '../../channel/channel.js';
import { crc32, encodeUtf8, showChecksum } from '../../platform/bytes.js';
import { type CodebookHead, checkFingerprint, fieldsOf } from '../check.js';
import { type Codebook, refuseCodebook, unlistedCodebook } from '../codebook.js';
import { GapGuard } from '../gaps.js';
import { LevelCode, stepsOf } from '../level-code.js';
import { SharedCode } from '../shared-code.js';
import { EnglishModel } from './model.js';
import { englishVocabulary } from './vocabulary.js';

/** The channels whose codes are frozen in the English data. These are known without loading it. */
export const ENGLISH_FINGERPRINTS: Readonly<Record<string, number>> = {
  binary: 0xb3e2ca47,
  telegraph: 0x74506bc5,
  morse: 0x8f93c6fe,
  shannon: 0xffd04650,
  cw: 0xdaa121ac,
  'rll:0,2': 0x587839e0,
  'rll:1,3': 0x3d25f171,
  'rll:1,7': 0x8d3c553e,
  'rll:2,7': 0x2440ed3d,
  'rll:2,10': 0x92b37dee,
};

let tokenModel: EnglishModel | undefined;

/** `levels` holds each context's counts by level, and is checked. */
export function englishCode(channel: Channel, levels: unknown): SharedCode {
  const vocabulary = englishVocabulary();
  const { rankings, symbolCount, checksum } = vocabulary;
  if (!Array.isArray(levels) || levels.length !== rankings.length) {
    refuseCodebook(`"levels" is not a list of ${rankings.length} codes`);
  }
  const steps = Int32Array.from(stepsOf(channel));
  const codes = rankings.map((ranking, context) => new LevelCode(steps, levels[context], symbolCount, ranking));
  const fingerprint = crc32(encodeUtf8([channel.name, ...levels].join('\n')), checksum);
  const guard = new GapGuard(channel);
  tokenModel ??= new EnglishModel(vocabulary);
  return new SharedCode(channel, 'words', fingerprint, 'english', guard, tokenModel, codes);
}

const frozenCodes = new Map<string, SharedCode>();

/** The code that the data holds for a channel. If it holds none, no words are loaded. */
export function frozenEnglish(channel: Channel): SharedCode | undefined {
  const { name } = channel;
  if (!Object.hasOwn(ENGLISH_FINGERPRINTS, name)) return undefined;
  const code = frozenCodes.get(name) ?? englishCode(channel, englishVocabulary().builtInLevels[name]);
  frozenCodes.set(name, code);
  return code;
}

/** The codebook that stands for a code. A built-in code needs no `levels`. */
export function describeEnglish(channel: Channel, fingerprint: number, levels?: number[][]): Codebook {
  const english = { fingerprint: showChecksum(fingerprint), ...(levels && { levels }) };
  return { ...unlistedCodebook(channel, 2), english };
}

export function compileEnglish({ channel, fields }: CodebookHead): SharedCode {
  const { fingerprint, levels } = fieldsOf(fields.english, '"english"');
  if (fields.escape !== '' || !Array.isArray(fields.codewords) || fields.codewords.length > 0) {
    refuseCodebook('an English codebook has an empty "escape" and no "codewords"');
  }
  const code = levels === undefined ? frozenEnglish(channel) : englishCode(channel, levels);
  if (!code) refuseCodebook(`it has no "levels", and English is not built in for the channel ${channel.name}`);
  checkFingerprint(fingerprint, code.fingerprint);
  return code;
}
