// The registry of built-in codebooks. Each is a language, with frozen codes for some channels and data that loads on
// first use. Other code asks here, and so names no language.

import type { Channel } from '../channel/channel.js';
import { refuseChannel } from '../channel/costs.js';
import { type Codebook, refuseState } from './codebook.js';
import { sealCodebook } from './compile.js';
import { describeEnglish, ENGLISH_FINGERPRINTS, frozenEnglish } from './english/code.js';
import type { SharedCode } from './shared-code.js';

interface Language {
  /** Its name in a sentence. */
  readonly title: string;
  /** By the name of a channel. They are known without loading the data. */
  readonly fingerprints: Readonly<Record<string, number>>;
  codeOn(channel: Channel): SharedCode | undefined;
  describe(channel: Channel, fingerprint: number): Codebook;
}

const LANGUAGES: Readonly<Record<string, Language>> = {
  english: { title: 'English', fingerprints: ENGLISH_FINGERPRINTS, codeOn: frozenEnglish, describe: describeEnglish },
};

export const BUILT_IN_NAMES: readonly string[] = Object.keys(LANGUAGES);

/** Undefined if the language is not built in for this channel. It loads no data. */
export function builtInFingerprint(name: string, channel: Channel): number | undefined {
  return LANGUAGES[name].fingerprints[channel.name];
}

/** Every built-in code, by its language and the name of its channel. It loads no data. */
export function builtInFingerprints(): { language: string; channel: string; fingerprint: number }[] {
  return BUILT_IN_NAMES.flatMap((language) =>
    Object.entries(LANGUAGES[language].fingerprints).map(([channel, fingerprint]) => ({
      language,
      channel,
      fingerprint,
    })),
  );
}

/** The built-in code that a shared block names, if it names one. Otherwise no data is loaded. */
export function builtInCode(channel: Channel, fingerprint: number): SharedCode | undefined {
  const name = BUILT_IN_NAMES.find((candidate) => builtInFingerprint(candidate, channel) === fingerprint);
  return name === undefined ? undefined : LANGUAGES[name].codeOn(channel);
}

/** The language of a code's model, even if the code itself was built for another channel and saved. */
export function builtInNameOf({ label }: SharedCode): string | undefined {
  return Object.hasOwn(LANGUAGES, label) ? label : undefined;
}

const codebooks = new Map<number, Codebook>();

/** `name` is one of BUILT_IN_NAMES. */
export function builtInCodebook(name: string, channel: Channel): Codebook {
  refuseState(channel);
  const { title, fingerprints, describe } = LANGUAGES[name];
  const fingerprint = builtInFingerprint(name, channel);
  // Solving here would make both ends depend on the solver, which may find other codes in another release.
  if (fingerprint === undefined) {
    const problem = `${title} is built in for ${Object.keys(fingerprints).join(' ')}, but not for ${channel.name}`;
    const command = `lopsided build --weights ${name} -c CHANNEL -o FILE`;
    refuseChannel(`${problem}; save a codebook for it with "${command}", and give both ends that file`);
  }
  const codebook = codebooks.get(fingerprint) ?? sealCodebook(describe(channel, fingerprint));
  codebooks.set(fingerprint, codebook);
  return codebook;
}
