import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { folder } from './app.ts';

/** The path of a definition whose first page takes a file. */
export function uploadForm() {
  const path = join(folder(), 'scans.yaml');
  const fields = {
    note: { type: 'text', label: 'Note', optional: true },
    scan: { type: 'file', label: 'Scan', accept: ['pdf'], optional: true },
  };
  writeFileSync(
    path,
    JSON.stringify({ name: 'scans', title: 'Scans', steps: [{ id: 'scan', title: 'Scan', fields }] }),
  );
  return path;
}

export const END_OF_UPLOAD = '\r\n--boundary--\r\n';

/** Posts that page as far as the first bytes of its file. The rest is up to the caller. */
export function beginUpload({ url, inputs, headers }) {
  const post = request(url, {
    method: 'POST',
    headers: {
      Cookie: headers.get('Set-Cookie').split(';')[0],
      'Content-Type': 'multipart/form-data; boundary=boundary',
    },
  });
  const part = (name, more = '') => `--boundary\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n`;
  for (const [name, value] of Object.entries(inputs)) if (name !== 'scan') post.write(`${part(name)}${value}\r\n`);
  post.write(`${part('scan', '; filename="scan.pdf"')}%PDF-1.7\n`);
  return post;
}
