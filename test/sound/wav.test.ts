import { expect, test } from 'vitest';
import { createReceiver, createSender, decode, encode, encodeMessage } from '../../src/index.js';
import { keyed, RATE, signsOf, wavOf } from '../support/radio.js';
import { copy, lettersOf, receive, samplesOf, send } from './support.js';

const SHORT = keyed(signsOf('CQ DX'), { wpm: 30 });

test.each([
  { bits: 8 },
  { bits: 16, rate: 11_025, length: 0 },
  { bits: 24, rate: 44_100, channels: 2, isExtensible: true },
  { bits: 32, rate: 96_000, length: 0xffff_ffff },
  { bits: 32, isFloat: true, rate: 48_000, isExtensible: true, hasExtraChunks: true },
  { bits: 64, isFloat: true, rate: 22_050, channels: 2, length: 0x7fff_f000 },
])('a file of the shape %o is read, also when it is cut in a sample', (shape) => {
  const wav = wavOf(SHORT, shape);
  expect(copy(wav)).toBe('CQ DX\n');
  expect(copy(wav.subarray(0, -1001))).toBe('CQ DX\n');
});

test('a file that was cut between two messages gives the first, and then an error unless it states no length', async () => {
  const signs = [signsOf(lettersOf('We are safe.')), signsOf(lettersOf('Come at once.'))];
  const [first, second] = signs.map((each) => keyed(each, { wpm: 30 }));
  const samples = Float32Array.from([...first, ...new Float32Array(4 * RATE), ...second]);
  const outcomes = async (shape) => {
    const cut = wavOf(samples, shape).subarray(0, 44 + 2 * (first.length + 3 * RATE));
    return (await createReceiver().end(cut).toArray()).map(({ data, error }) => error?.code ?? String(data));
  };
  expect(await outcomes({})).toEqual(['We are safe.', 'TRUNCATED']);
  expect(await outcomes({ length: 0x7fff_f000 })).toEqual(['We are safe.']);
});

test('files laid end to end are read, whatever their shapes', () => {
  const files = [wavOf(SHORT, { bits: 8, hasExtraChunks: true }), wavOf(SHORT, { rate: 44_100 })];
  expect(copy(Buffer.concat(files))).toBe('CQ DX\nCQ DX\n');
});

test('other sound is refused by name, with the command that converts it', async () => {
  const padded = (start: string) => Buffer.from(start.padEnd(100, '\0'), 'latin1');
  const muLaw = wavOf(SHORT).fill(7, 20, 21);
  for (const [input, name] of [
    [padded('ID3\x04'), 'MP3'],
    [padded('fLaC'), 'FLAC'],
    [padded('OggS'), 'Ogg'],
    [muLaw, 'µ-law'],
  ]) {
    const refusal = new RegExp(`${name} sound.*ffmpeg -i`);
    expect(() => decode(input)).toThrow(refusal);
    expect(() => copy(input)).toThrow(refusal);
    await expect(receive(input, { format: 'text' })).rejects.toThrow(refusal);
  }
  expect(() => copy(Buffer.from('CQ CQ CQ DE W2XYZ'))).toThrow('not a WAV file');
  expect(() => decode(wavOf(SHORT).subarray(0, 30))).toThrow('ends before its sound');
  expect(() => decode(wavOf(new Float32Array(RATE)))).toThrow('no Morse was heard');
});

test('options that cannot be keyed are refused', () => {
  expect(() => encode('a', { format: 'wav' })).toThrow('cw or morse, not telegraph');
  expect(() => createSender({ format: 'wav', wpm: 61 })).toThrow('from 5 to 60');
  expect(() => createSender({ format: 'wav', pitch: 100 })).toThrow('from 250 to 2500');
  expect(() => createSender({ format: 'text', wpm: 20 })).toThrow('only for the format wav');
  expect(() => encodeMessage('a', { format: 'wav' })).toThrow('createSender');
});

test('the keyed signal is the standard timing on one oscillator, with soft edges', async () => {
  const [wpm, pitch] = [23, 777];
  const samples = samplesOf(await send(['Go.'], { wpm, pitch }));
  const dots = signsOf(lettersOf('Go.')).replace(/./g, (sign) => ({ '.': '10', '-': '1110', ' ': '00' })[sign]);
  const dot = 1.2 / wpm;
  expect(samples.length / RATE).toBeCloseTo(0.25 + (dots.length + 2) * dot + 2.5, 3);
  const isDown = (time: number) => Number(dots[Math.floor((time - 0.25) / dot)] === '1');
  const errors = samples.map((sample, index) => {
    const time = index / RATE;
    const sinceEdge = (time - 0.25 + 100 * dot) % dot;
    const share = sinceEdge < 0.005 ? Math.sin((Math.PI / 2) * (sinceEdge / 0.005)) ** 2 : 1;
    const height = share * isDown(time) + (1 - share) * isDown(time - dot);
    return sinceEdge < 1e-9 || dot - sinceEdge < 1e-9
      ? 0
      : Math.abs(sample - (height / 2) * Math.sin(2 * Math.PI * pitch * time));
  });
  expect(errors.reduce((most, error) => Math.max(most, error))).toBeLessThan(1e-4);
});

test('a message comes out of a pipe that stays open, within the pause that ends it', async () => {
  const sender = createSender({ format: 'wav', wpm: 40 });
  const receiver = sender.pipe(createReceiver());
  sender.write('Go.');
  const { value } = await receiver[Symbol.asyncIterator]().next();
  expect([Buffer.from(value.data).toString(), value.repaired]).toEqual(['Go.', 0]);
});
