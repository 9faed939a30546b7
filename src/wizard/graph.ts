// The flow of a wizard as a Mermaid chart. A condition is a diamond whose "no" leads past its step, and a group is a box.

import type { Locale, Text } from '../common/locale.ts';
import { type BuiltCondition, describeCondition } from './condition.ts';
import { runsOf } from './place.ts';
import type { Step, Wizard } from './wizard.ts';
import { reviewTitle } from './wording.ts';

const label = (text: string): string => `"${text.replace(/["#<>&`\n]/g, (sign) => `#${sign.charCodeAt(0)};`)}"`;

export function toMermaid(wizard: Wizard): string {
  const [locale] = wizard.locales;
  const chart = new Chart(locale);
  chart.add('start', `([${label(locale.text(wizard.title))}])`);
  chart.addSteps(wizard.steps, 0);
  if (wizard.review !== false) chart.add('review', `[${label(locale.text(reviewTitle(wizard, locale)))}]`);
  chart.add('done', `([${label(locale.say('done.title'))}])`);
  return chart.toString();
}

class Chart {
  readonly #locale: Locale;
  /** Mermaid puts a node in the box where it is first named, so all arrows come after all nodes. */
  readonly #nodes: string[] = [];
  readonly #arrows: string[] = [];
  /** The starts of the arrows that lead to whatever comes next. */
  #looseEnds: string[] = [];
  /** Every node so far that an arrow can lead to. */
  readonly #names: string[] = [];
  #steps = 0;
  #groups = 0;

  constructor(locale: Locale) {
    this.#locale = locale;
  }

  add(node: string, shape: string): void {
    this.#nodes.push(node + shape);
    this.#names.push(node);
    this.#arrows.push(...this.#looseEnds.map((end) => `${end} ${node}`));
    this.#looseEnds = [`${node} -->`];
  }

  /** `depth` is how many of the groups around these steps have been drawn. */
  addSteps(steps: readonly Step[], depth: number): void {
    for (const run of runsOf(steps, (step) => step.groups[depth] ?? step)) {
      const group = run[0].groups[depth];
      if (!group) this.#addStep(run[0]);
      else this.#inBox(group.title, group.when, () => this.addSteps(run, depth + 1));
    }
  }

  #addStep(step: Step): void {
    const { repeat, title, when } = step;
    if (step.isUnseen) return;
    const pages = repeat?.pages.filter(({ id }) => id !== step.id) ?? [];
    const draw = (): void => {
      const first = this.#names.length;
      if (pages.length > 0) this.addSteps(pages, 0);
      else this.#addPage(step);
      if (!repeat) return;
      const another = label(`another ${this.#locale.text(repeat.label)}`);
      this.#arrows.push(`${this.#names.at(-1)} -->|${another}| ${this.#names[first]}`);
    };
    if (pages.length > 0) this.#inBox(title, when, draw);
    else this.#onlyIf(`when${this.#steps + 1}`, when, draw);
  }

  #addPage({ title, exit }: Step): void {
    const words = label(this.#locale.text(title));
    this.#steps += 1;
    this.add(`step${this.#steps}`, exit ? `([${words}])` : `[${words}]`);
    if (exit) this.#looseEnds = [];
  }

  #inBox(title: Text, when: BuiltCondition | undefined, draw: () => void): void {
    this.#groups += 1;
    const box = `group${this.#groups}`;
    this.#onlyIf(`when_${box}`, when, () => {
      this.#nodes.push(`subgraph ${box}[${label(this.#locale.text(title))}]`);
      draw();
      this.#nodes.push('end');
    });
  }

  #onlyIf(node: string, when: BuiltCondition | undefined, draw: () => void): void {
    if (when) {
      this.add(node, `{${label(describeCondition(when))}}`);
      this.#looseEnds = [`${node} -->|yes|`];
    }
    draw();
    if (when) this.#looseEnds.push(`${node} -->|no|`);
  }

  toString(): string {
    return ['flowchart TD', ...this.#nodes, ...this.#arrows].join('\n  ');
  }
}
