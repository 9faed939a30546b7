import { checkbox, checkboxes, radio, select } from './choice.ts';
import { date } from './date.ts';
import { file } from './file.ts';
import { number } from './number.ts';
import { email, tel, text, textarea, url } from './text.ts';

export const builtInTypes = {
  text,
  textarea,
  email,
  tel,
  url,
  number,
  date,
  radio,
  select,
  checkbox,
  checkboxes,
  file,
};
