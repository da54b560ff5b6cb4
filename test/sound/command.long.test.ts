import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, temporaryFolder } from '../support/command.js';
import { node, project } from '../support/project.js';
import { lettersOf, SENTENCE } from './support.js';

test('a file has its true length, and a call that is plain Morse and no error', () => {
  const path = join(temporaryFolder(), 'log.wav');
  expect(run(['send', '--call', 'de w2xyz', '--wpm', '35', '-o', path], { input: SENTENCE }).status).toBe(0);
  const wav = readFileSync(path);
  expect([wav.readUInt32LE(4), wav.readUInt32LE(40)]).toEqual([wav.length - 8, wav.length - 44]);
  expect(run(['receive', path])).toEqual({ status: 0, stdout: Buffer.from(`${SENTENCE}\n`), stderr: '' });
  expect(`${run(['receive', '--plain', path]).stdout}`).toBe(`DE W2XYZ =\n${lettersOf(SENTENCE)}\n= DE W2XYZ\n`);
  expect(run(['receive', '--repair', '2', path]).stderr).toMatch(/transmission 1.*it fits repair 1/);
  expect(run(['send', '--format', 'wav', '--call', 'W2#']).stderr).toMatch('no sign for "#"');
});

test('encode writes sound that decode recognises', () => {
  const { stdout } = run(['encode', '-c', 'cw', '--format', 'wav', '--wpm', '50', '--pitch', '900'], { input: 'abc' });
  expect(`${run(['decode'], { input: stdout }).stdout}`).toBe('abc');
});

test.each([
  ['--repair', '1'],
  ['--codebook', 'english'],
])('simulate %s %s sweeps the SNR, beside plain Morse', (...flags) => {
  const { stdout } = run(['simulate', ...flags, '--snr', '-25,5', '--wpm', '40', '--json'], { input: 'Go now.\n' });
  const curves = JSON.parse(`${stdout}`).curves.map(({ name, points }) => [name, ...points.map(({ share }) => share)]);
  expect(curves).toEqual([
    ['lopsided', 0, 1],
    ['international-morse', 0, 1],
  ]);
});

test('Node loads sound only when it is used', () => {
  const program = `
    import { createRequire } from 'node:module';
    import { decode, encode } from 'lopsided';
    const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes('sound-text'));
    decode(encode('a'));
    console.log(isLoaded(), decode(encode('a', { channel: 'cw', format: 'wav', wpm: 60 })).toString(), isLoaded());`;
  expect(node(['--input-type=module', '-e', program], project()).stdout).toBe('false a true\n');
});

test('the web streams fetch sound, and a synchronous call says that it cannot', () => {
  const program = `
    import { DecoderStream, EncoderStream, encode } from 'lopsided/web';
    const options = { channel: 'morse', format: 'wav', wpm: 60 };
    try { encode('a', options); } catch (error) { console.log(error.code); }
    const sound = new Blob(['a']).stream().pipeThrough(new EncoderStream(options));
    console.log(await new Response(sound.pipeThrough(new DecoderStream())).text());`;
  expect(node(['--input-type=module', '-e', program], project()).stdout).toBe('INVALID_OPTION\na\n');
});

test('sound that is clipped gives each message as often as it was sent', () => {
  const wav = run(['send', '--format', 'wav', '--wpm', '30'], { input: 'We are safe.\nWe are safe.\n' }).stdout;
  for (let at = 44; at < wav.length; at += 2)
    wav.writeInt16LE(Math.max(-32767, Math.min(32767, 12 * wav.readInt16LE(at))), at);
  expect(`${run(['receive'], { input: wav }).stdout}`).toBe('We are safe.\n'.repeat(2));
});
