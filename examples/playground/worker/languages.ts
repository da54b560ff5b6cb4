// Stands in for `#languages`. The page holds every language gzipped, and a worker unpacks one when it is first needed.
import { hasLanguage, provideLanguage } from '../../../src/codebook/language-text.js';

/** The build puts these in, in base 64. */
declare const PACKED_LANGUAGES: Readonly<Record<string, string>>;

/** A browser cannot unpack synchronously. */
export function loadLanguage(): void {}

export async function fetchLanguage(name: string): Promise<void> {
  if (hasLanguage(name)) return;
  const packed = Uint8Array.from(atob(PACKED_LANGUAGES[name]), (character) => character.charCodeAt(0));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  provideLanguage(name, await new Response(unpacked).text());
}
