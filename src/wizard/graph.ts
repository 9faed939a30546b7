import { describeCondition } from './condition.ts';
import type { Step, Wizard } from './wizard.ts';

const label = (text: string): string => `"${text.replace(/["#<>&`\n]/g, (sign) => `#${sign.charCodeAt(0)};`)}"`;

/** The flow as a Mermaid chart. A condition is a diamond whose "no" leads past its step. */
export function toMermaid(wizard: Wizard): string {
  const [locale] = wizard.locales;
  const lines = ['flowchart TD', `start([${label(locale.text(wizard.title))}])`];
  let looseEnds = ['start -->'];
  const join = (node: string): void => void lines.push(...looseEnds.map((end) => `${end} ${node}`));

  wizard.steps.forEach((step: Step, index) => {
    const [node, test] = [`step${index + 1}`, `when${index + 1}`];
    const title = label(locale.text(step.title));
    lines.push(step.exit ? `${node}([${title}])` : `${node}[${title}]`);
    if (step.when) {
      lines.push(`${test}{${label(describeCondition(step.when))}}`);
      join(test);
      looseEnds = [`${test} -->|yes|`];
    }
    join(node);
    if (step.repeat) lines.push(`${node} -->|${label(`another ${locale.text(step.repeat.label)}`)}| ${node}`);
    looseEnds = [...(step.exit ? [] : [`${node} -->`]), ...(step.when ? [`${test} -->|no|`] : [])];
  });

  if (wizard.review !== false) {
    join(`review[${label(locale.say('review.title'))}]`);
    looseEnds = ['review -->'];
  }
  join(`done([${label(locale.say('done.title'))}])`);
  return lines.join('\n  ');
}
