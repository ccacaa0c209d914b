import { deb } from './deb/format.js';
import { image } from './image/format.js';
import { msi } from './msi/format.js';
import { oci } from './oci/format.js';
import type { Format, Target } from './packager.js';
import { rpm } from './rpm/format.js';
import { tar } from './tar/format.js';
import { zip } from './zip/format.js';

/** A file is offered to them in this order, so a format that is a kind of tar or zip goes before that. */
export const FORMATS: Readonly<Record<string, Format>> = {
  deb,
  rpm,
  image,
  oci,
  msi,
  zip,
  tar,
};

export function formatOf({ format }: Target): Format {
  return FORMATS[format] as Format;
}

export function hasPackageEnding(fileName: string): boolean {
  return Object.values(FORMATS).some(({ ending }) => ending !== undefined && fileName.endsWith(ending));
}
