export const LOCAL_HEADER = 0x04034b50;
export const CENTRAL_HEADER = 0x02014b50;
export const END_RECORD = 0x06054b50;
export const ZIP64_END_RECORD = 0x06064b50;
export const ZIP64_LOCATOR = 0x07064b50;
export const ZIP64_FIELD = 0x0001;
export const UNIX_TIME_FIELD = 0x5455;
/** In a 32-bit field: the value is in the Zip64 field. */
export const SEE_ZIP64 = 0xffffffff;
export const STORED = 0;
export const DEFLATED = 8;

export interface ZipTime {
  /** MS-DOS date and time, in steps of two seconds and with no time zone. */
  readonly time: number;
  /** Seconds since 1970. Java prefers this where an entry has it. */
  readonly unixTime?: number;
}

/** What a zip says of an entry's compressed bytes. */
export interface ZipHeader extends ZipTime {
  readonly method: number;
  readonly crc: number;
  readonly size: number;
}

export interface ZipEntry extends ZipHeader {
  /** With forward slashes; a folder's ends in one. */
  readonly name: string;
  readonly isDirectory: boolean;
  /** The Unix type and permissions, where the zip has them. */
  readonly mode?: number;
  readonly compressedSize: number;
  readonly offset: number;
}

/** The UTC time, within the years that the format can hold. */
export function dosTime(seconds: number): number {
  const date = new Date(Math.min(Math.max(seconds * 1000, Date.UTC(1980, 1)), Date.UTC(2107, 0)));
  const day = ((date.getUTCFullYear() - 1980) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
  return day * 0x10000 + ((date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1));
}

/** In seconds since 1970, taking an MS-DOS time as UTC. */
export function secondsOf({ time, unixTime }: ZipTime): number {
  const bits = (from: number, count: number): number => (time >>> from) & (2 ** count - 1);
  const [year, month, day] = [1980 + bits(25, 7), bits(21, 4) - 1, bits(16, 5)];
  return unixTime ?? Date.UTC(year, month, day, bits(11, 5), bits(5, 6), 2 * bits(0, 5)) / 1000;
}
