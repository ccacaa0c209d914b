import Handlebars from 'handlebars';
import { errorMessage, FormatError, locate } from '../support/errors.js';

export type Helpers = Readonly<Record<string, (...values: never[]) => unknown>>;

/** Counts loop turns and partials, which are all that can repeat. */
const MAX_TEMPLATE_STEPS = 200_000;
const MAX_TEMPLATE_OUTPUT = 64 * 2 ** 20;

export const COMPILE_OPTIONS = { noEscape: true, strict: true, preventIndent: true } as const;

type Body = (context: unknown, options?: Handlebars.RuntimeOptions) => string;

export interface Template {
  readonly text: string;
  /** Named in errors. */
  readonly file: string;
  /** What `Handlebars.precompile` made of the text, with COMPILE_OPTIONS. */
  readonly precompiled?: TemplateSpecification;
}

/** Renders text as text: nothing is escaped for HTML, and a name that the context lacks is an error. */
export function renderHandlebars(
  template: Template,
  context: object,
  helpers: Helpers,
  findPartial?: (name: string) => Template | undefined,
): string {
  let steps = 0;
  const counted =
    (body: Body): Body =>
    (...parameters) => {
      const output = body(...parameters);
      steps += 1 + Math.floor((output.length * MAX_TEMPLATE_STEPS) / (8 * MAX_TEMPLATE_OUTPUT));
      if (steps > MAX_TEMPLATE_STEPS || output.length > MAX_TEMPLATE_OUTPUT)
        throw new FormatError(
          `the template repeats too often: the limits are ${MAX_TEMPLATE_STEPS} loop turns and partials, and ${MAX_TEMPLATE_OUTPUT >> 20} MiB of output`,
        );
      return output;
    };

  const partials: Record<string, Body> = {};
  const registered = new Set<string>();
  function compile({ text, file, precompiled }: Template): Body {
    for (const [, name = ''] of text.matchAll(/\{\{~?#?>\s*([\w/.-]+)/g)) {
      const partial = !registered.has(name) && registered.add(name) && findPartial?.(name);
      if (partial) partials[name] = counted(compile(partial));
    }
    const body = precompiled ? Handlebars.template(precompiled) : Handlebars.compile(text, { ...COMPILE_OPTIONS });
    return (...parameters) => {
      try {
        if (/\{\{~?#?\s*\*/.test(text)) throw new FormatError('inline partials and decorators are not supported');
        return body(...parameters);
      } catch (error) {
        throw locate(explain(error), file, 'Correct the template, or the value that it names.');
      }
    };
  }

  const all: Record<string, Handlebars.HelperDelegate> = { log: () => '' };
  // The second is what runs a block that is named after a list.
  for (const loop of ['each', 'blockHelperMissing']) {
    all[loop] = function (this: unknown, items: unknown, options: Handlebars.HelperOptions): unknown {
      return Handlebars.helpers[loop]?.call(this, items, { ...options, fn: counted(options.fn) });
    };
  }
  // Helpers are plain functions: they do not see the options that Handlebars appends.
  for (const [name, helper] of Object.entries(helpers))
    all[name] = (...values: unknown[]) => helper(...(values.slice(0, -1) as never[]));

  return compile(template)(context, {
    helpers: all,
    partials,
    allowProtoMethodsByDefault: false,
    allowProtoPropertiesByDefault: false,
  });
}

function explain(error: unknown): unknown {
  const { name, lineNumber } = error as { name?: string; lineNumber?: number };
  if (name === 'FormatError' || name === 'EzbakeError') return error;
  const message = errorMessage(error);
  const [, syntaxLine] = /^(?:Parse|Lexical) error on line (\d+)/.exec(message) ?? [];
  if (syntaxLine)
    return new FormatError(
      'this is not valid Handlebars',
      Number(syntaxLine),
      'Close every {{ and block, and write \\{{ for plain braces.',
    );
  return new FormatError(
    message.replace(/ - \d+:\d+$/, '').replace(/^(".*") not defined in .*/s, 'there is no value named $1'),
    lineNumber,
  );
}
