import { FormatError } from '../../support/errors.js';
import { oneLine } from './plain.js';

/** One item of a list in a unit file, such as ReadWritePaths. */
export function systemdWord(text: string): string {
  if (/[\x00-\x1f\x7f]/.test(text)) {
    throw new FormatError(`a unit file cannot hold the control character in ${JSON.stringify(text)}`);
  }
  return /^[\w@+:./-]+$/.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&').replaceAll('%', '%%')}"`;
}

/** One variable for Environment=, where any character can be spelled. */
export function systemdVariable(name: string, value: string): string {
  const escaped = value
    .replace(/["\\]/g, '\\$&')
    .replaceAll('%', '%%')
    .replace(/[\x00-\x1f\x7f]/g, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return /^[\w@+:,./-]*$/.test(value) ? `${name}=${value}` : `"${name}=${escaped}"`;
}

/** The whole value of a setting that takes free text, such as Description. */
export function systemdText(text: string): string {
  // A backslash at the very end would join the next line to this one.
  return oneLine(text).replaceAll('%', '%%').replace(/\\$/, '\\ ');
}
