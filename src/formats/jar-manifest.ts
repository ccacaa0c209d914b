export const JAR_MANIFEST = 'META-INF/MANIFEST.MF';

const MAX_LINE_BYTES = 72;

/** Names, as written, with their values. Java ignores the case of a name. */
export type ManifestSection = readonly (readonly [name: string, value: string])[];

/** The main section, and then those that have a `Name`. */
export function readManifestSections(content: Buffer): ManifestSection[] {
  // A line may be folded in the middle of a character, so it is unfolded as bytes.
  const unfolded = content.toString('latin1').replace(/\r\n?/g, '\n').replaceAll('\n ', '');
  return Buffer.from(unfolded, 'latin1')
    .toString()
    .split(/\n\n+/)
    .map((text) => [...text.matchAll(/^([\w-]+): (.*)$/gm)].map(([, name = '', value = '']) => [name, value.trim()]));
}

export function byLowerCaseName(section: ManifestSection = []): Map<string, string> {
  return new Map(section.map(([name, value]) => [name.toLowerCase(), value]));
}

/** The main section's attributes, by lower-case name. */
export function readJarManifest(content: Buffer): Map<string, string> {
  return byLowerCaseName(readManifestSections(content)[0]);
}

export function writeJarManifest(sections: readonly ManifestSection[]): Buffer {
  const lines = sections.flatMap((section) => [...section.map(([name, value]) => fold(`${name}: ${value}`)), '']);
  return Buffer.from(`${lines.join('\r\n')}\r\n`);
}

function fold(text: string): string {
  if (Buffer.byteLength(text) <= MAX_LINE_BYTES) return text;
  let [folded, width] = ['', 0];
  for (const character of text) {
    const size = Buffer.byteLength(character);
    if (width + size > MAX_LINE_BYTES) [folded, width] = [`${folded}\r\n `, 1];
    folded += character;
    width += size;
  }
  return folded;
}
