// The registry of built-in codebooks. Each is a language, with frozen codes for some channels and data that loads on
// first use. Other code asks here, and so names no language.

import type { Channel } from '../channel/channel.js';
import { refuseChannel } from '../channel/costs.js';
import { type Codebook, refuseState } from './codebook.js';
import { freeze } from './compile.js';
import { describeEnglish, ENGLISH_FINGERPRINTS, frozenEnglish } from './english/code.js';
import { describeLearned, frozenLearned } from './learned/code.js';
import type { SharedCode } from './shared-code.js';

interface Language {
  /** Its name in a sentence. */
  readonly title: string;
  /** By the name of a channel. They are known without loading the data. */
  readonly fingerprints: Readonly<Record<string, number>>;
  codeOn(channel: Channel): SharedCode | undefined;
  describe(channel: Channel, fingerprint: number): Codebook;
}

function learnedLanguage(name: string, fingerprints: readonly number[]): Language {
  return {
    title: name[0].toUpperCase() + name.slice(1),
    fingerprints: Object.fromEntries(LEARNED_CHANNELS.map((channel, index) => [channel, fingerprints[index]])),
    codeOn: (channel) => frozenLearned(name, channel),
    describe: (channel, fingerprint) => describeLearned(channel, fingerprint, { language: name }),
  };
}

export const LEARNED_CHANNELS: readonly string[] = ['binary', 'telegraph', 'morse', 'cw'];
/** In the order of those channels, as scripts/train-language.ts prints them. */
const LEARNED_FINGERPRINTS: Readonly<Record<string, readonly number[]>> = {
  german: [0xacf28945, 0x9ad2a637, 0xf0ceb540, 0x71fb3c4e],
  spanish: [0x9e419ed7, 0x36b13530, 0x1c2c3302, 0x047857f4],
  french: [0x98c305ea, 0x8b061c0d, 0xe3f669b1, 0xfef4b3b3],
  portuguese: [0xc6b9bcbe, 0xf70a51d3, 0xd10a4a40, 0x600aa11e],
  russian: [0x4d6d3ba2, 0x6d03b65d, 0xf7b3d7ee, 0x81cef4ce],
  arabic: [0xeb37704c, 0xe7f134e5, 0xb111b49c, 0xbd701ed5],
  chinese: [0x39d6b0df, 0xd7905d25, 0xcf985634, 0xf119faa5],
  japanese: [0x80519450, 0x8874217c, 0x3a3aa7ea, 0x30d6a1a9],
};

const LANGUAGES: Readonly<Record<string, Language>> = /* @__PURE__ */ (() => ({
  english: { title: 'English', fingerprints: ENGLISH_FINGERPRINTS, codeOn: frozenEnglish, describe: describeEnglish },
  ...Object.fromEntries(
    Object.entries(LEARNED_FINGERPRINTS).map(([name, each]) => [name, learnedLanguage(name, each)]),
  ),
}))();

export const BUILT_IN_NAMES: readonly string[] = /* @__PURE__ */ Object.keys(LANGUAGES);

/** Undefined if the language is not built in for this channel. It loads no data. */
export function builtInFingerprint(name: string, channel: Channel): number | undefined {
  return LANGUAGES[name].fingerprints[channel.name];
}

/** The language that a shared block names, if it names one. It loads no data. */
export function builtInNameFor(channel: Channel, fingerprint: number): string | undefined {
  return BUILT_IN_NAMES.find((name) => builtInFingerprint(name, channel) === fingerprint);
}

/** Every built-in code, by its language and the name of its channel. It loads no data. */
export function builtInFingerprints(): { language: string; channel: string; fingerprint: number }[] {
  return BUILT_IN_NAMES.flatMap((language) => {
    const codes = Object.entries(LANGUAGES[language].fingerprints);
    return codes.map(([channel, fingerprint]) => ({ language, channel, fingerprint }));
  });
}

export function builtInCode(channel: Channel, fingerprint: number): SharedCode | undefined {
  const name = builtInNameFor(channel, fingerprint);
  return name === undefined ? undefined : LANGUAGES[name].codeOn(channel);
}

/** The language of a code's model, even if the code itself was built for another channel and saved. */
export function builtInNameOf({ label }: SharedCode): string | undefined {
  return Object.hasOwn(LANGUAGES, label) ? label : undefined;
}

const codebooks = new Map<number, Codebook>();

/** `name` is one of BUILT_IN_NAMES. The codebook only names a code, which is loaded when it is first used. */
export function builtInCodebook(name: string, channel: Channel): Codebook {
  refuseState(channel);
  const { title, fingerprints, describe } = LANGUAGES[name];
  const fingerprint = builtInFingerprint(name, channel);
  // Solving here would make both ends depend on the solver, which may find other codes in another release.
  if (fingerprint === undefined) {
    const problem = `${title} is built in for ${Object.keys(fingerprints).join(' ')}, but not for ${channel.name}`;
    const source = name === 'english' ? 'build --weights english' : `train --from ${name}`;
    const command = `lopsided ${source} -c CHANNEL -o FILE`;
    refuseChannel(`${problem}; save a codebook for it with "${command}", and give both ends that file`);
  }
  const codebook = codebooks.get(fingerprint) ?? freeze(describe(channel, fingerprint));
  codebooks.set(fingerprint, codebook);
  return codebook;
}
