// Release scripts written for lein-ezbake load this file to learn the version and the release.
import { erbConstants } from '../compose/render.js';
import { rubyLiteral } from '../formats/quote/ruby.js';
import type { Generator } from './generator.js';

export const generateEzbakeRb: Generator = ({ service }) => {
  if (service.settings['output-layout'] !== 'lein-ezbake') return [];
  const config = Object.entries(erbConstants(service)['EZBake::Config'] ?? {});
  const lines = config.map(([key, value]) => `    :${key} => ${rubyLiteral(value)},\n`);
  const content = Buffer.from(
    `# Data only, written by ezbake.\nmodule EZBake\n  Config = {\n${lines.join('')}  }\nend\n`,
  );
  return [{ path: 'ezbake.rb', kind: 'file', content, source: { kind: 'generated', file: 'ezbake' } }];
};
