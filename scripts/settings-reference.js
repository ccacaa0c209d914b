// Writes the lists at the end of docs/settings.md from the schema. With --check it only compares.
import { readFileSync, writeFileSync } from 'node:fs';
import { importSource } from './import-source.js';

const PAGE = 'docs/settings.md';
const HEADING = '## Reference\n';

const forms = (schema) => schema.anyOf?.flatMap(forms) ?? [schema];

const isList = (schema) => forms(schema).every(({ type }) => type === 'array');

function choicesOf(schema) {
  const choices = forms(schema).flatMap((form) => form.enum ?? []);
  return choices.length > 0 ? ` (${choices.map((choice) => `\`${choice}\``).join(', ')})` : '';
}

function childrenOf(schema, path) {
  return forms(schema).flatMap(({ properties = {}, items, additionalProperties }) => [
    ...Object.entries(properties).map(([key, child]) => [`${path}.${key}`, child]),
    ...(items ? childrenOf(items, `${path}[]`) : []),
    ...(additionalProperties && path !== 'profiles' ? childrenOf(additionalProperties, `${path}.NAME`) : []),
  ]);
}

const described = new Map();

function rows([path, schema]) {
  const children = childrenOf(schema, path);
  const shape = JSON.stringify(children.map(([, child]) => child));
  const twin = children.length > 0 ? described.get(shape) : undefined;
  if (!twin) described.set(shape, path);
  const plainDefault = schema.default !== undefined && !['[]', '{}', '""'].includes(JSON.stringify(schema.default));
  const fallback =
    plainDefault && !schema.description.includes('Default:')
      ? ` Default: \`${[schema.default].flat().join(', ')}\`.`
      : '';
  const row = `- \`${path}${isList(schema) ? '[]' : ''}\`${choicesOf(schema)}: ${schema.description}${fallback}${twin ? ` Keys as for \`${twin}\`.` : ''}`;
  return [row, ...(twin ? [] : children.flatMap(rows))];
}

const { projectFileSchema } = await importSource('src/project/schema/json-schema.ts');
const all = Object.entries(projectFileSchema().properties).filter(([key]) => key !== '$schema');
const section = (title, entries) => [`### ${title}`, '', ...entries.flatMap(rows), ''];
const [, vars] = all.find(([key]) => key === 'vars');
const reference = [
  HEADING,
  '`name` and `version` are required, and `[]` marks a list.',
  '',
  ...section(
    'Project',
    all.filter(([key]) => key !== 'vars'),
  ),
  ...section('Variables', childrenOf(vars, 'vars')),
].join('\n');

const page = readFileSync(PAGE, 'utf8');
const updated = page.slice(0, page.indexOf(HEADING)) + reference;
if (!process.argv.includes('--check')) writeFileSync(PAGE, updated);
else if (updated !== page) {
  console.error(`${PAGE} is behind the schema. Run "node scripts/settings-reference.js".`);
  process.exitCode = 1;
}
