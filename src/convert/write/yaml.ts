import { Document, isMap, isScalar, isSeq, visit, type YAMLMap, type YAMLSeq } from 'yaml';
import { printable } from '../../common/text.ts';
import { describeFinding, type Finding } from '../report.ts';
import type { Written } from './conversion.ts';

const WIDTH = 120;
/** A field, an option or a list of options goes on one line if it is no longer than this. */
const SHORT = 90;

const asComment = (lines: readonly string[]): string =>
  lines.map((line) => ` ${printable(line.replace(/\s+/g, ' '))}`).join('\n');

/** Each finding stands above the step of its page, or else at the top. */
export function toYaml(
  definition: Written,
  findings: readonly Finding[],
  stepIds: ReadonlyMap<string, string>,
): string {
  const document = new Document(definition, { anchorPrefix: 'options' });
  const unplaced = new Set(findings);
  const layOutSteps = (steps: unknown): void => {
    for (const [index, step] of (isSeq<YAMLMap>(steps) ? steps.items : []).entries()) {
      const own = findings.filter(({ page }) => page && stepIds.get(page) === step.get('id'));
      for (const finding of own) unplaced.delete(finding);
      step.spaceBefore = index > 0;
      if (own.length > 0) step.commentBefore = asComment(own.map((found) => describeFinding({ ...found, page: '' })));
      layOutSteps(step.get('steps'));
    }
  };
  layOutSteps(document.get('steps'));
  visit(document, {
    Collection(_, collection, ancestors) {
      if (ancestors.length > 4 && fitsOneLine(collection)) collection.flow = true;
    },
    Scalar(_, scalar) {
      const lines = String(scalar.value).split('\n');
      // Only in double quotes does a character survive being escaped for the terminal.
      if (lines.some((line) => printable(line) !== line)) scalar.type = 'QUOTE_DOUBLE';
      else if (lines.length > 1) scalar.type = 'BLOCK_LITERAL';
    },
  });
  if (unplaced.size > 0) document.commentBefore = asComment([...unplaced].map(describeFinding));
  return document.toString({ lineWidth: WIDTH });
}

/** Inside brackets, punctuation would need quotes. */
function fitsOneLine(collection: YAMLMap | YAMLSeq): boolean {
  const values = isMap(collection) ? collection.items.map(({ value }) => value) : collection.items;
  const isPlain = values.every((value) => isScalar(value) && !/[\n,:[\]{}#]/.test(String(value.value)));
  const isStep = isMap(collection) && collection.has('id') && collection.has('title');
  return isPlain && !isStep && JSON.stringify(collection).length <= SHORT;
}
