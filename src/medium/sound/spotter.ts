// Watches the spectrum for stations, and tells when each starts and ends. It keeps only the last half minute of sound.
//
// In noise alone, the power in one bin over its mean is exponential with mean 1. A running sum of that ratio less 2,
// never let below 0, passes h with a chance of about exp(-0.8 h) a frame (Page's CUSUM), while a tone drives it up.
import magnitudesOf from 'fourier-transform';

const FRAME_SECONDS = 0.128;
const LOWEST_PITCH = 200;
const HIGHEST_PITCH = 2800;
/** The noise at a pitch is judged from this many hertz on either side, and from the quieter of their bins. */
const NOISE_REACH = 150;
const NOISE_QUANTILE = 0.35;
/** Neighbouring bins share one estimate of the noise. */
const BAND_BINS = 8;
/** Below the last bit of any recording, so that digital silence divides nothing by zero. */
const LEAST_NOISE = 1e-18;
/** The weight of a new frame in the running means, which so cover about a second. */
const FRESHNESS = 1 / 16;
/** A tone that has not dipped for so many frames is a carrier or hum, and counts as noise. */
const STEADY_FRAMES = 32;
/** A keyed tone has at least this many times the power within STATION_REACH that it has in its nearest bins. */
const LEAST_SPREAD = 1.1;
/** The running sum loses this much a frame. At one height it opens a station, and at another hears an open one. */
const DRIFT = 2;
const SUM_TO_OPEN = 30;
const SUM_TO_HEAR = 12;
/** Stations are told apart only beyond this many hertz. */
const STATION_REACH = 60;
const MOST_STATIONS = 3;
/** Power this far below a station's may be its own sidebands, harmonics or echo. */
const SPLATTER = 1 / 200;
/** A weak station is noticed some time after it starts. */
const LOOK_BACK_SECONDS = 3;
/** This much silence ends a transmission. A word gap at 5 words a minute is 1.7 s. */
const END_SECONDS = 2;
const KEPT_SECONDS = 32;

/** One transmission. Times are counts of samples. */
export interface Station {
  /** The start of the sound that is still to be copied. Whoever copies it moves this on. */
  start: number;
  bin: number;
  /** The highest recent power, which fades slowly. */
  peak: number;
  sum: number;
  readonly opened: number;
  lastHeard: number;
  /** The power in its bin and in the loudest station's, added up over its first second and whenever it was heard. */
  energy: number;
  loudestEnergy: number;
  hasEnded: boolean;
}

export class Spotter {
  /** The samples that have been taken. */
  now = 0;
  stations: Station[] = [];
  /** Frames overlap by half, so this is half a frame. */
  readonly hop: number;
  readonly binHertz: number;
  /** A ring. */
  private readonly samples: Float32Array;
  private readonly window: Float64Array;
  private readonly frame: Float64Array;
  private readonly firstBin: number;
  private readonly lastBin: number;
  private readonly meanNoise: Float64Array;
  /** By bin. */
  private readonly power: Float64Array;
  private readonly meanPower: Float64Array;
  private readonly floor: Float64Array;
  private readonly sums: Float64Array;
  private readonly lastEnded: Float64Array;
  private readonly recentPowers: Float64Array[];

  constructor(readonly rate: number) {
    const size = 2 ** Math.round(Math.log2(rate * FRAME_SECONDS));
    this.hop = size / 2;
    this.binHertz = rate / size;
    this.samples = new Float32Array(Math.ceil(rate * KEPT_SECONDS));
    this.window = Float64Array.from({ length: size }, (_, index) => Math.sin((Math.PI * index) / size) ** 2);
    this.frame = new Float64Array(size);
    this.firstBin = this.bins(LOWEST_PITCH);
    this.lastBin = this.bins(HIGHEST_PITCH);
    const byBin = (): Float64Array => new Float64Array(size / 2);
    this.meanNoise = byBin();
    this.power = byBin();
    this.meanPower = byBin();
    this.floor = byBin();
    this.sums = byBin();
    this.lastEnded = byBin();
    this.recentPowers = Array.from({ length: STEADY_FRAMES }, byBin);
  }

  /** Returns whether the sample ended a frame, after which the stations may have changed. */
  add(sample: number): boolean {
    this.samples[this.now++ % this.samples.length] = sample;
    if (this.now % this.hop !== 0) return false;
    this.stations = this.stations.filter(({ hasEnded }) => !hasEnded);
    this.measure();
    this.follow();
    this.open();
    return true;
  }

  /** A copy of the sound from `start` up to now. */
  since(start: number): Float32Array {
    const { samples } = this;
    const from = start % samples.length;
    const copy = new Float32Array(this.now - start);
    const first = samples.subarray(from, from + copy.length);
    copy.set(first);
    copy.set(samples.subarray(0, copy.length - first.length), first.length);
    return copy;
  }

  private bins(hertz: number): number {
    return Math.round(hertz / this.binHertz);
  }

