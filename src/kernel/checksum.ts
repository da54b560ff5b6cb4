// The CRC-32 of a block. assembly/checksum.ts shortens a long one first, which is several times as quick.
import { crc32 } from '../platform/bytes.js';
import { runJob } from './job.js';

/** As in assembly/checksum.ts. */
const WORD = 16;
const KEPT_BYTES = 300 * WORD;
/** The CRC's register starts with all its bits set. Going on from this checksum starts it with none. */
const CLEAR_REGISTER = 0xffffffff;

export function checksumOf(bytes: Uint8Array): number {
  if (bytes.length < 3 * KEPT_BYTES) return crc32(bytes);
  const length = bytes.length - (bytes.length % WORD);
  return runJob(undefined, (job) => {
    const kept = job.reserve(KEPT_BYTES);
    const zeros = job.reserve(KEPT_BYTES + bytes.length);
    const padded = job.view(zeros, KEPT_BYTES + bytes.length).fill(0, 0, KEPT_BYTES);
    padded.set(bytes, KEPT_BYTES);
    // Inverting the first four bytes stands for the register's start, which must be cleared along with them.
    for (let place = 0; place < 4; place++) padded[KEPT_BYTES + place] ^= 0xff;
    job.kernel.shortenMessage(zeros, length, kept);
    return crc32(bytes.subarray(length), crc32(job.view(kept, KEPT_BYTES), CLEAR_REGISTER));
  });
}
