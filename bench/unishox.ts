// Unishox2, the strongest compressor for short strings that needs no training.
import { createRequire } from 'node:module';

const unishox = createRequire(import.meta.url)('unishox2.siara.cc');

/** Unishox2 logs two numbers on every call, which would bury the table. */
export function unishoxBytes(line: string): number {
  const bytes = Buffer.from(line);
  const { log } = console;
  console.log = () => {};
  const length = unishox.unishox2_compress_simple(bytes, bytes.length, new Uint8Array(4 * bytes.length + 16));
  console.log = log;
  return length;
}