  private measure(): void {
    const { frame, window, samples, power, meanPower, meanNoise, floor, recentPowers } = this;
    const start = this.now - frame.length + samples.length;
    for (let index = 0; index < frame.length; index++) {
      frame[index] = window[index] * samples[(start + index) % samples.length];
    }
    const magnitudes = magnitudesOf(frame);
    for (let bin = 0; bin < power.length; bin++) {
      power[bin] = magnitudes[bin] ** 2;
      meanPower[bin] += FRESHNESS * (power[bin] - meanPower[bin]);
    }
    const frameCount = this.now / this.hop;
    recentPowers[frameCount % STEADY_FRAMES].set(power);
    const reach = this.bins(NOISE_REACH);
    for (let band = this.firstBin; band <= this.lastBin; band += BAND_BINS) {
      const middle = band + BAND_BINS / 2;
      const noise = noiseAmong(power.slice(middle - reach, middle + reach));
      meanNoise[band] += Math.max(FRESHNESS, 1 / frameCount) * (noise - meanNoise[band]);
      // A crash of static, or noise that sets in, must count at once.
      floor.fill(Math.max(meanNoise[band], noise / 2, LEAST_NOISE), band, band + BAND_BINS);
    }
    for (let bin = this.firstBin; bin <= this.lastBin; bin++) {
      let least = power[bin];
      for (const recent of recentPowers) least = Math.min(least, recent[bin]);
      if (least > floor[bin] && !this.hasSidebands(bin)) floor[bin] = least;
    }
  }

  /** A run of fast dots does not dip within a frame either, but keying spreads its power beyond the nearest bins. */
  private hasSidebands(bin: number): boolean {
    const within = (reach: number): number =>
      this.meanPower.subarray(bin - reach, bin + reach + 1).reduce((sum, power) => sum + power - this.floor[bin], 0);
    return within(this.bins(STATION_REACH)) > LEAST_SPREAD * within(1);
  }

  private strongestNear(bin: number, hertz: number): number {
    const reach = this.bins(hertz);
    let best = bin;
    for (let other = Math.max(this.firstBin, bin - reach); other <= Math.min(this.lastBin, bin + reach); other++) {
      if (this.meanPower[other] > this.meanPower[best]) best = other;
    }
    return best;
  }

  private follow(): void {
    const { power, now, stations } = this;
    const loudest = Math.max(...stations.map(({ bin }) => this.meanPower[bin]));
    for (const station of stations) {
      const ratio = power[station.bin] / Math.max(this.floor[station.bin], SPLATTER * station.peak);
      station.peak = Math.max(power[station.bin], station.peak * (1 - FRESHNESS / 2));
      station.sum = Math.max(0, Math.min(SUM_TO_HEAR, station.sum + ratio - DRIFT));
      const strongest = this.strongestNear(station.bin, STATION_REACH);
      if (this.sums[strongest] >= SUM_TO_OPEN) station.bin = strongest;
      if (station.sum === SUM_TO_HEAR) station.lastHeard = now;
      // The splatter from the start of a loud tone can open a station that is never heard again.
      if (station.lastHeard === now || now - station.opened < this.rate) {
        station.energy += this.meanPower[station.bin];
        station.loudestEnergy += loudest;
      }
      // Two that have come to one pitch are one, and the older has all of its sound.
      const isDouble = stations.find(({ bin }) => bin === station.bin) !== station;
      if (isDouble) station.start = now;
      station.hasEnded = isDouble || now - station.lastHeard > END_SECONDS * this.rate;
      const reach = this.bins(2 * STATION_REACH);
      if (station.hasEnded && !isDouble)
        this.lastEnded.fill(station.lastHeard, station.bin - reach, station.bin + reach);
    }
  }

  private open(): void {
    const { power, floor, sums, meanPower, now, rate, stations } = this;
    const loudest = Math.max(...power.subarray(this.firstBin, this.lastBin), ...stations.map(({ peak }) => peak));
    for (let bin = this.firstBin; bin <= this.lastBin; bin++) {
      const ratio = power[bin] / Math.max(floor[bin], SPLATTER * loudest);
      sums[bin] = Math.max(0, Math.min(SUM_TO_OPEN, sums[bin] + ratio - DRIFT));
      if (sums[bin] < SUM_TO_OPEN || this.strongestNear(bin, STATION_REACH) !== bin) continue;
      if (stations.some((station) => Math.abs(station.bin - bin) <= this.bins(STATION_REACH))) continue;
      const live = stations.filter(({ hasEnded }) => !hasEnded);
      if (live.length >= MOST_STATIONS) {
        const weakest = live.reduce((one, other) => (meanPower[other.bin] < meanPower[one.bin] ? other : one));
        if (meanPower[bin] < 2 * meanPower[weakest.bin]) continue;
        weakest.hasEnded = true;
      }
      const afterLast = this.lastEnded[bin] && this.lastEnded[bin] + (END_SECONDS * rate) / 2;
      const start = Math.floor(Math.min(now, Math.max(now - LOOK_BACK_SECONDS * rate, afterLast)));
      const heard = { peak: power[bin], sum: SUM_TO_HEAR, opened: now, lastHeard: now, energy: 0, loudestEnergy: 0 };
      stations.push({ start, bin, ...heard, hasEnded: false });
    }
  }
}

/** The mean of exponential powers, of which some may hold a signal too. It sorts them. */
export function noiseAmong(powers: Float64Array): number {
  return powers.sort()[Math.floor(NOISE_QUANTILE * powers.length)] / -Math.log(1 - NOISE_QUANTILE);
}
