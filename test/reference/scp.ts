// A strict reader of SuperCard Pro images, from version 1.9 of that format's specification. It knows nothing of lopsided.
import assert from 'node:assert/strict';

/** Each track's turns: the nanoseconds from index to index, and those between transitions. */
export function readScp(bytes: Uint8Array) {
  const image = Buffer.from(bytes);
  const [version, diskType, turnCount, firstTrack, lastTrack, flags, width, heads, resolution] = image.subarray(3, 12);
  assert.equal(image.toString('latin1', 0, 3), 'SCP');
  assert.equal(version === 0, (flags & 0x20) !== 0, 'the version is 0 just if there is a footer');
  assert.ok([0, 1, 2, 3, 4, 5, 6, 8].includes(diskType >> 4), 'the maker is a known one');
  assert.ok(turnCount >= 1 && turnCount <= 5 && firstTrack <= lastTrack && lastTrack <= 165);
  assert.ok(flags < 0x40 && width === 0 && heads <= 2);
  const sum = image.subarray(0x10).reduce((total, byte) => total + byte, 0) % 2 ** 32;
  assert.equal(image.readUInt32LE(0x0c), flags & 0x10 ? 0 : sum);

  const tracks: { duration: number; intervals: number[] }[][] = [];
  for (let number = 0; number < 168; number++) {
    const start = image.readUInt32LE(0x10 + 4 * number);
    if (start === 0) continue;
    assert.ok(number >= firstTrack && number <= lastTrack && start >= 0x2b0);
    assert.ok(heads === 0 || number % 2 === heads - 1);
    assert.deepEqual([image.toString('latin1', start, start + 3), image[start + 3]], ['TRK', number]);
    tracks[number] = Array.from({ length: turnCount }, (_, turn) => {
      const [duration, count, offset] = [4, 8, 12].map((at) => image.readUInt32LE(start + 12 * turn + at));
      const intervals: number[] = [];
      for (let entry = 0, carried = 0; entry < count; entry++) {
        const ticks = image.readUInt16BE(start + offset + 2 * entry);
        if (ticks > 0) intervals.push(25 * (1 + resolution) * (carried + ticks));
        carried = ticks > 0 ? 0 : carried + 65536;
      }
      return { duration: 25 * duration, intervals };
    });
  }
  assert.ok(tracks[firstTrack] && tracks[lastTrack]);
  return { tracks, revolutionsAMinute: flags & 4 ? 360 : 300 };
}
