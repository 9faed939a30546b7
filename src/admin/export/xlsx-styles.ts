import { escapeHtml as escapeXml } from '../../common/html.ts';

/** The looks of a workbook's cells, which name them by number. */
export class Styles {
  static readonly HEADING = 1;
  static readonly TEXT = 2;
  readonly #formats: string[] = [];

  withFormat(format = 'General'): number {
    if (!this.#formats.includes(format)) this.#formats.push(format);
    return Styles.TEXT + 1 + this.#formats.indexOf(format);
  }

  /** What stands inside `<styleSheet>`. */
  toXml(): string {
    // The format "@" keeps a cell text when someone edits it. Numbers below 164 are those of built-in formats.
    const [TEXT_FORMAT, FIRST_OWN_FORMAT] = [49, 164];
    const list = (name: string, items: readonly string[]): string =>
      items.length > 0 ? `<${name} count="${items.length}">${items.join('')}</${name}>` : '';
    const style = (format: number, { font = 0, fill = 0, wraps = false } = {}): string =>
      `<xf numFmtId="${format}" fontId="${font}" fillId="${fill}" borderId="0" xfId="0" applyNumberFormat="1" ` +
      `applyFont="1" applyFill="1" applyAlignment="1"><alignment vertical="top" wrapText="${Number(wraps)}"/></xf>`;
    const formats = this.#formats.map(
      (format, index) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + index}" formatCode="${escapeXml(format)}"/>`,
    );
    const fonts = ['', '<b/>'].map((weight) => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`);
    const fills = [
      // Excel takes the first two for these, whatever they say.
      '<fill><patternFill patternType="none"/></fill>',
      '<fill><patternFill patternType="gray125"/></fill>',
      '<fill><patternFill patternType="solid"><fgColor rgb="FFE8EAED"/></patternFill></fill>',
    ];
    const heading = style(TEXT_FORMAT, { font: 1, fill: 2, wraps: true });
    const ownStyles = this.#formats.map((_, index) => style(FIRST_OWN_FORMAT + index));
    return [
      list('numFmts', formats),
      list('fonts', fonts),
      list('fills', fills),
      list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
      list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      list('cellXfs', [style(0), heading, style(TEXT_FORMAT, { wraps: true }), ...ownStyles]),
      list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    ].join('');
  }
}
